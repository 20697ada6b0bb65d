"""Departments are planned apart, so the line of someone who changes department is then checked as one."""

from collections.abc import Mapping, Sequence
from dataclasses import replace

from schemas.results.timeline import POSTED
from solvers.checker.judge import team_of
from solvers.checker.record import WorkRecord
from solvers.checker.trials import Findings
from solvers.model import Person, Place, Roster, Shift, plain
from solvers.pools.sites import Site
from solvers.posting.differences import days_of
from solvers.posting.movers import movers, whole_person
from solvers.rostering.changes import Change
from solvers.rostering.plan import Plan, Solver, UnlawfulRosterError
from solvers.rostering.proposal import optimize

_MOST_DAYS_TAKEN = 14


def keep_moves_lawful(
    sites: dict[Place, Site],
    current: dict[Place, Plan],
    optimized: dict[Place, Plan],
    changes: dict[Place, list[Change]],
    solver: Solver,
) -> None:
    """Lists what each mover's whole line breaks in `current`, and mends it in `optimized`.

    One shift at a time is taken away, and its department planned again. The line is then settled, so that no
    joint solve changes it.
    """
    for parts in _movers(current):
        home = max(parts, key=lambda place: parts[place].on(current[place].problem.days).employed)
        listed = {
            (e.rule, e.day) for at in parts for e in current[at].report.violations if e.person == parts[at].id
        }
        found = Findings.of(_record(parts, current, _shifts(parts, current))).violations.values()
        further = (each for each in found if each.is_hard and (each.rule, each.day) not in listed)
        report = replace(current[home].report, violations=(*current[home].report.violations, *further))
        current[home] = replace(current[home], report=report)
    for parts in _movers(optimized):
        who = plain(next(iter(parts.values())).id)
        for _ in range(_MOST_DAYS_TAKEN):
            if (clash := _shift_to_give_up(parts, optimized, sites)) is None:
                break
            place, shift = clash
            _settle(sites, place, {(who, shift.day): ()})
            optimized[place], changes[place] = optimize(sites[place].department, solver, current[place])
        else:
            raise UnlawfulRosterError(
                f"No lawful roster was found for {who} across their change of department. Check their pins "
                "and their least hours in that week."
            )
        for place in parts:
            line, days = days_of(optimized[place].roster), sites[place].department.whole_weeks
            _settle(sites, place, {(who, day): line.get((who, day), ()) for day in days})


def with_whole_lines(plans: Mapping[Place, Plan]) -> dict[Place, Plan]:
    """The plans, each knowing all that its movers work, so that its advice is lawful for them."""
    found = dict(plans)
    for parts in _movers(plans):
        record = _record(parts, plans, _shifts(parts, plans))
        for place, person in parts.items():
            found[place] = replace(found[place], movers={**found[place].movers, person.id: record})
    return found


def _movers(plans: Mapping[Place, Plan]) -> list[dict[Place, Person]]:
    return list(movers({place: plan.problem.people for place, plan in plans.items()}).values())


def _settle(sites: dict[Place, Site], place: Place, days: Mapping[tuple[str, int], Roster]) -> None:
    department = sites[place].department
    sites[place] = replace(
        sites[place], department=replace(department, settled={**department.settled, **days})
    )


def _shifts(parts: Mapping[Place, Person], plans: Mapping[Place, Plan]) -> list[tuple[Place, Shift]]:
    return [
        (at, one.shift) for at, person in parts.items() for one in plans[at].roster if one.person == person.id
    ]


def _record(
    parts: Mapping[Place, Person], plans: Mapping[Place, Plan], shifts: Sequence[tuple[Place, Shift]]
) -> WorkRecord:
    person = whole_person(list(parts.values()))
    team = team_of(plans[next(iter(parts))].problem.alone(person), ())
    return WorkRecord(team, person, [shift for _, shift in shifts])


def _shift_to_give_up(
    parts: Mapping[Place, Person], plans: Mapping[Place, Plan], sites: Mapping[Place, Site]
) -> tuple[Place, Shift] | None:
    """Of the shifts without which the line breaks less: one that is not posted, that mends most, and late."""
    shifts = _shifts(parts, plans)

    def breaches(kept: Sequence[tuple[Place, Shift]]) -> Findings:
        found = Findings.of(_record(parts, plans, kept)).violations
        return Findings({key: each for key, each in found.items() if each.is_hard})

    if not (before := breaches(shifts)).violations:
        return None
    options = []
    for place, shift in shifts:
        after = breaches([each for each in shifts if each != (place, shift)])
        if mended := before.beyond(after):
            is_posted = (
                sites[place].department.timeline.source_of(plain(parts[place].id), shift.day) == POSTED
            )
            options.append(((not is_posted, len(mended), shift.day), place, shift))
    return max(options, key=lambda each: each[0])[1:] if options else None
