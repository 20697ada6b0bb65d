"""Which day each column of a rota is. The header may have dates, weekdays, or the days of a month."""

import calendar
import re
from collections.abc import Iterator, Mapping, Sequence
from contextlib import suppress
from dataclasses import dataclass
from datetime import date, timedelta
from itertools import accumulate, pairwise, takewhile

from warehouse.readers.cells.calendar_words import is_weekday, month_of
from warehouse.readers.rota.dates import date_cells, date_readings, settle_dates, stated_years
from warehouse.readers.rota.lines import Lines, day_number_cells, weekday_cells, weekdays_within
from warehouse.readers.tables.rows import Origin
from warehouse.readers.words import column_letters, fold

_ENGLISH_DAYS = ("Mon", "Tue", "Wed", "Thu", "Fri", "Sat", "Sun")
_WEEK_WORD = r"(?:week|wk|semana|semaine|settimana|woche|kw)"
_WEEK_TITLE = re.compile(
    rf"(?:(?P<ending>w/e|week ending)|w/c"
    rf"|{_WEEK_WORD}(?: (?:commencing|beginning|starting|of|del?|du|dal|vom|van))?)"
    r":? (?P<date>.*?(?:\d{4}-\d\d-\d\d|\d{4}|\d[./-]\d\d?[./-]\d\d\b))",
    re.IGNORECASE,
)
_WEEK_HEADER = re.compile(
    rf"(?:{_WEEK_WORD}|kalenderwoche|wc|we)"
    r"(?:commencing|beginning|start|starting|end|ending|of|del?|du|dal|vom|van)?"
    r"(?:date|no|nr|number)?"
)
_WEEK_NUMBER = re.compile(rf"(?i)(?:(?P<year>20\d\d)[-/ ]?)?(?:{_WEEK_WORD}|[ws])?\.? ?(?P<week>\d\d?)")
_RANGE = re.compile(r"\s+(?:[-–]|to|al?|au|bis|tot|t/m)\s+")
_MONTH_NAME = re.compile(
    r"(?:(?<!\d)(?P<before>\d\d?)(?:st|nd|rd|th|\.)?[ -](?:de |of )?)?(?P<name>[^\W\d_]{3,})\.?"
    r"(?: (?P<after>\d\d?)(?:st|nd|rd|th)?(?=,? 20\d\d))?(?:[ ,_/-]*(?:del? )?(?P<year>20\d\d)(?!\d))?"
)
_MONTH_NUMBER = re.compile(
    r"(?<![\d./-])(?:(?P<year>20\d\d)[-_./](?P<month>\d\d)(?:[-_./](?P<day>\d\d))?"
    r"|(?P<month_first>\d\d?)[-./](?P<year_last>20\d\d))(?!\d)"
)


@dataclass(frozen=True)
class Heading:
    """The days of the columns, from some row down to the next heading."""

    row: int  # of the header
    places: Sequence[int]
    days: Mapping[int, date]  # by place; one that is in error is missing
    week_column: int | None = None

    @property
    def width(self) -> int:
        """The columns from one of `places` to the next."""
        return min((after - before for before, after in pairwise(self.places)), default=2)


def headings(lines: Lines, name: str, origin: Origin) -> dict[int, Heading]:
    """By the row from which each holds. `name` is the sheet's and the file's, which may give the month."""
    by_week_column = _under_week_columns(lines, name, origin)
    if by_week_column is not None:
        return by_week_column
    _date_weekdays(lines)
    return _dated(lines, name, origin) or _by_day_numbers(lines, name, origin) or _undated(lines, origin)


def _dated(lines: Lines, name: str, origin: Origin) -> dict[int, Heading]:
    headers = {row: cells for row, line in lines.items() if (cells := date_cells(line))}
    for row, cells in headers.items():  # weekdays in a row of their own help to settle the dates
        for beside in (lines.get(row - 1), lines.get(row + 1)):
            if beside and all(is_weekday(beside[place]) for place in cells):
                cells |= {
                    p: f"{beside[p]} {text}" for p, text in cells.items() if not re.search(r"[^\W\d]|:", text)
                }
    days = settle_dates(headers, _titles(lines, min(headers, default=0), name), origin)
    return {row: Heading(row, sorted(cells), days[row]) for row, cells in headers.items()}


def _titles(lines: Lines, header_row: int, name: str) -> str:
    return " ".join([*(cell for row, line in lines.items() if row < header_row for cell in line), name])


def _bare_weekdays(lines: Lines, row: int) -> dict[int, int]:
    """A header of weekdays that has no row of dates beside it."""
    weekdays = weekday_cells(lines[row])
    beside = (lines[near] for near in (row - 1, row + 1) if weekdays and near in lines)
    return {} if any(weekdays.keys() & date_cells(line).keys() for line in beside) else weekdays


def _week_from(day: date, weekdays: Mapping[int, int], *, is_ending: bool = False) -> dict[int, date]:
    """The dates of these columns, in the week that holds `day`."""
    steps = ((after - before) % 7 for before, after in pairwise(weekdays.values()))
    offsets = list(accumulate(steps, initial=0))
    first = day - timedelta(days=(day.isoweekday() - next(iter(weekdays.values()))) % 7)
    first -= timedelta(weeks=offsets[-1] // 7 if is_ending else 0)
    return {place: first + timedelta(days=offset) for place, offset in zip(weekdays, offsets, strict=True)}


def _date_weekdays(lines: Lines) -> None:
    """Write dates over a header of bare weekdays, where a title above it says which week this is."""
    week: re.Match[str] | None = None
    for row, line in lines.items():
        week = _WEEK_TITLE.search(" ".join(dict.fromkeys(filter(None, line)))) or week
        if week is None or not (weekdays := _bare_weekdays(lines, row)):
            continue
        reading = date_readings(week["date"].strip(), ()).get(None)
        weekday = list(weekdays.values())[-1 if week["ending"] else 0]
        options = (reading.day_first, reading.month_first) if reading else ()
        if len(days := {day for day in options if day and day.isoweekday() == weekday}) == 1:
            for place, day in _week_from(min(days), weekdays, is_ending=bool(week["ending"])).items():
                line[place] = str(day)
        week = None


def _under_week_columns(lines: Lines, name: str, origin: Origin) -> dict[int, Heading] | None:
    """Each row says which week it is, by a date or by the week's number. None if no column does."""
    tops = {row: weekdays for row in lines if (weekdays := _bare_weekdays(lines, row))}
    # A person's codes may happen to spell a few initials, but not the header's.
    tops = {row: weekdays for row, weekdays in tops.items() if weekdays == tops[min(tops)]}
    found: dict[int, Heading] | None = None
    for top, end in pairwise([*tops, max(lines, default=0) + 1]):
        weekdays = tops[top]
        below = {row: line for row, line in lines.items() if top < row < end}
        titles = _titles(lines, top, name)
        if (column := _week_column(lines[top], list(below.values()), weekdays, titles)) is None:
            continue
        # A banner or a total in this column is no week, and an empty cell is the week above.
        cells = {row: line[column] for row, line in below.items() if re.search(r"\d", line[column])}
        weeks = _weeks(cells, column, weekdays, titles, origin)
        is_ending = re.search("end|fin|^we$", fold(lines[top][column])) is not None
        found = (found or {}) | {top: Heading(top, list(weekdays), {}, column)}
        for row in cells:
            days = _week_from(weeks[row], weekdays, is_ending=is_ending) if row in weeks else {}
            found[row] = Heading(top, list(weekdays), days, column)
        for row, line in below.items():
            if row < min(cells, default=end) and len(
                {line[place] for place in weekdays} - {"", *line[: min(weekdays)]}
            ):
                origin.note("error", "The row has no week.", "Fill it in.", row, column_letters(column))
    return found


def _week_column(
    header: Sequence[str], below: Sequence[Sequence[str]], weekdays: Mapping[int, int], titles: str
) -> int | None:
    def is_week(place: int) -> bool:
        cells = [line[place] for line in below if re.search(r"\d", line[place])]
        if _WEEK_HEADER.fullmatch(fold(header[place])):
            # After the days, or under a title that gives the week, a small number is hours or a turn.
            may_be_numbered = place < min(weekdays) and not _WEEK_TITLE.search(titles)
            return any(may_be_numbered or not re.fullmatch(r"\d\d?([.,:]\d+)?", cell) for cell in cells)
        # People's start dates would fall on any weekday.
        is_date = fold(header[place]) in ("", "date", "fecha", "data", "datum")
        return (
            is_date and bool(cells) and all(date_readings(cell, ()) and not cell.isdigit() for cell in cells)
        )

    return next(filter(is_week, (place for place in range(len(header)) if place not in weekdays)), None)


def _weeks(
    cells: Mapping[int, str], column: int, weekdays: Mapping[int, int], titles: str, origin: Origin
) -> dict[int, date]:
    """A day of each row's week."""
    weeks, texts = {}, {}
    for row, cell in cells.items():
        if (number := _WEEK_NUMBER.fullmatch(cell)) is None:
            texts[row] = _RANGE.split(cell)[0]
            continue
        years = {int(number["year"])} if number["year"] else set(stated_years(titles))
        with suppress(ValueError):
            # Only weeks that begin on Monday are numbered alike everywhere.
            if len(years) == 1 and next(iter(weekdays.values())) == 1:
                weeks[row] = date.fromisocalendar(min(years), int(number["week"]), 1)
                continue
        advice = "Write the week's first day, as 2026-03-02."
        origin.note("error", "This week's dates cannot be told.", advice, row, column_letters(column), cell)
    # That every week begins, or ends, on its date shows the order of day and month, and the year.
    years_about = range(origin.year - 3, origin.year + 2)
    for weekday in (next(iter(weekdays.values())), list(weekdays.values())[-1]):
        named = {row: f"{_ENGLISH_DAYS[weekday - 1]} {text}" for row, text in texts.items()}
        if all(date_readings(text, years_about) for text in set(named.values())):
            texts = named
            break
    days = settle_dates({row: {column: text} for row, text in texts.items()}, titles, origin)
    return weeks | {row: found[column] for row, found in days.items() if found}


def _by_day_numbers(lines: Lines, name: str, origin: Origin) -> dict[int, Heading]:
    found: dict[int, Heading] = {}
    last_top = -1
    for row, line in lines.items():
        if not (numbers := day_number_cells(line)):
            continue
        beside = (weekday_cells(lines[near]) for near in (row - 1, row + 1) if near in lines)
        weekdays = weekdays_within(line, numbers) or next(filter(None, beside), {})
        # Titles, nearest first. A row with shifts in it is a person's, who may be called May.
        titles = [
            " ".join(dict.fromkeys(filter(None, lines[above] if above < row else line[: min(numbers)])))
            for above in reversed(lines)
            if last_top < above <= row and (above >= row - 1 or len(set(lines[above])) <= 4)
        ]
        months = _first_months(numbers, weekdays, [*titles, *([] if found else [name])], origin.year)
        later = (each for number, each in lines.items() if number > row)
        below = list(takewhile(lambda each: not day_number_cells(each), later))
        found[row] = Heading(row, list(numbers), _month_days(numbers, months, below, row, origin))
        last_top = row
    return found


def _first_months(
    numbers: Mapping[int, int], weekdays: Mapping[int, int], titles: Sequence[str], this_year: int
) -> set[date]:
    """The months, as their first days, in which the header could begin."""
    first = next(iter(numbers.values()))
    turns_after = next((before for before, after in pairwise(numbers.values()) if after < before), None)
    years = stated_years(" ".join(titles))[:1] or (range(this_year - 2, this_year + 2) if weekdays else ())

    def fits(month: date) -> bool:
        length = calendar.monthrange(month.year, month.month)[1]
        place = next(iter(numbers))
        weekday = (month + timedelta(days=first - 1)).isoweekday()
        return turns_after in (None, length) and weekdays.get(place, weekday) == weekday

    named_months = (list(_months_named(title, first)) for title in titles)
    # A title with a year is surer than a word that may be someone's name.
    named = max(named_months, key=lambda months: (any(year for year, _ in months), bool(months)), default=[])
    options = {date(each, month, 1) for year, month in named for each in ([year] if year else years)}
    if turns_after is None:
        return set(filter(fits, options))
    earlier = {(month - timedelta(days=1)).replace(day=1) for month in options}
    return set(filter(fits, options & earlier)) or set(filter(fits, options | earlier))


def _months_named(title: str, first_day: int) -> Iterator[tuple[int | None, int]]:
    """Each year and month. A whole date counts only as the rota's first: another is when it was printed."""
    for found in _MONTH_NAME.finditer(title):
        if (month := month_of(found["name"])) and int(
            found["before"] or found["after"] or first_day
        ) == first_day:
            yield int(found["year"]) if found["year"] else None, month
    for found in _MONTH_NUMBER.finditer(title):
        month = int(found["month"] or found["month_first"])
        if 1 <= month <= 12 and int(found["day"] or first_day) == first_day:
            yield int(found["year"] or found["year_last"]), month


def _month_days(
    numbers: Mapping[int, int], months: set[date], below: Sequence[Sequence[str]], row: int, origin: Origin
) -> dict[int, date]:
    if len(months) != 1:
        origin.note(
            "error",
            "This is a rota whose header has day numbers, but no title gives one month that fits them.",
            "Write the month and year of its first day above it, as March 2026, or put dates in the header.",
            row,
        )
        return {}
    month, days, last = min(months), {}, 0
    for place, number in numbers.items():
        month = (month + timedelta(days=31)).replace(day=1) if number < last else month
        last = number
        if number <= calendar.monthrange(month.year, month.month)[1]:
            days[place] = month.replace(day=number)
        # A form has 31 columns whatever the month, so only a shift or a code in a spare one is a fault.
        elif any(_is_entry(line, place) for line in below):
            problem = f"{month:%Y-%m} has no such day."
            origin.note("error", problem, "Correct the title.", row, column_letters(place), str(number))
    return days


def _is_entry(line: Sequence[str], place: int) -> bool:
    is_banner = len(set(line) - {""}) == 1
    return bool(line[place].strip("0Xx/")) and not is_banner and not weekday_cells(line)


def _undated(lines: Lines, origin: Origin) -> dict[int, Heading]:
    row = next((row for row in lines if _bare_weekdays(lines, row)), None)
    if row is not None:
        origin.note(
            "error",
            "This is a rota whose header has weekdays, but nothing says which week it is.",
            "Write its first day above it, as Week commencing 2026-03-02; add a column Week with that day; "
            "or put dates in the header.",
            row,
        )
    return {}
