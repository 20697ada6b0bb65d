"""`optimized` for departments that share staff or agencies. It starts from their separate rosters."""

from collections.abc import Mapping, Sequence
from dataclasses import replace

from solvers.model import Duty, Expected, Person, Place, Problem, Roster, place_of
from solvers.pools.agencies import agency_side, with_orders
from solvers.pools.joint_problem import Side, join, joined_roster, split
from solvers.pools.linked_sites import LinkedSites, Plans, groups_of, no_worse_than
from solvers.pools.sites import Site, away, closed, move_price, places_of, widened
from solvers.posting.differences import PersonDay
from solvers.problems.comfort_prices import hour_price
from solvers.rostering.break_times import keep_break_times, place_breaks
from solvers.rostering.changes import Change, changes_from
from solvers.rostering.current import carried_shifts, refused_days
from solvers.rostering.plan import OPTIMIZED, Plan, Solver
from solvers.rostering.proposal import optimized_problem, replan
from solvers.rostering.reference_roster import Entry, entries_of
from solvers.rostering.replanning import Reference, held_to, vacated_days


def staff_groups(sites: Mapping[Place, Site], current: Plans, *, across_hotels: bool) -> list[LinkedSites]:
    """The groups that a joint solve could improve: within each hotel, or else between hotels."""

    def reach(site: Site) -> set[Place]:
        roles = [role for person in site.lendable.values() for role in person.roles]
        roles += [one.role for one in carried_shifts(site.department, current[site.place])]
        return {place for place in places_of(roles) if across_hotels or place.hotel == site.place.hotel}

    def is_tied(site: Site) -> bool:
        return bool(_tied_duties(site) or site.stranded_loans)

    return [
        group
        for group in groups_of(sites, current, reach)
        if (group.spans_hotels if across_hotels else len(group.sites) > 1 or group.agencies)
        or (not across_hotels and any(map(is_tied, group.sites.values())))
    ]


def roster_together(
    group: LinkedSites, current: Plans, separate: Plans, solver: Solver
) -> tuple[dict[Place, Plan], dict[Place, list[Change]]]:
    """The group's `optimized` plans, and their changes to what was posted.

    No worse than the `separate` plans, unless a frozen day rules those out.
    """
    sides, references, expected = staff_sides(group, current, separate)
    joint = join(sides)
    apart = joined_roster(joint, ((side.place, side.start) for side in sides))
    start = apart
    if any(map(away, expected.values())):
        # The separate plans know nothing of the moves that people expect.
        known = {(person.id, day.day) for person in joint.people for day in person.expected}
        start = joined_roster(joint, expected.items())
        known.update((one.person, one.shift.day) for one in start)
        start = place_breaks(
            joint, start + tuple(one for one in apart if (one.person, one.shift.day) not in known)
        )
    posted: dict[PersonDay, Entry] = {
        (place.full(person), day): replace(entry, duty=entry.duty and _in_full(place, entry.duty))
        for place, reference in references.items()
        for (person, day), entry in reference.steady.items()
    }
    title = " with ".join(f"{place.department} at {place.hotel}" for place in group.sites)
    joint, result = replan(
        joint, start, solver, posted, group.sites[min(group.sites)].department.workings, title
    )
    result = no_worse_than(joint, result, apart, is_posted=bool(posted))
    plans = split(OPTIMIZED, sides, joint, keep_break_times(joint, result.roster, posted), result)
    changes = {
        place: changes_from(reference, plans[place].problem, plans[place].roster, plans[place].report)
        for place, reference in references.items()
    }
    return plans, changes


def staff_sides(
    group: LinkedSites, current: Plans, separate: Plans
) -> tuple[list[Side], dict[Place, Reference], dict[Place, Roster]]:
    """The sides of the joint problem, each department's reference, and the roster that each side expects."""
    sides, references = [], {}
    for place, site in group.sites.items():
        problem, references[place] = _staff_problem(site, group, current[place])
        sides.append(Side(place, problem, site.department.planned, separate[place].roster))
    sides = _free_to_fill_in(sides, references)
    expected = {place: reference.roster for place, reference in references.items()}
    price = max(
        (day.price for side in sides for each in side.problem.people for day in each.expected), default=0
    )
    for agency in group.agencies:
        start = separate[agency.place].roster if agency.place in separate else ()
        side = agency_side(agency, group.sites, sides[0].problem, start)
        refused = {
            key for at, site in group.sites.items() for key in refused_days(site.department, current[at])
        }
        side, expected[agency.place] = with_orders(side, agency, group.sites, price, refused)
        sides.append(side)
    return sides, references, expected


def _in_full(place: Place, duty: Duty) -> Duty:
    shift = replace(duty.shift, venue=duty.shift.venue.full(place))
    return replace(duty, person=place.full(duty.person), role=place.full(duty.role), shift=shift)


def _staff_problem(site: Site, group: LinkedSites, current: Plan) -> tuple[Problem, Reference]:
    """The department's staff, able to work throughout the group, and held to what they expect."""
    department, ties = site.department, _tied_duties(site)
    visits = away(carried_shifts(department, current)) + tuple(loan.duty for loan in site.stranded_loans)

    def widen(problem: Problem) -> Problem:
        people = tuple(site.with_roles_at(each, group.hosts) for each in problem.people)
        problem = widened(site, replace(problem, people=people))
        return replace(
            problem,
            people=tuple(
                _tied(each, [one for one in ties if one.person == each.id]) for each in problem.people
            ),
            shifts=problem.shifts + tuple(one.shift for one in ties),
            standing=problem.standing + visits,
        )

    problem, reference = optimized_problem(department, current, widen)
    problem, expected = closed(department, problem), dict(reference.expected)
    price = move_price(department, hour_price(problem.people))
    for one in ties:
        others = (each for each in expected.get(one.person, ()) if each.day != one.shift.day)
        expected[one.person] = (*others, Expected(one.shift.day, one.shift.key, price, is_frozen=True))
    return held_to(problem, replace(reference, expected=expected)) if ties else problem, reference


def _tied_duties(site: Site) -> list[Duty]:
    """The shifts that its people are posted to work at hotels which are not planned tonight."""
    department = site.department
    if site.pool is None:
        return []
    absent = set(site.pool.hotels).difference(place.hotel for place in department.neighbours.hosts)
    staff = {member.id: member.person for member in department.planned}
    return [
        replace(duty, break_starts=())
        for (person, day), entry in entries_of(department, department.timeline.posted, "posted").items()
        if (duty := entry.duty) and (place := place_of(duty.role)) and place.hotel in absent
        if person in staff and not any((ask.kind, ask.day) == ("pin", day) for ask in staff[person].requests)
    ]


def _tied(person: Person, duties: Sequence[Duty]) -> Person:
    """The person held to shifts at an absent hotel.

    On these days the person works that shift or none: the other hotel's roster still shows it.
    """
    if not duties or (mobility := person.mobility) is None:
        return person
    roles = tuple(dict.fromkeys(one.role for one in duties))
    return replace(
        person.with_roles(lambda terms: terms.roles + roles),
        mobility=replace(
            mobility,
            venues=mobility.venues.union(one.shift.venue for one in duties),
            tied=mobility.tied + tuple((one.shift.day, one.shift.venue) for one in duties),
        ),
    )


def _free_to_fill_in(sides: Sequence[Side], references: Mapping[Place, Reference]) -> list[Side]:
    """The sides, with some frozen days off thawed.

    On a frozen day off, one may still fill in for someone of another department who is forced off.
    """
    vacated = {
        (place.full(role), day)
        for place, reference in references.items()
        for role, day in vacated_days(reference.entries, reference.forced)
    }

    def freed(place: Place, person: Person) -> Person:
        days = {day for role, day in vacated if role in map(place.full, person.roles)}
        expected = (
            replace(each, is_frozen=False) if each.shift is None and each.day in days else each
            for each in person.expected
        )
        return replace(person, expected=tuple(expected))

    return [
        replace(
            side,
            problem=replace(side.problem, people=tuple(freed(side.place, p) for p in side.problem.people)),
        )
        for side in sides
    ]
