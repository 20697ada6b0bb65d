"""The breaks that nobody relieves, and what further shifts to relieve them would cost."""

from collections.abc import Iterator, Sequence
from typing import Any

from solvers.checker.cover import Cover, UnrelievedBreak
from solvers.model import HERE, Shift, plain
from solvers.problems.department import Department
from solvers.problems.team import mean_rate
from solvers.rostering.costs import cents, exact, in_role
from solvers.rostering.plan import Plan


def unrelieved_rows(department: Department, plan: Plan, role: str, cover: Cover) -> Iterator[dict[str, Any]]:
    """Rows of `unrelieved_breaks` for one role. A relief shift's pay is shared among the breaks in it."""
    problem, roster = plan.whole
    duties = (one for one in (*problem.standing, *roster) if one.role == role and one.shift.venue == HERE)
    breaks = list(cover.unrelieved_breaks(one for one in duties if one.shift.day in department.days))
    rate = mean_rate((paid.member.rate, paid.slip.paid_hours) for paid in in_role(plan.team, role))
    on_costs, horizon = 1 + department.hotel.pay.on_costs, department.horizon
    for shift, relieved in _relief_shifts(breaks, department.menu.during(range(horizon.days + 1), role)):
        pay = None if rate is None or shift is None else shift.paid_minutes / 60 * rate * on_costs
        share = sum(each.hours for each in relieved)
        for each in relieved:
            yield {
                "employee_id": plain(each.duty.person),
                "role": role,
                "date": horizon.date_of(each.duty.shift.day),
                "starts_at": horizon.instant(each.start),
                "ends_at": horizon.instant(each.start + each.pause.minutes),
                "unrelieved_hours": round(each.hours, 6),
                "relief_shift": shift and shift.name,
                "relief_cost": None if pay is None else cents(exact(pay * each.hours / share)),
            }


def _relief_shifts(
    breaks: Sequence[UnrelievedBreak], shifts: Sequence[Shift]
) -> Iterator[tuple[Shift | None, list[UnrelievedBreak]]]:
    """In order of time, the shift that relieves the first break left at least pay for each hour relieved."""
    left = sorted(breaks, key=lambda each: each.start)
    while left:
        near = [each for each in left if each.duty.shift.day <= left[0].duty.shift.day + 1]
        options = [(shift, _in_turn(near, shift)) for shift in shifts if left[0].could_lie_in(shift)]
        shift, relieved = min(
            options,
            key=lambda option: option[0].paid_minutes / sum(each.hours for each in option[1]),
            default=(None, left[:1]),
        )
        yield shift, relieved
        left = [each for each in left if not any(each is other for other in relieved)]


def _in_turn(breaks: Sequence[UnrelievedBreak], shift: Shift) -> list[UnrelievedBreak]:
    """The breaks that one person on the shift could relieve, one after another."""
    relieved, free_from = [], shift.start
    for each in breaks:
        if starts := [at for at in each.starts_in(shift) if at >= free_from]:
            relieved.append(each)
            free_from = starts[0] + each.pause.minutes
    return relieved
