"""`right_sized`: the team of posts that covers the demand at least cost."""

from collections import Counter
from collections.abc import Sequence
from dataclasses import replace

from solvers.checker import check
from solvers.checker.soundness import contract_share_breaches
from solvers.model import HERE, Duty, Problem, Roster, plain
from solvers.problems.department import Department
from solvers.problems.department_problems import post_problem
from solvers.problems.team import Contract, Member
from solvers.rostering.current import carried_shifts
from solvers.rostering.plan import RIGHT_SIZED, Plan, Solver, check_new, pay_gap
from solvers.rostering.wishes import meet_wishes
from solvers.workforce.posts import Offer, offer_for, posts_on_offer

PostKind = tuple[str, Contract]  # a role and a contract


def right_size(department: Department, solver: Solver, current: Plan | None = None) -> Plan:
    """A department's `right_sized` plan.

    `current` gives the posts their rates, contracts and shares; without it the settings do.
    """
    today = current.team if current else ()
    offers = [offer_for(department, role, today) for role in department.workload.roles]
    standing = carried_shifts(department, current)
    return fill_posts(department, solver, offers, standing=standing, like=current)


def fill_posts(
    department: Department,
    solver: Solver,
    offers: Sequence[Offer],
    *,
    kept: Counter[PostKind] | None = None,
    may_add: bool = True,
    standing: Roster = (),
    like: Plan | None = None,
) -> Plan:
    """The cheapest posts that cover the demand, with their roster.

    The `kept` posts are paid whether they are needed or not.

    The solve starts from last night's posts, or else from the plan `like`. A supply of posts that is used up
    is doubled, so that its size decides nothing.
    """
    kept = kept or Counter()
    supply = {
        (offer.role, contract): posts_on_offer(department, offer, contract) * may_add
        for offer in offers
        for contract in offer.contracts
    }
    while True:
        posts = _posts(department, offers, kept, supply)
        problem = problem_of_posts(department, offers, posts, standing)
        last = _last_roster(department, posts, problem)
        start = last or (_as_posts(like, posts, problem) if like else ())
        result = solver.solve(problem, start, keeps_team=bool(last))
        working = {one.person for one in result.roster}
        unused = Counter(_kind(post) for post in posts if post.person.optional and post.id not in working)
        exhausted = [kind for kind, size in supply.items() if size and not unused[kind]]
        if not exhausted or (result.status == "time limit" and not check(problem, result.roster).short_hours):
            break
        supply |= {kind: 2 * supply[kind] for kind in exhausted}
    result = meet_wishes(problem, result, solver)
    posts, roster = numbered(posts, result.roster, {member.id for member in department.carried})
    problem = problem_of_posts(department, offers, posts, standing)
    report = check_new(problem, roster, f"{department.name} {RIGHT_SIZED}")
    return Plan(RIGHT_SIZED, problem, roster, report, posts, result, pay_gap=pay_gap(problem, result, report))


def _last_roster(department: Department, posts: Sequence[Member], problem: Problem) -> Roster:
    """Last night's cycle on tonight's posts of the same kinds. The days that have passed come round again."""
    shifts = {(shift.day, shift.name): shift for shift in problem.shifts}
    free, post_of, roster = list(posts), dict[str, Member | None](), {}
    for row in department.last_posts:
        if row["employee_id"] not in post_of:
            kind = row["role"], row["contract"], row["contract_hours"]
            found = next((p for p in free if (p.role, p.contract.kind, p.contract.hours) == kind), None)
            post_of[row["employee_id"]], free = found, [post for post in free if post is not found]
        day = (row["date"] - department.horizon.first).days % problem.days
        if (post := post_of[row["employee_id"]]) and (shift := shifts.get((day, row["shift"]))):
            roster[post.id, day] = Duty(post.id, post.role, shift, tuple(b.starts[0] for b in shift.breaks))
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
            if chosen := next(iter(alike or suitable), None):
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


def posts_of(plan: Plan) -> Counter[PostKind]:
    return Counter(_kind(paid.member) for paid in plan.team)


def _kind(post: Member) -> PostKind:
    return post.role, post.contract


def renamed(post: Member, post_id: str) -> Member:
    return replace(post, person=replace(post.person, id=post_id))


def _posts(
    department: Department, offers: Sequence[Offer], kept: Counter[PostKind], supply: dict[PostKind, int]
) -> list[Member]:
    posts: list[Member] = []
    for offer in offers:
        for contract in offer.contracts:
            for optional, count in (
                (False, kept[offer.role, contract]),
                (True, supply[offer.role, contract]),
            ):
                post = offer.post(department, contract, "", optional=optional)
                posts += [renamed(post, str(len(posts) + number)) for number in range(count)]
    return posts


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
