"""The row of dates across the top of a rota, which often leaves out the year."""

import re
from collections.abc import Mapping, Sequence
from contextlib import suppress
from datetime import date

from warehouse.readers.cells.calendar_words import is_weekday
from warehouse.readers.cells.dates import DateOrder, DateReading, read_date
from warehouse.readers.cells.error import CellError
from warehouse.readers.tables.rows import Origin
from warehouse.readers.tables.values import note_open_date_order
from warehouse.readers.words import column_letters, fold

# Between them, these years hold every day of the year on every weekday.
_CALENDAR_YEARS = range(2000, 2028)
_NO_YEAR = re.compile(
    r"(?:[^\W\d]+\.?,? )?\d\d?[./]\d\d?\.?(?: [^\W\d]+\.?)?|\D*[^\W\d]{3}\D*\d\d?\D*|\D*\d\d?\D*[^\W\d]{3}\D*"
)


def date_readings(text: str, years: Sequence[int]) -> dict[int | None, DateReading]:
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
    dated = {place: text for place, text in texts.items() if place and date_readings(text, _CALENDAR_YEARS)}
    is_one_day = len(texts) == 1 and fold(row[0]) in ("employeeid", "name")
    if len(set(dated.values())) < (1 if is_one_day else 2):
        return {}
    if len(dated) < len([place for place in texts if place >= min(dated)]) / 2:
        return {}
    # A mistyped date among the others must be reported, not skipped; "From ... to ..." is a title.
    between = [cell for cell in row[min(dated) : max(dated)] if cell and not re.search(r"\d", cell)]
    # A day of several columns has its weekday, or the same titles as the other days, beside its date.
    repeats = max(len(set(dated.values())) - 1, 2)
    between = [cell for cell in between if not is_weekday(cell) and between.count(cell) < repeats]
    if len(between) * 2 >= len(dated) or any(re.fullmatch(r"\d\d?:\d\d.*", text) for text in texts.values()):
        return {}
    return {
        place: text
        for place, text in texts.items()
        if place >= min(dated) and (place in dated or not re.search(r"(?i)hours|hrs|total|week", text))
    }


def is_full_date(text: str) -> bool:
    return None in date_readings(text, ())


def stated_years(titles: str) -> list[int]:
    return [int(year) for year in re.findall(r"(?<!\d)(20\d\d)(?:\d{4})?(?!\d)", titles)]


def settle_dates(
    headers: Mapping[int, Mapping[int, str]], titles: str, origin: Origin
) -> dict[int, dict[int, date]]:
    """Each header row's dates by column. `titles` is the text in which to look for a missing year."""
    stated = stated_years(titles)
    anchor = stated[0] if stated else origin.year
    years = sorted(range(anchor - 3, anchor + 2), key=lambda year: abs(year - anchor))
    readings: dict[tuple[int, int], DateReading] = {}
    for row, cells in headers.items():
        for place, text in cells.items():
            options = date_readings(text, years)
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
