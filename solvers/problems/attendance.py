"""What the roster and the requests add to the staff file: working days, absences, and who may have left."""

from collections import defaultdict
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import replace

import polars as pl

from schemas.horizon import Horizon
from schemas.inputs import ABSENCES, HotelInputs
from schemas.results.timeline import WORKED
from schemas.settings.hotel import HotelSettings
from solvers.problems.absences import Absentee, Asked
from solvers.problems.days_solved import staff_days, week_start
from solvers.problems.roster_rows import RosterRows, Row
from solvers.problems.shifts import ShiftMenu
from solvers.problems.team import Member
from solvers.problems.working_week import WorkingWeek, working_week

DORMANT_DAYS = 21
_CALL_IN_HOURS = 8


def with_circumstances(
    members: Sequence[Member],
    inputs: HotelInputs,
    hotel: HotelSettings,
    horizon: Horizon,
    menu: ShiftMenu,
    given: RosterRows,
    repeated: RosterRows,
) -> Iterator[Member]:
    whole_weeks = replace(horizon, days=staff_days(hotel, horizon))
    first_day = week_start(hotel, horizon)
    asked = _asked(inputs.requests, [member.id for member in members], horizon)
    own, usual = _by_person(given.rows), _by_person(repeated.rows)
    idle_since = _idle_since(inputs.roster, given, horizon)
    for member in members:
        rows, away = own[member.id], {row["day"] for row in asked[member.id] if row["kind"] in ABSENCES}
        whole_days = {
            row["day"]
            for row in asked[member.id]
            if row["kind"] in ABSENCES and not (row["start"] is not None or row["shift"])
        }
        pattern = rows or usual[member.id]
        known = (given.days if rows else repeated.days) - whole_days.difference(pattern)
        worked = {day: row.paid_minutes for day, row in pattern.items()}
        week = working_week(member, worked, member.days_employed(known), horizon.first.weekday())
        absentee = Absentee(
            member,
            week,
            usual[member.id] | rows,
            {day for day, row in rows.items() if row.source == WORKED},
            given.days | repeated.days if pattern else (),
            menu,
            whole_weeks,
            first_day,
            hotel.pay.sick_pay_share,
        )
        member = replace(member, person=replace(member.person, requests=absentee.requests(asked[member.id])))
        if len(member.person.terms) > 1:
            member = _with_working_days(member, week, hotel, horizon)
        if idle_since is not None:
            pins = {row["day"] for row in asked[member.id] if row["kind"] == "pin"}
            is_heard_of = any(
                day > idle_since for day in (*rows, *(d for d in away | pins if d < horizon.days))
            )
            if not is_heard_of and member.person.on(idle_since).employed:
                member = _dormant(member)
        yield member


def _asked(requests: pl.DataFrame | None, people: list[str], horizon: Horizon) -> dict[str, list[Asked]]:
    asked = defaultdict(list)
    if requests is not None:
        own = requests.filter(pl.col("employee_id").is_in(people)).sort("date", maintain_order=True)
        for row in own.with_columns(day=(pl.col("date") - horizon.first).dt.total_days()).iter_rows(
            named=True
        ):
            asked[row["employee_id"]].append(row)
    return asked


def _by_person(rows: Iterable[Row]) -> dict[str, dict[int, Row]]:
    found: dict[str, dict[int, Row]] = defaultdict(dict)
    for row in rows:
        found[row.person].setdefault(row.day, row)
    return found


def _with_working_days(member: Member, week: WorkingWeek, hotel: HotelSettings, horizon: Horizon) -> Member:
    """The person with their working days in their pay terms.

    Where terms change, a week's contract and the person's mean rate go by their working days.
    """
    terms = tuple(
        replace(each, pay=each.pay and replace(each.pay, working_days=week.days))
        for each in member.person.terms
    )
    employed = member.days_employed(range(horizon.days))
    days = [day for day in employed if day % 7 in week.days] or employed
    rates = [pay.hourly_rate for day in days if (pay := member.person.on(day).pay) and pay.is_known]
    rate = member.rate
    if rate is not None and len(set(rates)) > 1:
        rate = sum(rates) / len(rates) / (1 + hotel.pay.on_costs)
    return replace(member, person=replace(member.person, terms=terms), rate=rate)


def _idle_since(roster: pl.DataFrame | None, given: RosterRows, horizon: Horizon) -> int | None:
    """The day after which no shift means none for weeks. None if the roster does not reach so far back."""
    last = max((row.day for row in given.rows if row.day < 0), default=None)
    if roster is None or last is None:
        return None
    reaches = roster.select((pl.col("date") <= horizon.date_of(last - DORMANT_DAYS)).any()).item()
    return last - DORMANT_DAYS if reaches else None


def _dormant(member: Member) -> Member:
    """The person, marked as one who may have left.

    Someone with contract hours is paid anyway. Anyone else is the last to be called in.
    """
    pay = member.person.on(0).pay
    price = _CALL_IN_HOURS * pay.hourly_rate if pay and not pay.contract_minutes else 0.0
    return replace(member, person=replace(member.person, call_in_price=price), is_dormant=True)
