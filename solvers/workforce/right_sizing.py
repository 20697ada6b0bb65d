"""`right_sized`: the workforce plan's team on the planned days, or else the cheapest posts for them."""

from collections import Counter
from collections.abc import Sequence
from dataclasses import replace

from solvers.checker import check
from solvers.checker.soundness import contract_share_breaches
from solvers.model import HERE, Duty, Problem, Result, Roster, plain
from solvers.problems.department import Department
from solvers.problems.department_problems import planned_cover, post_problem
from solvers.problems.team import Contract, Member
from solvers.rostering.break_relief import with_cheap_relief
from solvers.rostering.current import carried_shifts
from solvers.rostering.plan import RIGHT_SIZED, Plan, Solver, check_new, pay_gap
from solvers.rostering.wishes import meet_wishes
from solvers.workforce.posts import Offer, offer_for, posts_on_offer
from solvers.workforce.year.roles import Kind

PostKind = tuple[str, Contract]  # a role and a contract


def right_size(
    department: Department,
    solver: Solver,
    current: Plan | None = None,
    optimized: Plan | None = None,
    team: Sequence[Kind] = (),
) -> Plan:
    """A department's `right_sized` plan.

    `current` gives the posts their rates, contracts and shares; without it the settings do. `team` is the
    workforce plan's, if the department has one.
    """
    today = current.team if current else ()
    offers = [offer_for(department, role, today) for role in department.workload.roles]
    if team:
        return _roster_team(department, solver, offers, team, current)
    plan = fill_posts(department, solver, offers, standing=carried_shifts(department, current), like=current)
    if optimized and _buys_a_post_for_a_small_job(department, plan, optimized):
        place = department.neighbours.own
        kinds = [
            Kind(place.full(each.role), each.contract, frozenset(map(place.full, each.person.roles[1:])))
            for each in department.planned
            if each.person.on(department.days[-1]).employed
        ]
        return _roster_team(department, solver, offers, kinds, current)
    return plan


def _buys_a_post_for_a_small_job(department: Department, plan: Plan, optimized: Plan) -> bool:
    """Whether today's people share their roles, and a larger team pays too much for the little they leave."""
    roles = set(department.workload.roles)
    if not any(roles.intersection(each.person.roles[1:]) for each in department.planned):
        return False
    old = [paid for paid in optimized.team if paid.member.role in roles]
    more = sum(paid.slip.paid_hours for paid in plan.team) - sum(paid.slip.paid_hours for paid in old)
    before, after = (
        planned_cover(department, each.problem, each.roster).values() for each in (optimized, plan)
    )
    covered = sum(cover.short_hours for cover in before) - sum(cover.short_hours for cover in after)
    # Only work that can wait for a window may be left: a need for people on duty is no small job.
    is_small = all(gap.work for cover in before for gap in cover.gaps)
    is_dear = more > department.hotel.sizing.most_per_covered_hour * covered
    return is_small and is_dear and len(plan.team) > len(old)


def _roster_team(
    department: Department,
    solver: Solver,
    offers: Sequence[Offer],
    team: Sequence[Kind],
    current: Plan | None,
) -> Plan:
    """A given team on the planned days. Every post is paid, whether these days need it or not."""
    standing = carried_shifts(department, current)
    by_role, place = {offer.role: replace(offer, shares=()) for offer in offers}, department.neighbours.own
    kinds = [kind for kind in team if kind.role.name in by_role]
    posts = [
        _with_roles(
            by_role[kind.role.name].post(department, kind.contract, str(number), optional=False),
            sorted(
                other.name for other in kind.other_roles if other.place == place and other.name in by_role
            ),
        )
        for number, kind in enumerate(kinds)
    ]
    offers = list(by_role.values())
    problem = problem_of_posts(department, offers, posts, standing)
    last = _last_roster(department, posts, problem)
    start = last or (_as_posts(current, posts, problem) if current else ())
    result = solver.solve(problem, start, keeps_team=bool(last))
    plan = _as_plan(department, solver, offers, posts, problem, result)
    elsewhere = (frozenset(other for other in kind.other_roles if other.place != place) for kind in kinds)
    return replace(plan, year_posts=dict(zip((post.id for post in plan.members), elsewhere, strict=True)))


def fill_posts(
    department: Department,
    solver: Solver,
    offers: Sequence[Offer],
    *,
    standing: Roster = (),
    like: Plan | None = None,
) -> Plan:
    """The cheapest posts that cover the demand, with their roster.

    The solve starts from last night's posts, or else from the plan `like`. A supply of posts that is used up
    is doubled, so that its size decides nothing.
    """
    supply = {
        (offer.role, contract): posts_on_offer(department, offer, contract)
        for offer in offers
        for contract in offer.contracts
    }
    while True:
        posts = _posts(department, offers, supply)
        problem = problem_of_posts(department, offers, posts, standing)
        last = _last_roster(department, posts, problem)
        start = last or (_as_posts(like, posts, problem) if like else ())
        result = solver.solve(problem, start, keeps_team=bool(last))
        working = {one.person for one in result.roster}
        unused = Counter(
            _kind(post) for post in posts if post.id not in working and not post.person.roles[1:]
        )
        exhausted = [kind for kind, size in supply.items() if size and not unused[kind]]
        if not exhausted or (result.status == "time limit" and not check(problem, result.roster).short_hours):
            break
        supply |= {kind: 2 * supply[kind] for kind in exhausted}
    return _as_plan(department, solver, offers, posts, problem, result)


def _as_plan(
    department: Department,
    solver: Solver,
    offers: Sequence[Offer],
    posts: Sequence[Member],
    problem: Problem,
    result: Result,
) -> Plan:
    """The posts that a solve filled, under their final ids, checked and priced."""
    result = with_cheap_relief(problem, meet_wishes(problem, result, solver))
    posts, roster = numbered(posts, result.roster, {member.id for member in department.carried})
    problem = replace(problem, people=problem_of_posts(department, offers, posts, ()).people)
    report = check_new(problem, roster, f"{department.name} {RIGHT_SIZED}")
    return Plan(RIGHT_SIZED, problem, roster, report, posts, result, pay_gap=pay_gap(problem, result, report))


def _last_roster(department: Department, posts: Sequence[Member], problem: Problem) -> Roster:
    """Last night's cycle on tonight's posts of the same kinds. The days that have passed come round again."""
    shifts = {(shift.day, shift.name): shift for shift in problem.shifts}
    free, post_of, roster = list(posts), dict[str, Member | None](), {}
    for row in department.last_posts:
        if row["employee_id"] not in post_of:
            kind = row["role"], row["contract"], row["contract_hours"]
            worked = {
                each["worked_as"]
                for each in department.last_posts
                if each["employee_id"] == row["employee_id"]
            }
            alike = [p for p in free if (p.role, p.contract.kind, p.contract.hours) == kind]
            found = next((p for p in alike if worked.issubset(p.person.roles)), next(iter(alike), None))
            post_of[row["employee_id"]], free = found, [post for post in free if post is not found]
        day = (row["date"] - department.horizon.first).days % problem.days
        if (post := post_of[row["employee_id"]]) and (shift := shifts.get((day, row["shift"]))):
            role = row["worked_as"] if row["worked_as"] in post.person.roles else post.role
            roster[post.id, day] = Duty(post.id, role, shift, tuple(b.starts[0] for b in shift.breaks))
    return tuple(roster.values())


def _as_posts(plan: Plan, posts: Sequence[Member], problem: Problem) -> Roster:
    """Each person's shifts given to a post, so that a solve cut short is no worse than today's team.

    The post has the person's contract if the shares allow that, and otherwise the first on offer.
    """
    working = {one.person for one in plan.roster}
    roster: Roster = ()
    for own_contract in (True, False):
        free, post_of = list(posts), {}
        for member in (paid.member for paid in plan.team if paid.member.id in working):
            suitable = [post for post in free if post.role == member.role]
            alike = [post for post in suitable if own_contract and post.contract == member.contract]
            able = [post for post in alike if post.person.roles == member.person.roles]
            if chosen := next(iter(able or alike or suitable), None):
                post_of[member.id] = chosen.id
                free = [post for post in free if post is not chosen]
        roster = tuple(
            replace(one, person=post_of[one.person])
            for one in plan.roster
            if one.person in post_of and one.shift.venue == HERE and one.shift.day < problem.days
        )
        if not any(contract_share_breaches(problem, roster)):
            break
    return roster


def _kind(post: Member) -> PostKind:
    return post.role, post.contract


def renamed(post: Member, post_id: str) -> Member:
    return replace(post, person=replace(post.person, id=post_id))


def _with_roles(post: Member, others: Sequence[str]) -> Member:
    return replace(post, person=post.person.with_roles(lambda _: (post.role, *others)))


def _posts(department: Department, offers: Sequence[Offer], supply: dict[PostKind, int]) -> list[Member]:
    """The supply, and a post for each of today's people who hold a second role in the department.

    So a small job can go to those who do it today, before it buys a post of its own.
    """
    posts: list[Member] = []
    for offer in offers:
        for contract in offer.contracts:
            posts += [offer.post(department, contract, "", optional=True)] * supply[offer.role, contract]
        for member in (member for member in department.planned if member.role == offer.role):
            if others := [role for role in department.workload.roles if role in member.person.roles[1:]]:
                posts.append(_with_roles(offer.post_like(department, member), others))
    return [renamed(post, str(number)) for number, post in enumerate(posts)]


def problem_of_posts(
    department: Department, offers: Sequence[Offer], posts: Sequence[Member], standing: Roster
) -> Problem:
    problem = post_problem(department, [post.person for post in posts], standing)
    return replace(problem, contract_shares=tuple(share for offer in offers for share in offer.shares))


def numbered(posts: Sequence[Member], roster: Roster, taken: set[str]) -> tuple[list[Member], Roster]:
    """The posts that are filled, as `receptionist-1` on, then a spare of each kind for testing a shortage."""
    working = {one.person for one in roster}
    filled = [post for post in posts if post.id in working or not post.person.optional]
    spare = {_kind(post): post for post in posts if post.person.optional and post.id not in working}
    numbers = Counter[str]()
    names: dict[str, str] = {}
    for post in (*filled, *spare.values()):
        while post.id not in names or names[post.id] in taken:
            numbers[post.role] += 1
            names[post.id] = f"{post.role}-{numbers[post.role]}"
    return (
        [renamed(post, names[post.id]) for post in (*filled, *spare.values())],
        tuple(replace(one, person=names[plain(one.person)]) for one in roster),
    )
