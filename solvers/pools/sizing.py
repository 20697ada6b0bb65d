"""`right_sized` for departments that share posts or agencies. It starts from their separate teams."""

from collections.abc import Collection, Iterator, Mapping, Sequence
from dataclasses import replace

from solvers.model import Person, Place, Placed, Role, Roster, plain
from solvers.pools.agencies import agency_side
from solvers.pools.joint_problem import Side, join, joined_roster, own_roster, split
from solvers.pools.linked_sites import LinkedSites, Plans, groups_of, no_worse_than
from solvers.pools.sites import Site, away, places_of, roles_elsewhere, widened, with_roles_elsewhere
from solvers.problems.team import Member
from solvers.rostering.current import carried_shifts
from solvers.rostering.plan import RIGHT_SIZED, Plan, Solver
from solvers.workforce.posts import Offer, offer_for
from solvers.workforce.right_sizing import numbered, problem_of_posts, renamed


def post_groups(
    sites: Mapping[Place, Site], separate: Plans, current: Plans, *, across_hotels: bool
) -> list[LinkedSites]:
    """The groups that a joint solve could improve: within each hotel, or else between hotels."""

    def reach(site: Site) -> set[Place]:
        planned = separate[site.place].year_posts
        held = [person.roles for person in site.lendable.values()] if planned is None else planned.values()
        places = places_of(role for roles in held for role in roles)
        if planned is None:
            places = {place for place in places if place.hotel == site.place.hotel}
        places |= places_of(one.role for one in carried_shifts(site.department, current.get(site.place)))
        if across_hotels:
            shared = site.department.workload.roles if planned is None else ()
            return places | places_of(r for role in shared for r in _in_pool(site, role))
        return {place for place in places if place.hotel == site.place.hotel}

    return [
        group
        for group in groups_of(sites, separate, reach)
        if (group.spans_hotels if across_hotels else len(group.sites) > 1 or group.agencies)
    ]


def _in_pool(site: Site, role: str) -> list[Placed]:
    """The same role in the same department of the pool's other hotels, if posts are shared."""
    return [
        place.full(role)
        for place, host in site.department.neighbours.hosts.items()
        if site.shares_posts
        if place.department == site.place.department and place != site.place and role in host.roles
    ]


def size_together(
    group: LinkedSites,
    current: Plans,
    separate: Plans,
    solver: Solver,
) -> dict[Place, Plan]:
    """The group's `right_sized` plans.

    The posts of the `separate` plans are on offer again, beside some that may work elsewhere. Those of a
    workforce plan all stay, and gain the roles elsewhere that it gives them.
    """
    terms = {}
    for place, site in group.sites.items():
        today = current[place].team if place in current else ()
        terms[place] = [offer_for(site.department, r, today) for r in site.department.workload.roles]
        if separate[place].year_posts is not None:
            terms[place] = [replace(offer, shares=()) for offer in terms[place]]

    def side_of(place: Place, posts: Sequence[Member], start: Roster) -> Side:
        site = group.sites[place]
        carried = carried_shifts(site.department, current.get(place))
        problem = problem_of_posts(site.department, terms[place], posts, carried)
        problem = replace(problem, standing=problem.standing + away(carried))
        return Side(place, widened(site, problem), posts, start)

    sides = []
    for place, site in group.sites.items():
        plan = separate[place]
        if plan.year_posts is not None:
            posts = [_with_roles(post, _open(group, plan.year_posts[post.id])) for post in plan.members]
            sides.append(side_of(place, posts, plan.roster))
            continue
        further = _posts_across_hotels if group.spans_hotels else _posts_across_departments
        new = (renamed(post, f"new {n}") for n, post in enumerate(further(site, terms[place], group.hosts)))
        sides.append(side_of(place, [*plan.members, *new], plan.roster))
    agencies = [
        agency_side(
            each, group.sites, sides[0].problem, separate[each.place].roster if each.place in separate else ()
        )
        for each in group.agencies
    ]
    joint = join([*sides, *agencies])
    apart = joined_roster(joint, ((side.place, side.start) for side in (*sides, *agencies)))
    result = no_worse_than(joint, solver.solve(joint, apart, keeps_team=True), apart)
    filled = [
        side_of(
            side.place,
            *_numbered(group.sites[side.place], side.members, own_roster(side.place, result.roster)),
        )
        for side in sides
    ]
    filled += [replace(side, start=own_roster(side.place, result.roster)) for side in agencies]
    joint = join(filled)
    roster = joined_roster(joint, ((side.place, side.start) for side in filled))
    plans = split(RIGHT_SIZED, filled, joint, roster, result)
    for side in filled[: len(sides)]:
        if (planned := separate[side.place].year_posts) is not None:
            held = dict(zip((post.id for post in side.members), planned.values(), strict=True))
            plans[side.place] = replace(plans[side.place], year_posts=held)
    return plans


def _open(group: LinkedSites, roles: Collection[Placed]) -> list[Placed]:
    """Those of the roles that have demand in the group, at a place that takes visitors."""
    hosts = {place: group.sites[place].department.workload.roles for place in group.hosts}
    return sorted(role for role in roles if role.name in hosts.get(role.place, ()))


def _with_roles(post: Member, roles: Sequence[Role]) -> Member:
    return replace(post, person=with_roles_elsewhere(post.person, lambda _: roles))


def _posts_across_departments(
    site: Site, offers: Sequence[Offer], hosts: Collection[Place]
) -> Iterator[Member]:
    """A post for each of today's people who hold a role in another department, with those roles."""
    for member in site.department.planned:
        person: Person = site.with_roles_at(member.person, hosts)
        roles = sorted(roles_elsewhere(person))
        for offer in offers if roles else ():
            if offer.role == member.role:
                yield _with_roles(offer.post_like(site.department, member), roles)


def _posts_across_hotels(site: Site, offers: Sequence[Offer], hosts: Collection[Place]) -> Iterator[Member]:
    for offer in offers:
        roles = [
            role for role in _in_pool(site, offer.role) if role.place in hosts and offer.rate is not None
        ]
        for contract in offer.contracts if roles and site.pool else ():
            post = _with_roles(offer.post(site.department, contract, "", optional=True), roles)
            yield from [post] * (site.pool.shared_posts if site.pool else 0)


def _numbered(site: Site, posts: Sequence[Member], roster: Roster) -> tuple[list[Member], Roster]:
    """The filled posts under their final ids, and their roster.

    A post that never leaves is an ordinary one. One that other hotels see is `receptionist-3@city`.
    """
    leaving = {one.person for one in away(roster)}
    posts = [post if post.id in leaving else _with_roles(post, ()) for post in posts]
    posts, roster = numbered(posts, roster, {member.id for member in site.department.carried})
    travelling = {one.person for one in roster if one.shift.travel}
    names = {post.id: f"{post.id}@{site.place.hotel}" if post.id in travelling else post.id for post in posts}
    return (
        [renamed(post, names[post.id]) for post in posts],
        tuple(replace(one, person=names[plain(one.person)]) for one in roster),
    )
