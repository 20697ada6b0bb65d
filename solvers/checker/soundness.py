"""What a new roster must be before any rule is asked: the problem's own shifts, roles and breaks."""

from collections import Counter
from collections.abc import Iterator

from solvers.checker.report import Violation
from solvers.problem import Assignment, Problem, Roster


def _faults(assignment: Assignment) -> Iterator[tuple[str, str]]:
    shift, starts = assignment.shift, assignment.break_starts
    if shift.roles is not None and assignment.role not in shift.roles:
        yield "role", f"The shift {shift.name} is not one for the role {assignment.role}."
    if len(starts) != len(shift.breaks):
        yield (
            "breaks",
            f"The shift {shift.name} has {len(shift.breaks)} breaks, and {len(starts)} are placed.",
        )
    for pause, start in zip(shift.breaks, starts, strict=False):
        if start not in pause.starts:
            yield "breaks", f"The {pause.name} lies outside its window."


def unsound(problem: Problem, roster: Roster) -> Iterator[Violation]:
    offered = {(shift.day, shift.name): shift for shift in problem.shifts}
    roles = {person.id: person.roles for person in problem.people}
    for assignment in roster:
        person, shift = assignment.person, assignment.shift
        faults = list(_faults(assignment))
        if offered.get((shift.day, shift.name)) != shift:
            faults.append(("shift", f"The shift {shift.name} is not one of that day's."))
        if person not in roles:
            faults.append(("person", "Is not one of the team."))
        elif assignment.role not in roles[person]:
            faults.append(("role", f"Does not hold the role {assignment.role}."))
        yield from (Violation(person, shift.day, rule, True, 1, detail) for rule, detail in faults)
    for (person, day), shifts in Counter((one.person, one.shift.day) for one in roster).items():
        if shifts > 1:
            yield Violation(person, day, "one_shift_a_day", True, shifts - 1, f"{shifts} shifts on one day.")


def contract_share_breaches(problem: Problem, roster: Roster) -> Iterator[Violation]:
    minutes = Counter[str]()
    for assignment in roster if problem.contract_shares else ():
        minutes[assignment.person] += assignment.shift.paid_minutes
    for share in problem.contract_shares:
        team = [person for person in problem.people if person.roles[0] == share.role]
        whole = sum(minutes[person.id] for person in team)
        part = sum(minutes[person.id] for person in team if person.contract in share.contracts)
        if (excess := part - share.most * whole) > 1e-3:
            contracts = " or ".join(sorted(share.contracts))
            detail = (
                f"{part / whole:.1%} of {share.role} hours are {contracts}; the most is {share.most:.1%}."
            )
            yield Violation(None, None, "contract_share", True, excess / 60, detail)
