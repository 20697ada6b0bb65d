"""When each row of the staff files holds. A person's rows become periods that follow one another."""

from collections.abc import Iterator, Sequence
from datetime import date, timedelta
from typing import Any

import polars as pl
from polars import col

from schemas.errors import DataIssue
from schemas.settings.hotel import HotelSettings
from warehouse.readers.drops import Drop
from warehouse.readers.merging.file_order import dates_in_names
from warehouse.readers.merging.overlap import merge
from warehouse.readers.names.people import People

Row = dict[str, Any]

_DAY = timedelta(days=1)
_PAY = ("hourly_rate", "annual_salary")


def merge_staff(drops: Sequence[Drop], hotel: HotelSettings, issues: list[DataIssue]) -> pl.DataFrame | None:
    """A file that is dated ahead holds from its date. Any other replaces the older ones at once."""
    first_day = hotel.as_of + _DAY if hotel.as_of else date.max
    dated = dates_in_names(drops, hotel.files.staff.day_first)
    ahead = {place: day for place, day in dated.items() if day > first_day}
    if drops and len(ahead) == len(drops):
        problem = f"The file is dated {ahead.pop(0)}, but it is the oldest, so it holds from {first_day} too."
        advice = "If the team or its pay was different then, add a staff file of that time."
        issues.append(DataIssue("warning", problem, advice, drops[0].source.name))
    known = [drop for place, drop in enumerate(drops) if place not in ahead]
    staff = _merged(known, issues)
    if staff is None:
        return None
    periods = list(_periods(staff, first_day, issues))
    for place, day in ahead.items():
        known.append(drops[place])
        if (then := _merged(known, [])) is not None:
            staff = then
            periods = _taking_over(periods, list(_periods(then, day, issues)), day)
    return pl.DataFrame(periods, schema=staff.schema).with_columns(
        col("name", "birth_date").forward_fill().backward_fill().over("employee_id")
    )


def _merged(drops: Sequence[Drop], issues: list[DataIssue]) -> pl.DataFrame | None:
    """The newest rows of each person. Where those all have a `valid_from`, older files hold until then."""
    if (staff := merge("staff", drops, People(None), issues)) is None:
        return None
    holds_from = col("valid_from").fill_null(date.min)
    for drop in reversed(drops[:-1]):
        firsts = staff.group_by("employee_id").agg(replaced_on=holds_from.min())
        earlier = drop.table.join(firsts, on="employee_id").filter(holds_from < col("replaced_on"))
        staff = pl.concat([staff, earlier.drop("replaced_on")], how="diagonal")
    return staff


def _periods(staff: pl.DataFrame, first_day: date, issues: list[DataIssue]) -> Iterator[Row]:
    """Rows whose dates do not tell them apart are left overlapping, for validation to report."""
    people: dict[str, list[Row]] = {}
    for row in staff.iter_rows(named=True):
        people.setdefault(row["employee_id"], []).append(row)
    for rows in people.values():
        first, *later = sorted(rows, key=_begins)
        if first["valid_from"] and first["valid_from"] > first_day and not first["start_date"]:
            problem = f"No row says what holds for {first['employee_id']} before {first['valid_from']}."
            advice = "This one is used. Add the earlier row, or a start_date if they are new."
            issues.append(DataIssue("warning", problem, advice, first["file"], first["row"], "valid_from"))
        earlier = first
        for row in later:
            begins, ends = _begins(row), earlier["end_date"]
            if row["valid_from"] and begins > _begins(earlier):
                row = _changed(earlier, row)
                earlier["end_date"] = min(ends or date.max, begins - _DAY)
            yield earlier
            earlier = row
        yield earlier


def _begins(row: Row) -> date:
    return max(row["valid_from"] or date.min, row["start_date"] or date.min)


def _changed(earlier: Row, row: Row) -> Row:
    """A change of terms keeps the pay, hours and leaving date that it does not give."""
    row = {**row, "start_date": _begins(row)}
    if all(row[column] is None for column in _PAY):
        row |= {column: earlier[column] for column in _PAY}
    if row["lacks_hours"] and row["contract"] == earlier["contract"]:
        row |= {column: earlier[column] for column in ("contract_hours", "lacks_hours")}
    if not row["end_date"] and (earlier["end_date"] or date.min) >= row["start_date"]:
        row["end_date"] = earlier["end_date"]
    return row


def _taking_over(older: list[Row], newer: list[Row], day: date) -> list[Row]:
    """The older periods up to `day`, and the newer from then on.

    A starting or leaving date is a fact of its own day, so it holds even if that is before `day`.
    """
    known = {row["employee_id"] for row in older}
    last_days: dict[str, date] = {}
    for row in newer:
        last_days[row["employee_id"]] = row["end_date"] or date.max
    periods = [
        {**row, "end_date": min(row["end_date"] or day, day - _DAY, last_days.get(row["employee_id"], day))}
        for row in older
    ]
    for row in newer:
        is_starter = row["start_date"] and row["employee_id"] not in known
        periods.append(row if is_starter else {**row, "start_date": max(row["start_date"] or day, day)})
    return [row for row in periods if (row["start_date"] or date.min) <= (row["end_date"] or date.max)]
