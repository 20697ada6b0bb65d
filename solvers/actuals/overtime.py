"""Who is heading for overtime this week, and who could take a shift from them."""

from collections import defaultdict
from collections.abc import Iterator
from typing import Any

import polars as pl

from schemas.results.records import TOTAL
from solvers.actuals.expected import INNSHIFT, schedule_sources
from solvers.actuals.hours import roster_rows
from solvers.checker.judge import team_of
from solvers.checker.record import WorkRecord
from solvers.checker.shortage_reasons import hard_breaches
from solvers.checker.trials import week_pay
from solvers.model import Duty, PersonId, Roster, Shift, plain
from solvers.problems.department import Department
from solvers.problems.department_problems import staff_problem, with_ledgers
from solvers.problems.roster_rows import RosterRows

_NOISE = 1e-9


def overtime_risks(
    department: Department, proposed: Roster, hours: pl.DataFrame, elsewhere: pl.DataFrame
) -> Iterator[dict[str, Any]]:
    """Rows of `overtime_risk`. `proposed` is tonight's `optimized`, and `hours` is `recorded_hours`.

    `elsewhere` is that of the pool's other hotels.
    """
    if not department.employees or department.hotel.repeating:
        return
    # Their rows speak for the people in them, and not for this department's days.
    elsewhere = elsewhere.with_columns(department=pl.lit(None, pl.String))
    past, known = _past(department, pl.concat([hours, elsewhere], how="vertical_relaxed"))
    problem = staff_problem(department, with_ledgers(department, department.employees, past))
    week, coming = problem.calendar.weeks[0], _in_force(department, proposed)
    records = team_of(problem, coming).records
    names = {member.id: member.name for member in department.employees}
    for record in records.values():
        if (overtime := _overtime(record)) <= _NOISE:
            continue
        person, shifts = record.person, record.during(week)
        worked = sum(shift.paid_minutes for shift in shifts if (person.id, shift.day) in known)
        own = [duty for duty in coming if duty.person == person.id and duty.shift.day in week]
        handovers = [(duty, takers) for duty in own if (takers := _takers(duty, records))]
        # The shift that leaves least overtime, and of those the last, which leaves most time to arrange it.
        left, _, duty, takers = min(
            (
                (_overtime(_without(record, duty.shift)), -duty.shift.start, duty, takers)
                for duty, takers in handovers
            ),
            key=lambda option: option[:2],
            default=(overtime, 0, None, []),
        )
        handover = {}
        if duty and left < overtime:
            day = department.horizon.date_of(duty.shift.day)
            handover = {"shift_date": day, "shift": duty.shift.name, "could_take": "; ".join(takers)}
        pay = person.on(0).pay
        yield {
            "department": department.name,
            "employee_id": person.id,
            "name": names[plain(person.id)],
            "week_start": department.horizon.date_of(week[0]),
            "worked_hours": worked / 60,
            "scheduled_hours": (sum(shift.paid_minutes for shift in shifts) - worked) / 60,
            "threshold_hours": pay.weekly_overtime[0].after / 60 if pay and pay.weekly_overtime else None,
            "overtime_hours": overtime / 60,
            **handover,
        }


def _past(department: Department, hours: pl.DataFrame) -> tuple[RosterRows, set[tuple[str, int]]]:
    """The department's history with this week's worked hours in place, and the person-days that they cover.

    On the other days of the week, what was on the roster stands in, and counts as scheduled.
    """
    horizon, history = department.horizon, department.history
    hours = hours.filter(pl.col("source") != TOTAL, pl.col("date") >= horizon.date_of(department.week_start))
    this_week, rota = hours.filter(is_worked=True), hours.filter(is_worked=False).to_dicts()
    people = {member.id: member.role for member in department.employees}
    roles = this_week.filter(department=department.name).select("role", "date").unique()
    days_of = defaultdict(set)
    for role, when in roles.iter_rows():
        days_of[role].add(horizon.day_of(when))
    rows = roster_rows(this_week.filter(pl.col("employee_id").is_in(list(people))).to_dicts(), horizon, rota)
    known = {(person, day) for person, role in people.items() for day in days_of[role]}
    known |= {(row.person, row.day) for row in rows}
    kept = (row for row in history.rows if (row.person, row.day) not in known)
    return RosterRows((*kept, *rows), history.days | {day for _, day in known}), known


def _in_force(department: Department, proposed: Roster) -> Roster:
    """The coming shifts. The days that only complete the week go by the last planned day's source."""
    roles = {member.id: member.role for member in department.employees}
    sources = {role: schedule_sources(department, role) for role in set(roles.values())}
    planned = {member.id for member in department.planned}

    def is_proposal(duty: Duty) -> bool:
        day = min(duty.shift.day, department.horizon.days - 1)
        return duty.person in planned and sources[roles[duty.person]][day] == INNSHIFT

    return (*(duty for duty in department.today if not is_proposal(duty)), *filter(is_proposal, proposed))


def _overtime(record: WorkRecord) -> float:
    """The minutes of overtime in the first week."""
    return float(week_pay(record, 0)[1])


def _without(record: WorkRecord, shift: Shift) -> WorkRecord:
    return WorkRecord(record.team, record.person, [other for other in record.shifts if other is not shift])


def _takers(duty: Duty, records: dict[PersonId, WorkRecord]) -> list[str]:
    """Those who hold the role and are off that day, and whom the shift brings no overtime and no breach."""
    found = []
    for record in records.values():
        terms = record.person.on(duty.shift.day)
        if not terms.employed or duty.role not in terms.roles or record.on(duty.shift.day):
            continue
        taking = WorkRecord(record.team, record.person, [*record.shifts, duty.shift])
        cost, overtime = map(float, week_pay(taking, 0))
        if overtime > _NOISE:
            continue
        before = hard_breaches(record)
        if all(amount <= before.get(rule, 0) + _NOISE for rule, amount in hard_breaches(taking).items()):
            found.append((cost - float(week_pay(record, 0)[0]), record.person.id))
    return [plain(person) for _, person in sorted(found)]
