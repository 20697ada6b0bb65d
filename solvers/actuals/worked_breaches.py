"""The breaches that were really worked, as rows of `recorded_violations`.

Only what the record proves is listed. A day that it lacks counts as a day off, so no rule that asks for
work is judged. Hours with no times are held only to the rules that need none.
"""

from collections import defaultdict
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import replace
from datetime import date, timedelta
from typing import Any

import polars as pl
from polars import col

from schemas.horizon import Horizon
from schemas.inputs import HotelInputs
from schemas.results.records import RECORD_TABLES, ROSTER, TOTAL
from schemas.settings.hotel import HotelSettings
from schemas.settings.working_time import days_looked_back
from solvers.actuals.hours import roster_rows, week_of, week_runs
from solvers.actuals.work_elsewhere import WorkElsewhere
from solvers.checker.catalogue import CHECKS_BY_RULE, articles_by_day, breaches_of
from solvers.checker.record import TeamRecords, WorkRecord
from solvers.model import Ledger, Person, Workload, plain
from solvers.problems.department import Department
from solvers.problems.department_problems import staff_problem
from solvers.problems.own_rotation import with_own_rotation
from solvers.problems.roster_rows import HISTORY_DAYS, RosterRows, Row, by_person_and_day, with_split_shifts
from solvers.problems.shifts import PUNCH_TOLERANCE_MINUTES

VIOLATIONS = RECORD_TABLES["recorded_violations"]
_NEED_NO_TIMES = frozenset(
    (
        *("max_hours_per_day", "max_hours_per_week", "max_days_per_week", "max_days_in_a_row"),
        *("max_mean_hours_per_week", "max_overtime_hours_per_year"),
    )
)
_NEED_TIMES = frozenset(
    (
        *("min_rest_hours", "min_weekly_rest_hours", "required_breaks", "max_spread_hours"),
        *("earliest_start", "latest_end", "barred_dates", "max_nights_in_a_row", "max_night_worker_hours"),
        *("min_free_sundays_per_year", "min_free_sundays_per_month", "forward_rotation"),
    )
)
# Unless the settings list the shifts, their names change from night to night.
_NEED_NAMES = frozenset(("barred_shifts", "only_shifts", "forbidden_successions", "max_shifts_per_week"))
# Whether someone is a night worker is settled once for this many weeks.
_WEEKS_AT_ONCE = 8
_WEEK = timedelta(weeks=1)
_YEAR_DAYS = 53 * 7 + 7
_DAY = ("employee_id", "date")

Found = dict[str, Any]


def worked_breaches(
    hours: pl.DataFrame,
    changed: pl.DataFrame,
    inputs: HotelInputs,
    hotel: HotelSettings,
    as_of: date,
    elsewhere: WorkElsewhere,
    posted: pl.DataFrame | None = None,
) -> pl.DataFrame:
    """The breaches of the hotel's own people, wherever they worked, in and after the weeks of `changed`.

    Each day that was judged also has a row with no rule, which clears what is stored for it.
    """
    if inputs.staff is None:
        return VIOLATIONS.frame()
    visitors = {person for each in elsewhere.employers for person in each.people}
    staff = inputs.staff.filter(~col("employee_id").is_in(visitors))
    counted, timed = _evidence(hours, staff)
    there = _evidence(elsewhere.hours, staff)
    counted, timed = (
        pl.concat(both, how="vertical_relaxed") for both in zip((counted, timed), there, strict=True)
    )
    # A record that shows nobody's breaks proves none missed.
    unproven = () if _shows_breaks(inputs, timed) else ("required_breaks",)
    inputs = replace(inputs, staff=staff, roster=None, hours=None, recorded_hours=None)
    hotel = hotel.model_copy(update={"repeating": False})
    weeks = set(changed.select(week_of(hotel)).to_series())
    frames = [VIOLATIONS.frame()]
    for run in week_runs({*weeks, *(week + _WEEK for week in weeks if week + _WEEK <= as_of)}):
        for start in range(0, len(run), _WEEKS_AT_ONCE):
            first, last = run[start], min(run[: start + _WEEKS_AT_ONCE][-1] + timedelta(days=6), as_of)
            # With a week on either side, no breach depends on where the span is cut.
            weeks_judged = (min(last + _WEEK, as_of) - first).days // 7 + 2
            span = Horizon(first - _WEEK - timedelta(days=1), 7 * weeks_judged, hotel.timezone)
            found = _in_span(counted, timed, inputs, hotel, span, posted)
            proven = (row for row in found if row["rule"] not in unproven)
            frames.append(VIOLATIONS.frame(row for row in proven if first <= row["date"] <= last))
            days = pl.date_range(first, last, eager=True).to_frame("date")
            frames.append(staff.select("employee_id").unique().join(days, how="cross"))
    return pl.concat(frames, how="diagonal")


def _evidence(hours: pl.DataFrame, staff: pl.DataFrame) -> tuple[pl.DataFrame, pl.DataFrame]:
    """The staff's rows that say how long they worked, and those that say when.

    The roster's times hold beside a total, and beside a person's row of the hours file that bears them out.
    """
    stated = hours.filter(~col("source").is_in([ROSTER, TOTAL]))
    shifts = hours.filter(col("source") == ROSTER, col("is_plan").is_null(), col("start").is_not_null())
    unlisted = shifts.join(stated, on=["date", "department", "role"], how="anti").join(
        stated, on=_DAY, how="anti"
    )
    borne_out = (
        shifts.join(stated.group_by(_DAY).agg(stated=col("hours").sum()), on=_DAY)
        .filter((col("hours").sum().over(_DAY) - col("stated")).abs() * 60 <= PUNCH_TOLERANCE_MINUTES)
        .drop("stated")
    )
    is_own = col("employee_id").is_in(staff["employee_id"].implode()) & (col("hours") > 0)
    return pl.concat([unlisted, stated]).filter(is_own), pl.concat([unlisted, borne_out]).filter(is_own)


def _shows_breaks(inputs: HotelInputs, timed: pl.DataFrame) -> bool:
    """Whether tonight's roster gives any break, even of no length, or a recorded shift has unpaid time."""
    unpaid = col("end") - col("start") - col("hours") * 60
    is_given = inputs.roster is not None and inputs.roster["break_minutes"].is_not_null().any()
    return is_given or not timed.filter(unpaid >= 1).is_empty()


def _in_span(
    counted: pl.DataFrame,
    timed: pl.DataFrame,
    inputs: HotelInputs,
    hotel: HotelSettings,
    span: Horizon,
    posted: pl.DataFrame | None,
) -> list[Found]:
    assert inputs.staff is not None
    found: dict[tuple[str, date, str, str], Found] = {}
    for name in inputs.staff["department"].unique().sort():
        department = Department.build(inputs, hotel, span, name, Workload(()), posted)
        members = department.employees
        rules = (rule for member in members for rule in member.person.rules)
        back = max([HISTORY_DAYS, *(days_looked_back(rule.name, rule.value) for rule in rules)])
        is_wanted = col("employee_id").is_in([member.id for member in members])
        is_wanted &= col("date").is_between(span.date_of(-back), span.last)
        lengths, times = (_rows(each.filter(is_wanted), span) for each in (counted, timed))
        if not any(row.day >= 0 for row in lengths):
            continue
        if hotel.law:
            recent = tuple(row for row in lengths if row.day >= 0)
            rota = RosterRows(recent, frozenset(row.day for row in recent))
            members = tuple(with_own_rotation(members, rota, 0))
        people = [member.person for member in members]
        team = TeamRecords(staff_problem(department, people))
        by_clock = _NEED_TIMES | _NEED_NAMES if department.menu.is_listed else _NEED_TIMES
        passes = [(lengths, _NEED_NO_TIMES), (times, by_clock)]
        for rows, names in [(times, _NEED_NO_TIMES | by_clock)] if lengths == times else passes:
            for record in _records(department, team, people, rows):
                for row in _breaches(record, names, span):
                    key = row["employee_id"], row["date"], row["rule"], row["detail"]
                    found.setdefault(key, {**row, "department": name})
    return list(found.values())


def _rows(entries: pl.DataFrame, span: Horizon) -> tuple[Row, ...]:
    rows = roster_rows(entries.iter_rows(named=True), span)
    return with_split_shifts(sorted(rows, key=lambda row: (row.day, row.start, row.person)))


def _records(
    department: Department, team: TeamRecords, people: Sequence[Person], rows: Sequence[Row]
) -> Iterator[WorkRecord]:
    posted = by_person_and_day(department.timeline.postings.rows(department.days))
    shifts, leave = defaultdict(list), defaultdict(set)
    for duty in department.duties(_as_posted(row, posted) for row in rows):
        shifts[duty.person].append(duty.shift)
    for who, day in department.timeline.leave:
        leave[who].add(day)
    earlier_days = frozenset(range(-_YEAR_DAYS, -HISTORY_DAYS))
    for person in people:
        own = shifts[person.id]
        ledger = Ledger(
            tuple(shift for shift in own if -HISTORY_DAYS <= shift.day < 0),
            HISTORY_DAYS,
            tuple(shift for shift in own if shift.day < -HISTORY_DAYS),
            earlier_days,
            frozenset(
                leave[plain(person.id)].union(ask.day for ask in person.requests if ask.is_day_of_leave)
            ),
        )
        # Leave is neutral in a mean, by the ledger. It is no work, so it adds to no week's total.
        worker = replace(person, ledger=ledger, requests=())
        if worked := [shift for shift in own if shift.day >= 0]:
            yield WorkRecord(team, worker, worked)


def _as_posted(row: Row, posted: Mapping[tuple[str, int], Sequence[Row]]) -> Row:
    """A shift that was worked as innshift posted it had its paid breaks, which no clock shows."""
    for plan in posted.get((row.person, row.day), ()):
        is_near = max(abs(plan.start - row.start), abs(plan.end - row.end)) <= PUNCH_TOLERANCE_MINUTES
        if is_near and (row.break_minutes or 0) >= (plan.break_minutes or 0):
            return replace(row, name=plan.name)
    return row


def _breaches(record: WorkRecord, names: frozenset[str], span: Horizon) -> Iterator[Found]:
    person = record.person
    for rule in (rule for rule in person.rules if rule.name in names):
        breaches = list(breaches_of(record, rule))
        articles = articles_by_day(record, rule, breaches)
        # A week's breach has the date of its first day, on which a newcomer was not yet employed.
        reach = 7 if CHECKS_BY_RULE[rule.name].scope == "plan" else 1
        for breach in breaches:
            day = breach.day
            if day is None or not breach.listed or breach.is_early_warning:
                continue
            if any(person.on(each).employed for each in range(day, day + reach)):
                yield {
                    "employee_id": plain(person.id),
                    "date": span.date_of(day),
                    "rule": rule.name,
                    "is_hard": rule.weight is None,
                    "amount": float(breach.amount),
                    "detail": breach.detail,
                    "article": articles.get(day),
                }
