"""Listed shifts that a department's rules on breaks leave nobody able to work."""

from collections.abc import Iterator
from typing import cast

from schemas.errors import DataIssue
from schemas.settings.working_time import RequiredBreak, break_due
from solvers.problems.department import Department
from solvers.problems.team import rules_of


def shifts_without_breaks(department: Department) -> Iterator[DataIssue]:
    lacking = {}
    for role in department.workload.roles if department.menu.is_listed else ():
        rules = {rule.name: rule for rule in rules_of(department.hotel, department.name, role, {})}
        if (rule := rules.get("required_breaks")) is None or rule.weight is not None:
            continue
        on_call = cast(tuple[str, ...], rules["on_call_breaks"].value) if "on_call_breaks" in rules else ()
        for shift in department.menu.during(range(7), role):
            minutes = sum(pause.minutes for pause in shift.breaks)
            due = break_due(cast(tuple[RequiredBreak, ...], rule.value), shift.end - shift.start - minutes)
            if minutes < due and {shift.name, shift.base, shift.kind, f"{shift.kind}s"}.isdisjoint(on_call):
                lacking[shift.name] = due
    if lacking:
        shifts = "; ".join(f"{name} lacks the {due} minutes of break" for name, due in lacking.items())
        yield DataIssue(
            "warning",
            f"In {department.name}: no new roster can use a shift without its required break: {shifts}.",
            "Give it breaks, or name it in rules.on_call_breaks.",
        )
