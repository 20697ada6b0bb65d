"""What the worked hours cost. People's hours go through the checker's payroll, a whole week at a time."""

import math
from collections import defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from datetime import date, timedelta
from fractions import Fraction
from typing import Any

import polars as pl
from polars import col

from schemas.errors import DataIssue
from schemas.horizon import MINUTES_PER_DAY, Horizon
from schemas.inputs import HotelInputs
from schemas.public_holidays import paid_holidays_of
from schemas.results.records import RECORD_TABLES, TOTAL
from schemas.settings.hotel import HotelSettings
from solvers.actuals.hours import HOURS, roster_rows, week_of, week_runs
from solvers.actuals.work_elsewhere import ALONE, WorkElsewhere
from solvers.checker.earnings import cents, opens_on
from solvers.checker.judge import team_of
from solvers.checker.timesheet import TimesheetDay, timesheet
from solvers.model import Pay, Person, Premium, Workload, plain
from solvers.problems.department import Department
from solvers.problems.department_problems import staff_problem
from solvers.problems.pay_terms import hotel_pay
from solvers.problems.team import staff_rate

Entry = dict[str, Any]  # a row of recorded_hours
DAYS_OFF = RECORD_TABLES["recorded_days_off"]
_COSTS = ("worked_cost", "paid_cost")
_TIME_OFF = ("absence_hours", "unpaid_absence_hours", "unworked_hours")
_PRICES = ("overtime_hours", *_COSTS, "night_hours", "holiday_hours", *_TIME_OFF)
_FACTS = tuple(name for name in HOURS.columns if name not in _PRICES)
# An older week is priced again only if its hours change, so that a pay rise does not rewrite last year.
_OPEN_WEEKS = 5


@dataclass(frozen=True)
class _Earned:
    """What the payroll gives one row of a person's hours."""

    entry: Entry
    terms: Pay
    plain: float  # all pay for the hours but the overtime premium
    for_no_work: float
    overtime: float  # hours
    premium: float  # for each of those


def priced_weeks(
    hours: pl.DataFrame,
    inputs: HotelInputs,
    hotel: HotelSettings,
    as_of: date,
    elsewhere: WorkElsewhere = ALONE,
) -> tuple[pl.DataFrame, pl.DataFrame]:
    """The rows of `hours` in the recent weeks and in those that differ from the record, with their prices.

    With them come those weeks' rows of `recorded_days_off`.
    """
    earlier = HOURS.frame() if inputs.recorded_hours is None else inputs.recorded_hours
    week = week_of(hotel)
    differing = differing_rows(hours, earlier, _FACTS)
    is_open = week.is_in(differing.select(week).to_series().implode()) | (
        week > as_of - timedelta(weeks=_OPEN_WEEKS)
    )
    # A leaver can no longer be priced, and keeps the price that the record has.
    rows = hours.filter(is_open).drop(_PRICES)
    rows = rows.join(earlier.unique(_FACTS), on=_FACTS, how="left", nulls_equal=True, maintain_order="left")
    started = dict(hours.group_by("employee_id").agg(week.min()).iter_rows())
    entries = rows.with_columns(
        week=week, **{name: col(name).cast(pl.Float64) for name in _PRICES}
    ).to_dicts()
    weeks: dict[date, list[Entry]] = defaultdict(list)
    for entry in entries:
        weeks[entry["week"]].append(entry)
    away = elsewhere.of(
        pl.concat([rows["employee_id"], *(() if inputs.staff is None else [inputs.staff["employee_id"]])])
    )
    for entry in away.with_columns(week, is_away=True).iter_rows(named=True):
        if entry["week"] in weeks:
            weeks[entry["week"]].append(entry)
            started[entry["employee_id"]] = min(started.get(entry["employee_id"], date.max), entry["week"])
    off: list[Entry] = []
    for run in week_runs(weeks):
        span = Horizon(run[0] - timedelta(days=1), 7 * len(run), hotel.timezone)
        off += ({"date": span.date_of(day)} for day in range(span.days))  # clears the stored day
        off += _price(
            [entry for first in run for entry in weeks[first]], inputs, hotel, span, started, elsewhere
        )
    prices = {name: pl.Series([entry[name] for entry in entries], dtype=pl.Float64) for name in _PRICES}
    in_cents = (_in_cents(name).over(week, "department", "employee_id") for name in _COSTS)
    days_off = DAYS_OFF.frame(entry for entry in off if entry["date"] <= as_of)
    return HOURS.shaped(rows.with_columns(**prices).with_columns(in_cents)), days_off


def differing_rows(one: pl.DataFrame, other: pl.DataFrame, columns: Sequence[str]) -> pl.DataFrame:
    """The rows of each that the other lacks, as far as these columns tell."""
    pairs = ((one, other), (other, one))
    return pl.concat(rows.join(known, on=columns, how="anti", nulls_equal=True) for rows, known in pairs)


def _in_cents(name: str) -> pl.Expr:
    """Rounds the running total rather than each amount, which keeps the sum to the cent."""
    so_far = col(name).fill_null(0.0).cum_sum().round(2)
    return pl.when(col(name).is_not_null()).then((so_far - so_far.shift(fill_value=0.0)).round(2))


def _price(
    entries: list[Entry],
    inputs: HotelInputs,
    hotel: HotelSettings,
    span: Horizon,
    started: dict[str, date],
    elsewhere: WorkElsewhere,
) -> list[Entry]:
    """Fills in the prices of the worked `entries`, and gives the people's days off.

    `started` is each person's first week on record. An entry with `is_away` is another hotel's. It is here
    to make a person's week whole.
    """
    rota = [entry for entry in entries if not entry["is_worked"]]
    entries = [entry for entry in entries if entry["is_worked"]]
    by_person: dict[str, dict[int, list[Entry]]] = defaultdict(lambda: defaultdict(list))
    days_off: dict[tuple[str, str, int], Entry] = {}
    for entry in entries:
        day = span.day_of(entry["date"])
        if entry["employee_id"] is not None:
            by_person[entry["employee_id"]][day].append(entry)
        elif entry["source"] != TOTAL:
            days_off[entry["department"], entry["role"], day] = entry
            entry.update(overtime_hours=0.0, worked_cost=0.0, paid_cost=None if inputs.staff is None else 0.0)
    on_payroll, named = set(), []
    timed = {
        (entry["employee_id"], entry["date"]) for entry in (*entries, *rota) if entry["start"] is not None
    }
    visitors = {person for each in elsewhere.employers for person in each.people}
    payroll = [*_payroll(_only(inputs, ~col("employee_id").is_in(visitors)), hotel, span, by_person, rota)]
    for each in elsewhere.employers:
        theirs = _only(each.inputs, col("employee_id").is_in(each.people.intersection(by_person)))
        payroll += _payroll(theirs, each.hotel, span, by_person, rota)
    for department, person, days in payroll:
        weeks: dict[date, list[_Earned]] = defaultdict(list)
        who = plain(person.id)
        for pay in days:
            terms = person.on(pay.day)
            if not (terms.employed and terms.pay):
                continue
            when, role, is_known = span.date_of(pay.day), plain(terms.roles[0]), pay.cost is not None
            unworked, time_off = float(pay.cost or 0), _time_off(pay)
            if worked := by_person[who].get(pay.day):
                earned = list(_shared_out(pay, terms.pay, worked, is_timed=(who, when) in timed))
                # Pay for no work stays at home, wherever the person was that day.
                unworked = round(sum(each.for_no_work for each in earned if each.entry.get("is_away")), 2)
                here = [entry for entry in worked if not entry.get("is_away")]
                if who in visitors:
                    earned = [replace(each, for_no_work=0) for each in earned]
                elif here:
                    here[0].update(time_off)
                    time_off = dict.fromkeys(_TIME_OFF, 0.0)
                weeks[worked[0]["week"]] += earned
                on_payroll.add((who, pay.day))
            if who in visitors:
                continue
            day_off = {"date": when, "department": department, "role": role, "employee_id": who, **time_off}
            off = days_off.get((department, role, pay.day))
            if (
                off
                and when >= started.get(who, date.min)
                and (unworked or not worked or any(time_off.values()))
            ):
                off["paid_cost"] = (
                    None if off["paid_cost"] is None or not is_known else off["paid_cost"] + unworked
                )
                if unworked or any(time_off.values()):
                    named.append({**day_off, "paid_cost": cents(Fraction(unworked)) if is_known else None})
            elif time_off["absence_hours"]:
                named.append({**day_off, "unworked_hours": 0.0})
        for week in weeks.values():
            _settle(week)
    common, holidays = hotel_pay(hotel), paid_holidays_of(hotel)
    rates: dict[tuple[str, str | None], float | None] = {}
    for entry in entries:
        is_total = entry["source"] == TOTAL
        if is_total or (
            entry["employee_id"] and (entry["employee_id"], span.day_of(entry["date"])) not in on_payroll
        ):
            job = entry["department"], entry["role"]
            if job not in rates:
                rates[job] = _mean_rate(inputs.staff, hotel, *job)
            _at_mean_rate(entry, rates[job], common, has_staff=inputs.staff is not None)
            if entry["holiday_hours"] is None or is_total:
                entry["holiday_hours"] = entry["hours"] * (entry["date"] in holidays)
    return named


def _time_off(pay: TimesheetDay) -> dict[str, float]:
    minutes = (pay.paid_absence + pay.unpaid_absence, pay.unpaid_absence, pay.unworked)
    return {name: float(each) / 60 for name, each in zip(_TIME_OFF, minutes, strict=True)}


def _only(inputs: HotelInputs, people: pl.Expr) -> HotelInputs:
    return inputs if inputs.staff is None else replace(inputs, staff=inputs.staff.filter(people))


def _payroll(
    inputs: HotelInputs,
    hotel: HotelSettings,
    span: Horizon,
    worked: dict[str, dict[int, list[Entry]]],
    rota: list[Entry],
) -> Iterator[tuple[str, Person, list[TimesheetDay]]]:
    """Each employee's department, terms and daily pay."""
    if inputs.staff is None or not worked:
        return
    names = inputs.staff["department"].unique().sort()
    hotel, holidays = hotel.model_copy(update={"repeating": False}), paid_holidays_of(hotel)
    inputs = replace(inputs, roster=None, hours=None, recorded_hours=None)
    for name in names:
        department = Department.build(inputs, hotel, span, name, Workload(()))
        people = [each.person for each in department.employees]
        entries = (
            entry for person in people for day in worked.get(plain(person.id), {}).values() for entry in day
        )
        duties = department.duties(roster_rows(entries, span, rota))
        for record in team_of(staff_problem(department, people), duties).records.values():
            yield name, record.person, list(timesheet(record, hotel.pay.night_hours, holidays))


def _shared_out(pay: TimesheetDay, terms: Pay, entries: list[Entry], *, is_timed: bool) -> Iterator[_Earned]:
    """A person's day of pay over their rows of that day, each of which gains its night and holiday hours."""
    hours, cost = sum(entry["hours"] for entry in entries), float(pay.cost or 0)
    overtime, extra = float(pay.overtime) / 60, float(pay.overtime_cost or 0) * bool(pay.overtime)
    if terms.is_salaried:
        for_no_work = cost - hours * terms.hourly_rate - float(pay.premium_cost or 0)
    else:
        for_no_work = float(pay.paid_absence + pay.unworked) / 60 * terms.hourly_rate
    terms = terms if pay.cost is not None else replace(terms, is_known=False)
    for entry in entries:
        share = entry["hours"] / hours if hours else 1 / len(entries)
        entry.update(
            dict.fromkeys(_TIME_OFF, 0.0),
            night_hours=float(pay.night) / 60 * share if is_timed else None,
            holiday_hours=float(pay.holiday) / 60 * share,
        )
        plain, premium = (cost - extra - for_no_work) * share, extra / overtime if overtime else 0.0
        yield _Earned(entry, terms, plain, for_no_work * share, overtime * share, premium)


def _settle(week: list[_Earned]) -> None:
    """Prices one person's week. What the hours file states outranks the payroll.

    Stated overtime earns what the payroll pays for the week's overtime, on whichever day the payroll has it.
    """
    overtime = _overtime_hours(week)
    agreed = [min(hours, each.overtime) for hours, each in zip(overtime, week, strict=True)]
    unclaimed = [(each.overtime - hours, each.premium) for hours, each in zip(agreed, week, strict=True)]
    spare_hours, spare_pay = sum(hours for hours, _ in unclaimed), sum(map(math.prod, unclaimed))
    further = sum(overtime) - sum(agreed)
    moved = min(spare_hours / further, 1) if further else 0  # the share of the further hours that it has
    for each, hours, own in zip(week, overtime, agreed, strict=True):
        premium = (1 - moved) * each.terms.hourly_rate * _first_premium(each.terms)
        premium += moved * spare_pay / spare_hours if moved else 0
        cost = each.entry["stated_cost"]
        if cost is None and each.terms.is_known:
            cost = each.plain + own * each.premium + (hours - own) * premium
        paid = cost + each.for_no_work if cost is not None and each.terms.is_known else None
        each.entry.update(overtime_hours=hours, worked_cost=cost, paid_cost=paid)


def _overtime_hours(week: list[_Earned]) -> list[float]:
    """Each row's hours of overtime.

    Rows that state none share what the others leave of the payroll's, so that no hour counts twice.
    """
    stated = [each.entry["stated_overtime_hours"] for each in week]
    silent = sum(each.overtime for each, hours in zip(week, stated, strict=True) if hours is None)
    left = max(sum(each.overtime for each in week) - sum(filter(None, stated)), 0)
    return [
        min(each.overtime * (left / silent if silent else 0), each.entry["hours"]) if hours is None else hours
        for each, hours in zip(week, stated, strict=True)
    ]


def _first_premium(terms: Pay) -> float:
    """The premium of the first tier, for overtime of which only the hours are known."""
    tiers = (*terms.daily_overtime, *terms.weekly_tiers)
    return 0 if terms.is_salaried else tiers[0].premium if tiers else terms.overtime_premium


def _mean_rate(
    staff: pl.DataFrame | None, hotel: HotelSettings, department: str, role: str | None
) -> float | None:
    """With on-costs: the role's mean, else its rate in the settings, else the department's mean."""
    own = None if staff is None else staff.filter(department=department)
    rate = None if own is None else staff_rate(own.filter(col("role").eq_missing(role)), hotel)
    if rate is None and role in hotel.pay.hourly_rates:
        rate = hotel.pay.hourly_rates[role] * hotel.pay.wage_factor
    rate = staff_rate(own, hotel) if rate is None else rate
    return None if rate is None else rate * (1 + hotel.pay.on_costs)


def _at_mean_rate(entry: Entry, rate: float | None, terms: Pay, *, has_staff: bool) -> None:
    """Prices hours at the mean rate: a total's, or those of a person whose terms are not known."""
    is_leaver = has_staff and entry["source"] != TOTAL
    if is_leaver and entry["worked_cost"] is not None:
        return
    overtime, cost = entry["stated_overtime_hours"], entry["stated_cost"]
    if cost is None and rate is not None:
        premium = _premium_all_day(entry["date"], rate, terms)
        regular_rate = rate + premium * terms.overtime_on_premiums
        cost = (rate + premium) * entry["hours"] + regular_rate * (overtime or 0) * _first_premium(terms)
    entry.update(overtime_hours=overtime, worked_cost=cost, paid_cost=cost if is_leaver else None)


def _premium_all_day(day: date, rate: float, terms: Pay) -> float:
    """What an hour of this day earns on top, whenever it is worked."""
    earned = [
        each.share * rate + each.per_hour
        for each in terms.premiums
        if _is_all_day(each) and opens_on(each, day)
    ]
    return max(earned, default=0) if terms.highest_premium_only else sum(earned)


def _is_all_day(premium: Premium) -> bool:
    return (premium.opens, premium.closes) == (0, MINUTES_PER_DAY)


def unpriced_premiums(hours: pl.DataFrame, hotel: HotelSettings, as_of: date) -> list[DataIssue]:
    """A warning, if some pay goes by the time of day, and recent hours have neither times nor a cost."""
    if all(map(_is_all_day, hotel_pay(hotel).premiums)):
        return []
    recent = hours.filter(col("date") > as_of - timedelta(weeks=_OPEN_WEEKS), col("hours") > 0)
    untimed = recent.filter(col("is_worked"), col("stated_cost").is_null()).join(
        recent.drop_nulls("start"), on=["date", "employee_id"], how="anti"
    )
    if untimed.is_empty():
        return []
    problem = (
        f"Nothing says at what times the worked hours of {', '.join(untimed['department'].unique().sort())} "
        "fell, so their cost may lack premiums that go by the clock, such as night pay."
    )
    return [
        DataIssue("warning", problem, "Add a cost column to the hours file, or past shifts to the roster.")
    ]
