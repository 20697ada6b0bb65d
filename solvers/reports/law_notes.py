"""What a department's rules on breaks do to the shifts that it lists."""

from collections.abc import Iterator

from schemas.errors import DataIssue
from solvers.model import BreakRules, Shift
from solvers.problems.department import Department
from solvers.problems.required_breaks import due_on
from solvers.problems.team import rules_of
from solvers.rules.families.breaks import has_required_breaks


def shifts_without_breaks(department: Department) -> Iterator[DataIssue]:
    menu, given, unusable = department.menu, dict[str, int](), dict[str, None]()
    for role in department.workload.roles if menu.is_listed else ():
        rules = BreakRules.among(rules_of(department.hotel, department.name, role, {}))
        for shift in (each for day in range(7) for each in menu.as_written(day) if each.is_open_to(role)):
            form = next(form for form in menu.forms(shift) if rules not in form.not_for)
            if not has_required_breaks(form, due_on(shift, rules, menu.names)):
                unusable[shift.name] = None
            elif added := _break_minutes(form) - _break_minutes(shift):
                given[shift.name] = added
    if given:
        shifts = "; ".join(f"{name} lacks {minutes} minutes" for name, minutes in given.items())
        yield DataIssue(
            "warning",
            f"In {department.name}: new rosters give a shift the break that it lacks, paid: {shifts}.",
            "If the break is unpaid, list it in the shift's breaks.",
        )
    if unusable:
        yield DataIssue(
            "warning",
            f"In {department.name}: the required breaks cannot be fitted into {', '.join(unusable)}.",
            "List the shift's breaks, or shorten it. Until then it breaks rules.required_breaks.",
        )


def _break_minutes(shift: Shift) -> int:
    return sum(pause.minutes for pause in shift.breaks)
