"""Tell a rota with days across the top from a list, and give its rows of text."""

import re
from collections.abc import Mapping, Sequence
from itertools import groupby, pairwise

import polars as pl

from schemas.settings.files import FileSettings
from warehouse.readers.cells.calendar_words import is_weekday, weekdays_in_row
from warehouse.readers.formats import limits
from warehouse.readers.formats.sheet import Sheet
from warehouse.readers.layouts.catalogue import HOTEL_HEADERS
from warehouse.readers.rota.dates import date_cells, is_full_date
from warehouse.readers.tables.body import cleaned
from warehouse.readers.words import fold, is_total

Lines = dict[int, list[str]]  # by row, as a spreadsheet numbers them

_ROTA_CELLS = 2_000_000
_FEWEST_DAY_NUMBERS = 7
_DAY_NUMBER = re.compile(
    r"(?:(?P<before>[^\W\d]+(?:-feira)?)\.?,?\s*)?(?P<day>\d\d?)(?:st|nd|rd|th|\.)?(?:\s+\(?(?P<after>[^\W\d]+)\.?\)?)?"
)


def rota_cells(sheet: Sheet, settings: FileSettings) -> tuple[pl.DataFrame, str | None] | None:
    """Frames of `row`, `hotel` and text, and the header of the hotel's column. None if this is no rota."""
    head = sheet.head
    if not any(weekday_cells(row) or day_number_cells(row) for row in head):
        first = next((place for place, row in enumerate(head) if date_cells(row)), len(head))
        below = [row for row in head[first:] if any(row)]
        # In a list of stays or shifts, it is the rows that have the dates.
        if not below or 2 * sum(any(map(is_full_date, row[1:])) for row in below) > len(below):
            return None
    lines = _lines(sheet)
    names = [str(place) for place in range(max(map(len, head)))]
    cells = pl.DataFrame(list(lines.values()), schema=dict.fromkeys(names, pl.String), orient="row")
    place, header = _hotel_column(head, settings)
    hotels = [
        # Titles, headers, banners and totals are every hotel's.
        line[place] if place is not None and len(set(line) - {""}) > 1 and not _is_top(line, header) else ""
        for line in lines.values()
    ]
    rows = pl.Series(list(lines), dtype=pl.Int32)
    return cells.with_columns(row=rows, hotel=pl.Series(hotels, dtype=pl.String).replace("", None)), header


def lines_of(cells: pl.DataFrame) -> Lines:
    return {row: line for row, *line in cells.select("row", pl.exclude("row")).iter_rows()}


def _is_top(line: Sequence[str], hotel_header: str | None) -> bool:
    return (
        hotel_header in line
        or any(map(is_total, line[:3]))
        or bool(weekday_cells(line) or day_number_cells(line))
    )


def _hotel_column(head: Sequence[Sequence[str]], settings: FileSettings) -> tuple[int | None, str | None]:
    wanted = set(map(fold, settings.headers.get("hotel", HOTEL_HEADERS))) - {"", *map(fold, settings.ignore)}
    tops = (
        place
        for place, row in enumerate(head)
        if date_cells(row) or weekday_cells(row) or day_number_cells(row)
    )
    top = next(tops, 0)
    # "Hotel: Alder House" in a title is no column.
    for row in [
        *head[top : top + 2],
        *(row for row in head[max(top - 1, 0) : top] if sum(map(bool, row)) > 2),
    ]:
        for place, cell in enumerate(row):
            if fold(cell) in wanted:
                return place, cell
    return None, None


def _lines(sheet: Sheet) -> Lines:
    """Every row that has text, with each merged cell's text repeated across it."""
    lines: Lines = {}
    width = max(map(len, sheet.head))
    if sheet.is_header_apart:
        lines[0] = list(sheet.head[0])
    for block in sheet.blocks(0, width):
        limits.refuse_above((len(lines) + block.height) * width, _ROTA_CELLS, "cells in a rota")
        texts = block.select("row", cleaned(pl.exclude("row", "overflows")).fill_null(""))
        lines |= {row: cells for row, *cells in texts.iter_rows()}
    for top, left, bottom, right in sheet.merges:
        if top + 1 in lines and 0 <= left < width:
            for row in range(top + 1, min(bottom + 1, len(lines)) + 1):
                lines[row][left : right + 1] = [lines[top + 1][left]] * (min(right + 1, width) - left)
    return {row: line for row, line in lines.items() if any(line)}


def weekday_cells(line: Sequence[str]) -> dict[int, int]:
    """The weekdays by column if this row is a header of them, and otherwise nothing."""
    named = [place for place, cell in enumerate(line) if place and is_weekday(cell)]
    runs = groupby(range(1, len(line)), lambda place: len(line[place]) <= 3 and line[place].isalpha())
    initials = max((list(places) for is_short, places in runs if is_short), key=len, default=[])
    # A label beside the days, such as Sex or ID, may pass for one of them.
    for places in (named, initials, named[1:], initials[1:]):
        days = weekdays_in_row([line[place] for place in places]) if len(places) > 2 else None
        if days and len(set(days)) > 2 and sum((b - a) % 7 > 1 for a, b in pairwise(days)) * 3 < len(days):
            return dict(zip(places, days, strict=True))
    return {}


def day_number_cells(line: Sequence[str]) -> dict[int, int]:
    """The days of the month by column, if this row counts through them: `1`, `2`, or `Mon 2`, `Tue 3`."""
    runs: list[dict[int, int]] = []
    for place, cell in enumerate(line):
        found = _DAY_NUMBER.fullmatch(cell) if place else None
        if found is None or not 1 <= (day := int(found["day"])) <= 31:
            continue
        last = next(reversed(runs[-1].values())) if runs else None
        if last is None or not (day in (last, last + 1) or (day == 1 and last >= 28)):
            runs.append({})
        runs[-1][place] = day
    days = max(runs, key=lambda run: len(set(run.values())), default={})
    if len(set(days.values())) < _FEWEST_DAY_NUMBERS:
        return {}
    is_bare = not any(_word_in(line[place]) for place in days)
    return days if is_bare or weekdays_within(line, days) else {}


def weekdays_within(line: Sequence[str], days: Mapping[int, int]) -> dict[int, int]:
    """The weekdays that stand in the same cells as the days of the month."""
    weekdays = weekdays_in_row([_word_in(line[place]) for place in days]) or []
    return dict(zip(days, weekdays, strict=True)) if len(set(weekdays)) > 2 else {}


def _word_in(cell: str) -> str:
    found = _DAY_NUMBER.fullmatch(cell)
    return (found and (found["before"] or found["after"])) or ""
