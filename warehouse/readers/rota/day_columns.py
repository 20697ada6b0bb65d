"""A rota's day may take several columns: a start and an end, the halves of a split shift, a break, hours."""

import re
from collections.abc import Sequence
from dataclasses import dataclass
from datetime import date

from warehouse.readers.cells.calendar_words import is_weekday
from warehouse.readers.rota.headers import Heading
from warehouse.readers.rota.lines import Lines
from warehouse.readers.tables.rows import Origin
from warehouse.readers.tables.unread_columns import looks_like, note_unread
from warehouse.readers.words import column_letters, fold

_TIMES = re.compile(r"(time|clock)?(in|out|start|end|finish|from|to|am|pm|shift)(time|\d)?")
_HOURS = re.compile(r"h|ord|ot|std|(paid|net|total)?(hours?|hrs?)|total|horas|heures|stunden|ore|uren")
_TIME_OF_DAY = re.compile(r"\d\d?:\d\d(:00)?( ?[aApP][mM])?")
_DAY_ZERO = "1899-12-31 "  # of a spreadsheet's times


@dataclass(frozen=True)
class DayColumns:
    times: Sequence[int]
    unpaid_break: int | None = None

    def cell(self, line: Sequence[str]) -> str:
        """The day's columns as one cell."""
        cells = [line[place].removeprefix(_DAY_ZERO) for place in self.times]
        # A column left over after the starts and ends holds their hours, unless it has a word or a shift.
        if len(cells) > 2 and len(cells) % 2 and re.fullmatch(r"[\d.,:]*", cells[-1]):
            cells.pop()
        pairs = (_joined(cells[first : first + 2]) for first in range(0, len(cells), 2))
        cell = ", ".join(dict.fromkeys(filter(None, pairs)))
        unpaid = "" if self.unpaid_break is None else line[self.unpaid_break].removeprefix(_DAY_ZERO)
        return f"{cell} ({unpaid})" if unpaid.strip("0:.,") and re.search(r"\d", cell) else cell


def is_day_title(cell: str) -> bool:
    """Whether this could head one of a day's columns, or some of them that are joined."""
    return all(
        _TIMES.fullmatch(fold(part)) or _HOURS.fullmatch(fold(part)) or looks_like("break_minutes", part)
        for part in cell.split(", ")
    )


def day_columns(heading: Heading, lines: Lines, origin: Origin) -> dict[date, DayColumns]:
    header, below = lines[heading.row], lines.get(heading.row + 1, ())
    places: dict[date, list[int]] = {}
    for place, day in heading.days.items():
        if day in places and place - 1 not in places[day]:
            problem = "The date is in the header twice."
            origin.note("error", problem, "Correct it.", heading.row, column_letters(place), str(day))
            continue
        # After the last day come the week's own columns, which have titles that no other day has.
        spare = (
            other
            for other in range(place + 1, min(place + heading.width, len(header)))
            if place < heading.places[-1]
            or is_weekday(header[other])
            or header.count(header[other]) > 1
            or not header[other]
        )
        places.setdefault(day, []).extend([place, *spare])

    has_titles_below = sum(is_day_title(below[each]) for each in heading.places if below) > 1

    def title(place: int) -> str:
        own = "" if place in heading.places or is_weekday(header[place]) else header[place]
        return below[place] if has_titles_below and below[place] else own

    columns, unread = {}, []
    for day, (first, *others) in places.items():
        unpaid = next((place for place in others if looks_like("break_minutes", title(place))), None)
        others = [place for place in others if place != unpaid and not _HOURS.fullmatch(fold(title(place)))]
        # The column beside the start is the end, in whatever language it is titled.
        times = [
            place
            for place in others
            if not title(place) or _TIMES.fullmatch(fold(title(place))) or place == first + 1
        ]
        unread += [title(place) for place in others if place not in times]
        columns[day] = DayColumns([first, *times], unpaid)
    ignored = set(map(fold, origin.settings.ignore))
    note_unread([each for each in unread if fold(each) not in ignored], origin, heading.row)
    return columns


def _joined(cells: list[str]) -> str:
    parts = list(dict.fromkeys(filter(None, cells)))
    if len(cells) == 2 and not cells[1] and _TIME_OF_DAY.fullmatch(cells[0]):
        return f"{parts[0]}-"  # a punch in, with none out
    is_start_and_end = len(parts) == 2 and not any(re.search(r"[-–]|^\D+$", part) for part in parts)
    return ("-" if is_start_and_end else ", ").join(parts)
