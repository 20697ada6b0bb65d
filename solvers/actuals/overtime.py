"""Who is heading for overtime this week, and who could take a shift from them."""

from collections.abc import Iterator
from typing import Any

from schemas.results.timeline import WORKED
from solvers.checker.record import WorkRecord
from solvers.checker.trials import week_pay
from solvers.model import HERE, Shift, plain
from solvers.posting.board import Board
from solvers.posting.standby import StandIns
from solvers.problems.department import Department

_NOISE = 1e-9


def overtime_risks(department: Department, board: Board) -> Iterator[dict[str, Any]]:
    """Rows of `overtime_risk`, by the roster in force."""
    if department.hotel.repeating:
        return
    week, coming, place = board.problem.calendar.weeks[0], board.roster_in_force(), board.place
    stand_ins = StandIns({place: board}, {place: coming})
    for member in department.employees:
        record = stand_ins.records[place][member.id]
        if (overtime := _overtime(record)) <= _NOISE:
            continue
        shifts = record.during(week)
        worked = sum(each.paid_minutes for each in shifts if board.day(member.id, each.day).source == WORKED)
        handovers = []
        for duty in coming:
            if duty.person == member.id and duty.shift.day in week and duty.shift.venue == HERE:
                offers = stand_ins.for_shift(place, plain(duty.role), duty.shift, [record.person])
                takers = [each.cell.person for each in offers if each.overtime_hours <= _NOISE]
                handovers += [(_overtime(_without(record, duty.shift)), duty.shift, takers)] * bool(takers)
        # The shift that leaves least overtime, and of those the last, which leaves most time to arrange it.
        best = min(handovers, key=lambda each: (each[0], -each[1].start), default=None)
        handover = {}
        if best and best[0] < overtime:
            day = department.horizon.date_of(best[1].day)
            handover = {"shift_date": day, "shift": best[1].name, "could_take": "; ".join(best[2])}
        pay = record.person.on(0).pay
        yield {
            "department": department.name,
            "employee_id": member.id,
            "name": member.name,
            "week_start": department.horizon.date_of(week[0]),
            "worked_hours": worked / 60,
            "scheduled_hours": (sum(shift.paid_minutes for shift in shifts) - worked) / 60,
            "threshold_hours": pay.weekly_overtime[0].after / 60 if pay and pay.weekly_overtime else None,
            "overtime_hours": overtime / 60,
            **handover,
        }


def _overtime(record: WorkRecord) -> float:
    """The minutes of overtime in the first week."""
    return float(week_pay(record, 0)[1])


def _without(record: WorkRecord, shift: Shift) -> WorkRecord:
    return WorkRecord(record.team, record.person, [other for other in record.shifts if other is not shift])
