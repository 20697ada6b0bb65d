"""Columns of dates, times and numbers. What one cell leaves open, the rest of the file settles."""

import re
from collections.abc import Iterable, Mapping, Sequence
from concurrent.futures import ThreadPoolExecutor
from contextlib import suppress
from functools import partial

import polars as pl

from schemas.horizon import MINUTES_PER_DAY
from schemas.zones import wall_clock
from warehouse.readers.cells.dates import SERIAL_WITH_TIME, TIME_AFTER_DATE, DateOrder, DateReading, read_date
from warehouse.readers.cells.error import CellError
from warehouse.readers.cells.numbers import NumberReading, read_number
from warehouse.readers.cells.times import (
    are_day_fractions,
    bare_length,
    break_unit,
    read_break,
    read_clock_length,
    read_time,
    unit_in,
)
from warehouse.readers.formats.limits import FIRST_YEAR, FIRST_YEAR_OF_STAFF, SPAN_YEARS
from warehouse.readers.tables.rows import Origin, Rows, spread

_ZONED = r"^(\d{4}-\d\d-\d\d)[T ](\d\d:\d\d)(?::\d\d(?:\.\d+)?)? ?(Z|UTC|[-+]\d\d(?::?\d\d)?)$"
# What systems write where there is no date.
NO_DATE = (
    r"(?i)^(0|none|na|0000-00-00|0001-01-01|1899-12-3[01]|1900-01-0[01]|1970-01-01|0[01].0[01].1900"
    r"|(9999|4712|2999).?12.?31|(31.12|12.31).(9999|4712|2999))$"
)
_LARGE_UNIT_CURRENCIES = {"JPY", "KRW", "IDR", "VND", "HUF", "CLP", "COP", "ISK", "PYG", "¥", "₩", "₫", "円"}


def _local(rows: Rows, texts: pl.Series, *, midnight_is_a_date: bool) -> pl.Series:
    """Instants that carry a zone, rewritten in the hotel's wall-clock time."""
    if not texts.str.contains(_ZONED).any():
        return texts
    parts = _stamp_parts(texts)
    if midnight_is_a_date and (parts["clock"] == "00:00").all():
        return parts["day"].fill_null(texts).alias(texts.name)
    local = wall_clock(parts["instant"], rows.origin.hotel.timezone).dt.to_string("%F %R")
    return local.fill_null(texts).alias(texts.name)


def _stamp_parts(texts: pl.Series) -> pl.DataFrame:
    parts = texts.str.extract_groups(_ZONED).struct.unnest().rename({"1": "day", "2": "clock", "3": "zone"})
    zone = pl.col("zone").str.replace("Z|UTC", "+00")
    instant = pl.concat_str("day", "clock", zone, separator=" ").str.to_datetime("%F %R %#z", strict=False)
    return parts.with_columns(instant=instant)


def utc_offsets(rows: Rows, column: str) -> pl.Series:
    """The minutes by which the hotel's clocks were ahead of UTC at each stamp. Null for a plain time."""
    texts = rows.text(column)
    if not texts.str.contains(_ZONED).any():
        return spread(texts, {}, pl.Int32)
    instants = _stamp_parts(texts)["instant"]
    ahead = wall_clock(instants, rows.origin.hotel.timezone) - wall_clock(instants, "UTC")
    return ahead.dt.total_minutes().cast(pl.Int32)


def _without_times(rows: Rows, texts: pl.Series, is_optional: bool) -> tuple[pl.Series, pl.Series]:
    """The date that each cell names, still as text; and the distinct ones."""
    if texts.str.contains(":", literal=True).any() and not texts.str.contains(_ZONED).any():
        # Without their minutes and seconds, a million timestamps are few.
        hours, rest = texts.str.splitn(":", 2).struct.unnest()
        texts = (hours + ":00").zip_with(rest.is_not_null(), texts)
    distinct = texts.unique(maintain_order=True)
    bare = _local(rows, distinct, midnight_is_a_date=True).str.replace(TIME_AFTER_DATE, "")
    bare = bare.str.replace(SERIAL_WITH_TIME, "${1}")
    if is_optional:
        bare = bare.set(bare.str.contains(NO_DATE).fill_null(False), None)
    days = texts if bare.equals(distinct) else texts.replace(distinct, bare)
    return days, bare.drop_nulls().unique(maintain_order=True)


def dates(rows: Rows, required: Sequence[str], optional: Sequence[str] = ()) -> dict[str, pl.Series]:
    """All of a file's date columns at once, since they share their order of day and month."""
    is_staff = rows.origin.kind == "staff"
    read = partial(read_date, first_year=FIRST_YEAR_OF_STAFF if is_staff else FIRST_YEAR)
    days: dict[str, pl.Series] = {}
    readings: dict[str, dict[str, DateReading]] = {}
    columns = {column: rows.text(column, required=column in required) for column in (*required, *optional)}
    with ThreadPoolExecutor(2) as helpers:
        bare = helpers.map(lambda column: _without_times(rows, columns[column], column in optional), columns)
        for column, (texts, distinct) in zip(columns, bare, strict=True):
            days[column] = texts
            readings[column] = rows.read_distinct(column, texts, read, distinct)
    every = {text: reading for found in readings.values() for text, reading in found.items()}
    every |= _readings_elsewhere(rows, columns)
    order = DateOrder(every.values(), rows.origin.settings.day_first, rows.layout.day_first_with)
    unsettled: list[tuple[str, int, str]] = []
    for column, found in readings.items():
        texts = days[column]
        settled = rows.read_distinct(column, texts, lambda text: order.settle(every[text]), found)
        days[column] = spread(texts, settled, pl.Date)
        if text := next((text for text, day in settled.items() if day is None), None):
            unsettled.append((text, rows.cells["row"].filter(texts == text)[0], rows.header(column)))
    if unsettled:
        note_open_date_order(rows.origin, order, every, *unsettled[0])
    if not is_staff:
        _check_span(rows, required[0] if required else optional[0], days)
    return days


def _readings_elsewhere(rows: Rows, columns: Iterable[str]) -> dict[str, DateReading]:
    found = {}
    for text in (text for column in columns for text in rows.telling_cells.get(column, ())):
        with suppress(CellError):
            found[text] = read_date(text)
    return found


def note_open_date_order(
    origin: Origin, order: DateOrder, readings: Mapping[str, DateReading], text: str, row: int, column: str
) -> None:
    problem = "No date in the file shows whether the day or the month comes first."
    if order.is_mixed(readings[text]):
        proofs = {reading.proves_day_first: example for example, reading in reversed(list(readings.items()))}
        problem = f"Some dates have the day first ({proofs[True]}) and some the month ({proofs[False]})."
        origin.note("error", problem, "Write them all as 2026-01-31.", row, column, text)
        return
    advice = "Write dates as 2026-01-31, or set day_first to true or false:"
    origin.note("error", problem, advice + origin.setting("day_first = true"), row, column, text)


def _check_span(rows: Rows, column: str, days: Mapping[str, pl.Series]) -> None:
    numbers = days[column].cast(pl.Int32)
    ends = pl.DataFrame({"day": numbers}).select(
        first=pl.col("day").min(), middle=pl.col("day").median(), last=pl.col("day").max()
    )
    first, middle, last = ends.row(0)
    if first is not None and last - first > SPAN_YEARS * 366:
        stray = first if middle - first > last - middle else last
        problem = f"The file's dates span more than the limit of {SPAN_YEARS} years."
        rows.flag(column, numbers == stray, problem, "Check the year, or export a shorter period.")


def times(rows: Rows, is_required: Mapping[str, bool]) -> dict[str, pl.Series]:
    """These columns as minutes after midnight, from 0 to 1,440. Together they show how times are written."""
    texts = {
        name: _local(rows, rows.text(name, required=required), midnight_is_a_date=False)
        for name, required in is_required.items()
    }
    if not texts:
        return {}
    read = partial(
        read_time, day_fractions=are_day_fractions(pl.concat(texts.values()).drop_nulls().unique())
    )
    return {
        name: spread(text, rows.read_distinct(name, text, read), pl.Int32) for name, text in texts.items()
    }


def next_passing(start: pl.Expr, end: pl.Expr) -> pl.Expr:
    """An end that is no later than its start is on the next day."""
    return start + (end - start - 1) % MINUTES_PER_DAY + 1


def counts(rows: Rows, column: str, *, required: bool = False) -> pl.Series:
    def read(text: str) -> int:
        reading = read_number(text)
        if reading.currency or not (whole := [value for value in reading.values if value.is_integer()]):
            raise CellError("This is not a whole number.", "Correct it.")
        # 1.000 is a thousand beside a plain 950, and one where every cell has three decimals.
        return int(whole[0] if is_padded else whole[-1])

    is_padded = rows.text(column).unique().str.contains(r"[.,]000$").all()
    return rows.parsed(column, read, pl.Int32, required=required)


def amounts(rows: Rows, column: str, *, unit_minutes: int | None = None) -> pl.Series:
    """A figure too small to have thousands. `unit_minutes` makes it a length, such as `37:30`."""

    def read(text: str) -> float:
        if unit_minutes and (minutes := read_clock_length(text)) is not None:
            return minutes / unit_minutes
        reading = read_number(text)
        if reading.currency or (reading.unit and not unit_minutes):
            raise CellError("This is not a plain number.", "Remove the sign or unit.")
        value = reading.values[0]
        if not unit_minutes:
            return value
        written_in = _unit_of(rows, column, reading) or unit_minutes
        if written_in <= 1 and value != reading.values[-1]:
            value = _settled(rows, reading, _shown_marks(rows, [column]))
        return value * (written_in / unit_minutes)

    return rows.parsed(column, read, pl.Float64)


def _unit_of(rows: Rows, column: str, reading: NumberReading) -> float | None:
    """The minutes in the unit that the cell names, or else its header."""
    return 1 if reading.unit.startswith("m") else 60 if reading.unit else unit_in(rows.header(column))


def breaks(rows: Rows, column: str) -> pl.Series:
    """Minutes. Bare numbers are in the unit that the header names, or else that their size shows."""
    texts = rows.text(column)
    lengths = {text: length for text in texts.drop_nulls().unique() if (length := bare_length(text))}
    named, shown = unit_in(rows.header(column)), break_unit(max(lengths.values(), default=0))
    # A clock may record a break of a minute or two, but not as 1.0, nor as every break that was taken.
    bare = texts.filter(texts.is_in(list(lengths)))
    if named == 1 and shown == 60 and (len(bare) > 2 or bare.str.contains("[.,]").any()):
        problem = "The header says minutes, but every break is as short as if it were in hours."
        advice = "Give them in minutes, or head the column Break (hours)."
        rows.origin.note("error", problem, advice, column=rows.header(column), value=bare[0])
        named = 60
    unit = shown if shown == MINUTES_PER_DAY else named or shown
    return rows.parsed(column, partial(read_break, unit=unit), pl.Int32)


def hours(rows: Rows, column: str) -> pl.Series:
    """A total of hours, which may be written as `37:30` and may run to thousands."""
    marks = _shown_marks(rows, [column])

    def read(text: str) -> float:
        if (minutes := read_clock_length(text)) is not None:
            return minutes / 60
        reading = read_number(text)
        if reading.currency:
            raise CellError("This is not a number of hours.", "Remove the sign.")
        return _settled(rows, reading, marks) / (60 / (_unit_of(rows, column, reading) or 60))

    return rows.parsed(column, read, pl.Float64)


def money(rows: Rows, column: str, *, beside: Sequence[str], is_large: bool = False) -> pl.Series:
    """Amounts in the hotel's currency. The columns `beside` it help to show the decimal mark.

    An amount that `is_large`, such as a salary, has a thousands mark in `52,000`.
    """
    marks = _shown_marks(rows, [column]) or _shown_marks(rows, beside)

    def read(text: str) -> float | None:
        if text.lower() in ("na", "none"):
            return None
        reading = read_number(text)
        return reading.values[-1] if is_large else _settled(rows, reading, marks)

    values = rows.parsed(column, read, pl.Float64)
    signs = rows.text(column).str.extract(r"([€£]|\b[A-Z]{3}\b)").replace({"€": "EUR", "£": "GBP"})
    currency = rows.origin.hotel.currency
    problem = f"This is in another currency than the hotel's, and is counted as {currency}."
    rows.flag(
        column, (signs != currency) & values.is_not_null(), problem, "Set the hotel's currency.", "warning", 1
    )
    return values


def _shown_marks(rows: Rows, columns: Sequence[str]) -> set[bool]:
    """True if some number can only have a decimal comma; False if some can only have a point."""
    marks = set()
    for column in columns:
        for text in (*rows.text(column).drop_nulls().unique(), *rows.telling_cells.get(column, ())):
            if re.search("[.,]", text):
                with suppress(CellError):
                    marks.add(read_number(text).proves_comma)
    return {mark for mark in marks if mark is not None}


def _settled(rows: Rows, reading: NumberReading, marks: set[bool]) -> float:
    point, comma = reading.with_point, reading.with_comma
    if point is None or comma is None or point == comma:
        return point or comma or 0.0
    is_comma = rows.origin.settings.decimal_comma
    if is_comma is None and len(marks) == 1:
        is_comma = True in marks
    if is_comma is not None:
        return comma if is_comma else point
    if reading.currency in _LARGE_UNIT_CURRENCIES or rows.origin.hotel.currency in _LARGE_UNIT_CURRENCIES:
        return max(point, comma, key=abs)
    if not marks and rows.writes_decimal_point and abs(point) < abs(comma):
        return point
    raise CellError(
        "The mark could be a decimal mark or a thousands mark.",
        "Set decimal_comma to true or false:" + rows.origin.setting("decimal_comma = true"),
    )
