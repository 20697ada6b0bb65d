"""What a new roster must be before any rule is asked: the problem's own shifts, roles and breaks."""

from collections import Counter
from collections.abc import Iterator

from solvers.checker.report import Violation
from solvers.model import Duty, PersonId, Problem, Roster


def _faults(duty: Duty) -> Iterator[tuple[str, str]]:
    shift, starts = duty.shift, duty.break_starts
    if not shift.is_open_to(duty.role):
        yield "role", f"The shift {shift.name} is not one for the role {duty.role}."
    if len(starts) != len(shift.breaks):
        yield (
            "breaks",
            f"The shift {shift.name} has {len(shift.breaks)} breaks, and {len(starts)} are placed.",
        )
    for pause, start in zip(shift.breaks, starts, strict=False):
        if start not in pause.starts:
            yield "breaks", f"The {pause.name} lies outside its window."


def unsound(problem: Problem, roster: Roster) -> Iterator[Violation]:
    offered = {(shift.day, shift.key): shift for shift in problem.shifts}
    people = {person.id: person for person in problem.people}
    for duty in roster:
        person, shift = duty.person, duty.shift
        faults = list(_faults(duty))
        if offered.get((shift.day, shift.key)) != shift:
            faults.append(("shift", f"The shift {shift.name} is not one of that day's."))
        if person not in people:
            faults.append(("person", "Is not one of the team."))
        elif not people[person].on(shift.day).employed:
            faults.append(("employment", "Is not employed on this day."))
        elif duty.role not in people[person].on(shift.day).roles:
            faults.append(("role", f"Does not hold the role {duty.role}."))
        yield from (Violation(person, shift.day, rule, True, 1, detail) for rule, detail in faults)
    for (person, day), shifts in Counter((one.person, one.shift.day) for one in roster).items():
        if shifts > 1:
            yield Violation(person, day, "one_shift_a_day", True, shifts - 1, f"{shifts} shifts on one day.")


def contract_share_breaches(problem: Problem, roster: Roster) -> Iterator[Violation]:
    minutes = Counter[PersonId]()
    for duty in roster if problem.contract_shares else ():
        minutes[duty.person] += duty.shift.paid_minutes
    for share in problem.contract_shares:
        team = [person for person in problem.people if person.role == share.role]
        whole = sum(minutes[person.id] for person in team)
        part = sum(minutes[person.id] for person in team if person.on(0).contract in share.contracts)
        if (excess := part - share.most * whole) > 1e-3:
            contracts = " or ".join(sorted(share.contracts))
            detail = (
                f"{part / whole:.1%} of {share.role} hours are {contracts}; the most is {share.most:.1%}."
            )
            yield Violation(None, None, "contract_share", True, excess / 60, detail)
