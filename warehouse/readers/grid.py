"""A rota with names down the side and dates across the top. Weeks may stand one below another."""

import re
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from datetime import date
from itertools import pairwise
from typing import Any

import polars as pl

from schemas.inputs import INPUT_COLUMNS
from warehouse.readers import limits
from warehouse.readers.body import cleaned
from warehouse.readers.cells.error import CellError
from warehouse.readers.cells.rota import RotaDay, RotaShift, UnknownCodeError, read_rota_cell
from warehouse.readers.formats.sheet import Sheet
from warehouse.readers.grid_dates import (
    column_letters,
    date_cells,
    date_weekdays,
    is_full_date,
    is_weekday,
    settle_dates,
)
from warehouse.readers.kinds.context import Context
from warehouse.readers.kinds.roster import with_known_roles
from warehouse.readers.people import People
from warehouse.readers.rows import GUARDED_ID, Origin
from warehouse.readers.words import fold, is_total, listed, toml_list

_ID_HEADERS = {"employeeid", "id", "staffid", "payrollid", "employeeno", "employeenumber", "staffno", "empid"}
_NAME_HEADERS = {"name", "names", "employee", "employeename", "staff", "staffname", "fullname", "teammember"}
_DAY_HEADERS = {"in", "out", "start", "end", "finish", "from", "to", "am", "pm"}
_KEY_TITLES = {"key", "legend"}
_LONGEST_CODE = 3
_ROTA_CELLS = 2_000_000

Lines = dict[int, list[str]]  # by row, as a spreadsheet numbers them


def read_grid(sheet: Sheet, origin: Origin, context: Context) -> pl.DataFrame | None:
    """The roster table, with an `absence` for each day without a shift. None if this is no rota."""
    if not any(date_cells(row) or sum(map(is_weekday, row)) > 2 for row in sheet.head):
        return None
    issues_before = len(origin.issues)
    lines = _lines(sheet)
    date_weekdays(lines)
    headers = {row: cells for row, line in lines.items() if (cells := date_cells(line))}
    # In a list of stays or shifts, it is the rows that have the dates.
    below = [line for row, line in lines.items() if headers and row >= min(headers)]
    if not below or 2 * sum(any(map(is_full_date, line[1:])) for line in below) > len(below):
        return None
    for row, cells in headers.items():  # weekdays in a row of their own help to settle the dates
        for beside in (lines.get(row - 1), lines.get(row + 1)):
            if beside and all(is_weekday(beside[place]) for place in cells):
                cells |= {
                    p: f"{beside[p]} {text}" for p, text in cells.items() if not re.search(r"[^\W\d]|:", text)
                }
    titles = [cell for row, line in lines.items() if row < min(headers, default=0) for cell in line]
    days = settle_dates(headers, " ".join([*titles, origin.file]), origin)
    reader = _Reader(origin, context)
    block: _Block | None = None
    records: list[dict[str, Any]] = []
    for row, line in lines.items():
        if row in headers:
            block = _Block.under(row, lines, headers[row], days[row], origin, context.people)
        elif block is not None:
            records.extend(reader.records(row, line, block))
    reader.report_unknown_codes()
    if not records and all(issue.severity == "warning" for issue in origin.issues[issues_before:]):
        del origin.issues[issues_before:]
        return None
    if sheet.merges is None and reader.blank_after_leave:
        problem = "A blank day after leave counts as a day off: merged cells cannot be seen in an xls file."
        origin.note(
            "warning", problem, "If the leave goes on, save the rota as xlsx.", reader.blank_after_leave
        )
    table = pl.DataFrame(records, schema={**INPUT_COLUMNS["roster"], "absence": pl.String()})
    return with_known_roles(table.with_columns(file=pl.lit(origin.file)), origin, context)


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
    for top, left, bottom, right in sheet.merges or ():
        if top + 1 in lines and 0 <= left < width:
            for row in range(top + 1, min(bottom + 1, len(lines)) + 1):
                lines[row][left : right + 1] = [lines[top + 1][left]] * (min(right + 1, width) - left)
    return {row: line for row, line in lines.items() if any(line)}


@dataclass(frozen=True)
class _Block:
    """Where things are in the rows under one header."""

    id_column: int | None
    name_column: int | None
    first_day_column: int
    day_columns: Mapping[date, Sequence[int]]

    @classmethod
    def under(
        cls,
        row: int,
        lines: Lines,
        dated: Mapping[int, str],
        days: Mapping[int, date],
        origin: Origin,
        people: People,
    ) -> "_Block":
        header, first = lines[row], min(dated)
        own = {column: fold(title) for column, title in origin.settings.columns.items()}

        def labelled(column: str, usual: set[str]) -> int | None:
            near = (lines[number][:first] for number in (row, row + 1, row - 1) if number in lines)
            wanted = {own[column]} if column in own else usual
            return next(
                (p for labels in near for p, label in enumerate(labels) if fold(label) in wanted), None
            )

        id_column, name_column = labelled("employee_id", _ID_HEADERS), labelled("name", _NAME_HEADERS)
        if id_column is None and name_column is None:
            below = [line for number, line in lines.items() if number > row]
            filled = [place for place in range(first) if any(line[place] for line in below)]
            name_column = max(
                filled, key=lambda place: sum(people.has(line[place]) for line in below), default=0
            )
        # A day may take two columns, for its start and end or for the halves of a split shift.
        places = sorted(dated)
        span = min([2, *(after - before for before, after in pairwise(places))])
        columns: dict[date, list[int]] = {}
        for place, day in days.items():
            if day in columns and place - 1 not in columns[day]:
                origin.note(
                    "error",
                    "The date is in the header twice.",
                    "Correct it.",
                    row,
                    column_letters(place),
                    str(day),
                )
                continue
            spare = [p for p in range(place + 1, min(place + span, len(header))) if not header[p]]
            columns.setdefault(day, []).extend([place, *spare])
        return cls(id_column, name_column, first, columns)


@dataclass
class _Reader:
    origin: Origin
    context: Context
    blank_after_leave: int | None = None
    _unknown: dict[str, tuple[int, str]] = field(default_factory=dict)
    _named: dict[str | None, dict[str, RotaDay]] = field(default_factory=dict)

    def records(self, row: int, line: list[str], block: _Block) -> Iterator[dict[str, Any]]:
        cells = {day: _joined([line[place] for place in places]) for day, places in block.day_columns.items()}
        employee_id = self._employee(row, line, block, [cell for cell in cells.values() if cell])
        if employee_id is None:
            return
        named = self._codes(self.context.people.department_of.get(employee_id))
        was_leave = False
        for day, cell in cells.items():
            column = column_letters(block.day_columns[day][0])
            try:
                entry = read_rota_cell(cell, named)
            except UnknownCodeError:
                self._unknown.setdefault(" ".join(cell.split())[:60], (row, column))
                continue
            except CellError as error:
                self.origin.note("error", error.problem, error.advice, row, column, cell[:60])
                continue
            if was_leave and not cell:
                self.blank_after_leave = self.blank_after_leave or row
            was_leave = entry.absence == "leave"
            place = {"employee_id": employee_id, "date": day, "row": row}
            if entry.absence:
                yield {**place, "absence": entry.absence}
            for shift in entry.shifts:
                times = {"start": shift.start, "end": shift.end, "break_minutes": shift.break_minutes}
                yield {**place, **times, "role": shift.role}

    def _employee(self, row: int, line: list[str], block: _Block, cells: list[str]) -> str | None:
        """None for a banner, a total, or a row in error."""
        people = self.context.people
        given_id, name = (
            "" if place is None else line[place] for place in (block.id_column, block.name_column)
        )
        given_id = re.sub(GUARDED_ID, r"\1\2\3", given_id)
        fault = CellError("The row has shifts but no name.", "Say whose they are.")
        employee_id = None
        try:
            employee_id = people.with_id(given_id) if given_id else people.with_name(name) if name else None
        except CellError as error:
            fault = error
        if employee_id in people.department_of:
            return employee_id
        if not self._is_a_person(row, line[: block.first_day_column], cells):
            return None
        if employee_id is None:
            column = column_letters(block.name_column or block.id_column or 0)
            self.origin.note("error", fault.problem, fault.advice, row, column, name or None)
        return employee_id

    def _is_a_person(self, row: int, labels: list[str], cells: list[str]) -> bool:
        """Judge a row that names nobody on the staff: it may be a banner, a count, a key or a remark."""
        named = self._codes(None)
        words = [cell for cell in cells if cell not in labels and not is_weekday(cell)]
        is_heading = any(fold(label) in _ID_HEADERS | _NAME_HEADERS or is_total(label) for label in labels)
        is_key = any(
            label and (fold(label) in _KEY_TITLES or _is_rota_cell(label, named)) for label in labels
        )
        if is_heading or is_key:
            return False
        if any(_is_rota_cell(cell, named) for cell in words):
            return True
        words = [cell for cell in words if re.search(r"[^\W\d]", cell) and fold(cell) not in _DAY_HEADERS]
        if words and any(labels) and all(len(cell) <= _LONGEST_CODE for cell in words):
            return True
        if words:
            problem = "The row names nobody on the staff and has no shifts, so it is left out."
            self.origin.note("warning", problem, "If it is a person's, check the name.", row)
        return False

    def _codes(self, department: str | None) -> dict[str, RotaDay]:
        """The shifts listed for a department, or for any if it is not known, and the hotel's own codes."""
        if department not in self._named:
            hotel = self.origin.hotel
            named = self._named[department] = {
                fold(name): RotaDay((RotaShift(start, end),))
                for owner, settings in hotel.departments.items()
                if department in (None, owner)
                for shift in settings.shifts or ()
                for name, (start, end) in shift.spans().items()
            }
            for meaning, codes in hotel.files.roster.codes.items():
                try:
                    named |= dict.fromkeys(map(fold, codes), read_rota_cell(meaning, named))
                except CellError:
                    if department is None:
                        problem = f"The setting codes has {meaning!r}, which means nothing in a rota."
                        self.origin.note(
                            "error", problem, 'Use off, leave, unavailable or times, as "07:00-15:00".'
                        )
        return self._named[department]

    def report_unknown_codes(self) -> None:
        if self._unknown:
            self._codes(None)
            first, (row, column) = next(iter(self._unknown.items()))
            codes = toml_list(list(self._unknown)[:20])
            line = f'codes = {{ off = [], leave = [], "07:00-15:00" = [] }}  # place {codes}'
            self.origin.note(
                "error",
                f"Unknown rota codes: {listed(map(repr, self._unknown))}.",
                "Write times such as 07:00-15:00, OFF or AL; list the department's shifts; or say what each "
                f"means:{self.origin.setting(line)}",
                row,
                column,
                first,
            )


def _joined(cells: list[str]) -> str:
    """One day's columns as one cell."""
    parts = list(dict.fromkeys(cell.removeprefix("1899-12-31 ") for cell in cells if cell))
    is_start_and_end = len(parts) == 2 and not any(re.search(r"[-–]|^\D+$", part) for part in parts)
    return ("-" if is_start_and_end else ", ").join(parts)


def _is_rota_cell(cell: str, named: Mapping[str, RotaDay]) -> bool:
    try:
        read_rota_cell(cell, named)
    except CellError as error:
        return not isinstance(error, UnknownCodeError)
    return True
