"""A rota with names down the side and dates across the top. Weeks may stand one below another."""

import re
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, field, replace
from datetime import date
from typing import Any

import polars as pl

from schemas.inputs import INPUT_COLUMNS
from schemas.wording import listed
from warehouse.readers.cells.calendar_words import is_weekday
from warehouse.readers.cells.error import CellError
from warehouse.readers.cells.rota import CellShift, RotaDay, UnknownCodeError, read_rota_cell
from warehouse.readers.kinds.context import Context
from warehouse.readers.kinds.roster import with_known_roles
from warehouse.readers.names.people import UNKNOWN_NAME, People
from warehouse.readers.rota.day_columns import DayColumns, day_columns, is_day_title
from warehouse.readers.rota.headers import Heading, headings
from warehouse.readers.rota.lines import Lines, lines_of, weekday_cells
from warehouse.readers.tables.rows import GUARDED_ID, Origin
from warehouse.readers.tables.unread_columns import note_unread
from warehouse.readers.words import column_letters, fold, is_total, toml_list

_ID_HEADERS = {"employeeid", "id", "staffid", "payrollid", "employeeno", "employeenumber", "staffno", "empid"}
_NAME_HEADERS = {"name", "names", "employee", "employeename", "staff", "staffname", "fullname", "teammember"}
_OTHERS_PEOPLE = {"visitor", "agency"}  # in place of an id, in the rota that innshift exports
_OWN_TITLE = re.compile("Rota for .* · as of |.* · OFF: day off · AL: leave")  # of the same rota
_KEY_TITLES = {"key", "legend"}
_LONGEST_CODE = 3
_MOST_CODES = 200
# A person's facts come from the staff file, and the totals from the shifts.
_SAID_ELSEWHERE = re.compile(
    r"^(no|nr|#|role|position|job|jobtitle|title|department|dept|team|section)$|hours|hrs|total|horas|heures|stunden"
)


@dataclass(frozen=True)
class GridRoster:
    table: pl.DataFrame  # of the roster, with an `absence` for each day without a shift
    headers: Mapping[str, str]
    unread: list[str]


def read_grid(
    cells: pl.DataFrame, origin: Origin, context: Context, name: str, hotel_header: str | None
) -> GridRoster | None:
    """None if this is no rota after all. `name` is the sheet's and the file's."""
    issues_before = len(origin.issues)
    lines = lines_of(cells)
    starts = headings(lines, name, origin)
    reader = _Reader(origin, context)
    blocks: dict[int, _Block] = {}
    block: _Block | None = None
    records: list[dict[str, Any]] = []
    for row, line in lines.items():
        if (heading := starts.get(row)) is not None:
            if heading.row == row:
                blocks[row] = _Block.under(heading, lines, origin, context.people)
            block = replace(blocks[heading.row], day_columns=day_columns(heading, lines, origin))
        if block is not None and block.day_columns and row not in blocks:
            records.extend(reader.records(row, line, block))
    reader.report_unknown_codes()
    if not records and all(issue.severity == "warning" for issue in origin.issues[issues_before:]):
        del origin.issues[issues_before:]
        return None
    unread = [title for each in blocks.values() for title in each.unread if title != hotel_header]
    ignored = set(map(fold, origin.settings.ignore))
    telling = [
        title for title in unread if fold(title) not in ignored and not _SAID_ELSEWHERE.search(fold(title))
    ]
    note_unread(telling, origin, min(blocks, default=0))
    table = pl.DataFrame(
        records,
        schema={
            **INPUT_COLUMNS["roster"],
            "absence": pl.String(),
            "is_written_off": pl.Boolean(),  # by a word, and not by an empty cell
            "is_clock": pl.Boolean(),
            "unknown_name_in": pl.String(),
        },
    )
    titles = (cell for row, line in lines.items() if row < min(blocks, default=0) for cell in line)
    is_exported = any(map(_OWN_TITLE.match, titles))
    table = with_known_roles(
        table.with_columns(file=pl.lit(origin.file), is_plan=is_exported, is_correction=False),
        origin,
        context,
    )
    return GridRoster(
        table, {column: title for each in blocks.values() for column, title in each.headers.items()}, unread
    )


@dataclass(frozen=True)
class _Block:
    """Where things are in the rows under one header."""

    id_column: int | None
    name_column: int | None
    first_day_column: int
    week_column: int | None
    headers: Mapping[str, str]  # of the columns beside the days that are read
    unread: Sequence[str]
    day_columns: Mapping[date, DayColumns] = field(default_factory=dict)

    @classmethod
    def under(cls, heading: Heading, lines: Lines, origin: Origin, people: People) -> "_Block":
        row, first = heading.row, min(heading.places)

        def labelled(column: str, usual: set[str]) -> int | None:
            near = (lines[number][:first] for number in (row, row + 1, row - 1) if number in lines)
            wanted = set(map(fold, origin.settings.headers.get(column, ()))) - {""} or usual
            return next(
                (p for labels in near for p, label in enumerate(labels) if fold(label) in wanted), None
            )

        id_column, name_column = labelled("employee_id", _ID_HEADERS), labelled("name", _NAME_HEADERS)
        if id_column is None and name_column is None:
            below = [line for number, line in lines.items() if number > row]
            filled = [p for p in range(first) if p != heading.week_column and any(line[p] for line in below)]
            name_column = max(
                filled, key=lambda place: sum(people.has(line[place]) for line in below), default=0
            )
        # The labels may stand in the row of weekdays beside the dates.
        tops = [
            lines[row],
            *(lines[near] for near in (row - 1, row + 1) if weekday_cells(lines.get(near, ()))),
        ]
        last = heading.places[-1] + heading.width - 1
        titles = {
            place: title
            for place in range(len(lines[row]))
            if not first <= place <= last and (title := next(filter(None, (top[place] for top in tops)), ""))
        }
        read = {"employee_id": id_column, "name": name_column, "week": heading.week_column}
        headers = {column: titles[place] for column, place in read.items() if place in titles}
        unread = [title for title in titles.values() if title not in headers.values()]
        return cls(id_column, name_column, first, heading.week_column, headers, unread)


@dataclass
class _Reader:
    origin: Origin
    context: Context
    _unknown: dict[str, tuple[int, str]] = field(default_factory=dict)
    _strangers: dict[str, str] = field(default_factory=dict)
    _named: dict[str | None, dict[str, RotaDay]] = field(default_factory=dict)

    def records(self, row: int, line: list[str], block: _Block) -> Iterator[dict[str, Any]]:
        cells = {day: columns.cell(line) for day, columns in block.day_columns.items()}
        employee_id = self._employee(row, line, block, [cell for cell in cells.values() if cell])
        if employee_id is None:
            return
        named = self._codes(self.context.people.department_of.get(employee_id))
        for day, cell in cells.items():
            column = column_letters(block.day_columns[day].times[0])
            try:
                entry = read_rota_cell(cell, named)
            except UnknownCodeError:
                if employee_id in self._strangers:  # the codes may be those of a department not known
                    self.origin.note("error", *UNKNOWN_NAME, row, self._strangers[employee_id], employee_id)
                    return
                self._unknown.setdefault(" ".join(cell.split()), (row, column))
                continue
            except CellError as error:
                self.origin.note("error", error.problem, error.advice, row, column, cell[:60])
                continue
            place = {
                "employee_id": employee_id,
                "date": day,
                "row": row,
                "unknown_name_in": self._strangers.get(employee_id),
            }
            if entry.absence:
                yield {
                    **place,
                    "absence": entry.absence,
                    "is_written_off": entry.absence == "off" and bool(cell),
                }
            for shift in entry.shifts:
                times = {"start": shift.start, "end": shift.end, "break_minutes": shift.break_minutes}
                yield {**place, **times, "role": shift.role, "is_open": shift.end is None}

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
        if fold(given_id) in _OTHERS_PEOPLE:
            return None
        labels = [cell for p, cell in enumerate(line[: block.first_day_column]) if p != block.week_column]
        if weekday_cells(line) or not self._is_a_person(row, labels, cells):
            return None
        column = column_letters(block.name_column or block.id_column or 0)
        if employee_id is None and (fault.problem, fault.advice) == UNKNOWN_NAME:
            self._strangers[name] = column  # a leaver, if all their rows turn out to be in the past
            return name
        if employee_id is None:
            self.origin.note("error", fault.problem, fault.advice, row, column, name or None)
        return employee_id

    def _is_a_person(self, row: int, labels: list[str], cells: list[str]) -> bool:
        """Judge a row that names nobody on the staff: it may be a banner, a count, a key or a remark."""
        named = self._codes(None)
        words = [cell for cell in cells if cell not in labels and not is_weekday(cell)]
        # Al and Do are names as well as codes. A key gives each shift once, where a person's week repeats.
        timed = [cell for cell in words if re.search(r"\d", cell) and _is_rota_cell(cell, named)]
        if len(set(timed)) < len(timed) and not any(fold(label) in named for label in labels):
            return True
        is_heading = any(fold(label) in _ID_HEADERS | _NAME_HEADERS or is_total(label) for label in labels)
        is_key = any(
            label and (fold(label) in _KEY_TITLES or _is_rota_cell(label, named)) for label in labels
        )
        if is_heading or is_key:
            return False
        if any(_is_rota_cell(cell, named) for cell in words):
            return True
        words = [cell for cell in words if re.search(r"[^\W\d]", cell) and not is_day_title(cell)]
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
                fold(name): RotaDay(
                    (CellShift(start, shift.gap[0]), CellShift(shift.gap[1], end))
                    if shift.gap
                    else (CellShift(start, end),)
                )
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
                            "error", problem, 'Use off, leave, sick, unavailable or times, as "07:00-15:00".'
                        )
        return self._named[department]

    def report_unknown_codes(self) -> None:
        if self._unknown:
            self._codes(None)
            first, (row, column) = next(iter(self._unknown.items()))
            codes = toml_list(list(self._unknown)[:_MOST_CODES])
            line = f'codes = {{ off = [], leave = [], "07:00-15:00" = [] }}  # place {codes}'
            self.origin.note(
                "error",
                f"Unknown rota codes: {listed(repr(code[:60]) for code in self._unknown)}.",
                "Write times such as 07:00-15:00, OFF or AL; list the department's shifts; or say what each "
                f"means:{self.origin.setting(line)}",
                row,
                column,
                first[:60],
            )


def _is_rota_cell(cell: str, named: Mapping[str, RotaDay]) -> bool:
    try:
        read_rota_cell(cell, named)
    except CellError as error:
        return not isinstance(error, UnknownCodeError)
    return True
