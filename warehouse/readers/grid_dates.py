"""The row of dates across the top of a rota, which often leaves out the year."""

import re
from collections.abc import Mapping, Sequence
from contextlib import suppress
from datetime import date, timedelta
from itertools import accumulate, pairwise

from warehouse.readers.cells.dates import WEEKDAYS, DateOrder, DateReading, read_date
from warehouse.readers.cells.error import CellError
from warehouse.readers.rows import Origin
from warehouse.readers.values import note_open_date_order
from warehouse.readers.words import fold

# Between them, these years hold every day of the year on every weekday.
_CALENDAR_YEARS = range(2000, 2028)
_WEEK_TITLE = re.compile(
    r"(?:w/c|week (?:commencing|beginning|starting|of)|(?P<ending>w/e|week ending)):? "
    r"(?P<date>.*?(?:\d{4}-\d\d-\d\d|\d{4}|\d[./-]\d\d?[./-]\d\d\b))",
    re.IGNORECASE,
)
_NO_YEAR = re.compile(
    r"(?:[^\W\d]+\.?,? )?\d\d?[./]\d\d?\.?(?: [^\W\d]+\.?)?|\D*[^\W\d]{3}\D*\d\d?\D*|\D*\d\d?\D*[^\W\d]{3}\D*"
)


def _readings(text: str, years: Sequence[int]) -> dict[int | None, DateReading]:
    """Under None if the text has its own year; else under each of `years` in which there is such a day."""
    with suppress(CellError):
        return {None: read_date(text)}
    found: dict[int | None, DateReading] = {}
    for year in years if _NO_YEAR.fullmatch(text) else ():
        with suppress(CellError):
            found[year] = read_date(text, year)
    return found


def date_cells(row: Sequence[str]) -> dict[int, str]:
    """The dates by column if this row is a rota's header, and otherwise nothing."""
    texts = {place: " ".join(cell.split()) for place, cell in enumerate(row) if re.search(r"\d", cell)}
    dated = {place: text for place, text in texts.items() if place and _readings(text, _CALENDAR_YEARS)}
    is_one_day = len(texts) == 1 and fold(row[0]) in ("employeeid", "name")
    if len(set(dated.values())) < (1 if is_one_day else 2):
        return {}
    if len(dated) < len([place for place in texts if place >= min(dated)]) / 2:
        return {}
    # A mistyped date among the others must be reported, not skipped; "From ... to ..." is a title.
    between = [cell for cell in row[min(dated) : max(dated)] if cell and not re.search(r"\d", cell)]
    if len(between) * 2 >= len(dated) or any(re.fullmatch(r"\d\d?:\d\d.*", text) for text in texts.values()):
        return {}
    return {
        place: text
        for place, text in texts.items()
        if place >= min(dated) and (place in dated or not re.search(r"(?i)hours|hrs|total|week", text))
    }


def is_full_date(text: str) -> bool:
    return None in _readings(text, ())


def is_weekday(text: str) -> bool:
    return fold(text) in WEEKDAYS


def date_weekdays(lines: Mapping[int, list[str]]) -> None:
    """Write dates over a header of bare weekdays, where a title above it says which week this is."""
    week: re.Match[str] | None = None
    for row, line in lines.items():
        week = _WEEK_TITLE.search(" ".join(dict.fromkeys(filter(None, line)))) or week
        weekdays = {
            place: WEEKDAYS[fold(cell)] for place, cell in enumerate(line) if place and is_weekday(cell)
        }
        has_dates = (
            any(date_cells(lines[near]) for near in (row - 1, row + 1) if near in lines)
            if weekdays
            else False
        )
        if week is None or len(set(weekdays.values())) < 3 or has_dates:
            continue
        places = list(weekdays)
        steps = ((after - before) % 7 for before, after in pairwise(weekdays.values()))
        offsets = list(accumulate(steps, initial=0))
        anchor = -1 if week["ending"] else 0
        reading = _readings(week["date"].strip(), ()).get(None, DateReading(None, None))
        days = {
            day
            for day in (reading.day_first, reading.month_first)
            if day and day.isoweekday() == weekdays[places[anchor]]
        }
        if len(days) == 1:
            for place, offset in zip(places, offsets, strict=True):
                line[place] = str(min(days) + timedelta(days=offset - offsets[anchor]))
        week = None


def settle_dates(
    headers: Mapping[int, Mapping[int, str]], titles: str, origin: Origin
) -> dict[int, dict[int, date]]:
    """Each header row's dates by column. `titles` is the text in which to look for a missing year."""
    stated = [int(year) for year in re.findall(r"(?<!\d)(20\d\d)(?:\d{4})?(?!\d)", titles)]
    anchor = stated[0] if stated else (origin.hotel.as_of or date.today()).year
    years = sorted(range(anchor - 3, anchor + 2), key=lambda year: abs(year - anchor))
    readings: dict[tuple[int, int], DateReading] = {}
    for row, cells in headers.items():
        for place, text in cells.items():
            options = _readings(text, years)
            has_weekday = any(map(is_weekday, re.findall(r"[^\W\d]+", text))) and len(options) < len(years)
            if None in options:
                readings[row, place] = options[None]
            elif options and (stated or has_weekday):
                readings[row, place] = _nearest(options, next(reversed(readings.values()), None))
            else:
                problem = (
                    "The date has no year, and no title gives one." if options else "This is not a date."
                )
                origin.note("error", problem, "Write it as 2026-01-31.", row, column_letters(place), text)
    order = DateOrder(readings.values(), origin.settings.day_first)
    days: dict[int, dict[int, date]] = {row: {} for row in headers}
    for (row, place), reading in readings.items():
        text = headers[row][place]
        try:
            day = order.settle(reading)
        except CellError as error:
            origin.note("error", error.problem, error.advice, row, column_letters(place), text)
            continue
        if day is None:
            examples = {headers[row][place]: reading for (row, place), reading in readings.items()}
            note_open_date_order(origin, order, examples, text, row, column_letters(place))
            break
        days[row][place] = day
    return days


def _nearest(options: Mapping[int | None, DateReading], before: DateReading | None) -> DateReading:
    """The year that keeps a date closest to the one before it, so that January follows December."""
    if before is None:
        return next(iter(options.values()))

    def nearest(days: list[date | None], last: date | None) -> date | None:
        real = [day for day in days if day]
        return min(real, key=lambda day: abs(day - last) if last else 0, default=None)

    return DateReading(
        nearest([option.day_first for option in options.values()], before.day_first),
        nearest([option.month_first for option in options.values()], before.month_first),
    )


def column_letters(place: int) -> str:
    """A column as a spreadsheet names it."""
    return (column_letters(place // 26 - 1) if place >= 26 else "") + chr(ord("A") + place % 26)
