"""Dates in their usual spellings, and whether a file puts the day or the month first."""

import re
import unicodedata
from collections import Counter
from collections.abc import Iterable
from dataclasses import dataclass
from datetime import date, timedelta
from functools import lru_cache

from warehouse.readers.cells.calendar_words import month_of, weekdays_of
from warehouse.readers.cells.error import CellError
from warehouse.readers.formats.limits import FIRST_YEAR, LAST_YEAR

_FILLERS = {"st", "nd", "rd", "th", "er", "of", "de", "del", "den", "le", "feira", "年", "月", "日"}
_EXCEL_EPOCH = date(1899, 12, 30)

# A time of day after a date, or the fraction of an Excel serial number. Polars runs these too.
TIME_AFTER_DATE = (
    r"(?i)(?:T|,?\s+(?:at\s+|-\s+)?)"
    r"(?:[0-9]{1,2}[:h][0-9]{2}(?::[0-9]{2}(?:[.,][0-9]+)?)?\s*(?:[ap]\.?\s?m\.?|uhr)?|[0-9]{1,2}\s*[ap]m)$"
)
SERIAL_WITH_TIME = r"^([0-9]{5})[.,][0-9]+$"


@dataclass(frozen=True, slots=True)
class DateReading:
    """What a cell means if the day comes first, and if the month does. None where it cannot."""

    day_first: date | None
    month_first: date | None
    separator: str = ""

    @property
    def proves_day_first(self) -> bool | None:
        if self.day_first and self.month_first:
            return None
        return self.day_first is not None


@lru_cache(maxsize=32_768)
def read_date(text: str, year: int | None = None, first_year: int = FIRST_YEAR) -> DateReading:
    """Read a date. `year` completes one that has none, as in the header of a rota."""
    plain = re.sub("[\u0300-\u036f]", "", unicodedata.normalize("NFKD", text[:80])).strip()
    plain = re.sub(SERIAL_WITH_TIME, r"\1", re.sub(TIME_AFTER_DATE, "", plain)).lower()
    if len(text) > 80 or not re.fullmatch(r"\w[\w\s.,/()'-]*", plain):
        raise _not_a_date()
    tokens = re.findall(r"[0-9]+|[^\W0-9]+", plain)
    numbers = [token for token in tokens if token.isascii() and token.isdigit()]
    words = [token for token in tokens if token not in numbers and token not in _FILLERS]
    months, weekdays = _months_and_weekdays(words, plain)
    if year is not None and len(numbers) + len(months) == 2:
        numbers.append(str(year))
    readings = [_real_day(parts, weekdays) for parts in _orders(numbers, months, first_year)]
    if not any(readings):
        advice = "Check the day, the month and the weekday." if weekdays else "Check the day and the month."
        raise CellError("There is no such day.", advice)
    if any(day and not first_year <= day.year <= LAST_YEAR for day in readings):
        raise CellError(f"The date is outside the limit of {first_year} to {LAST_YEAR}.", "Check the year.")
    separator = re.search(r"[0-9]\s*([./-])", plain)
    return DateReading(readings[0], readings[-1], separator[1] if separator else "")


def _months_and_weekdays(words: list[str], plain: str) -> tuple[list[int], frozenset[int]]:
    """The month that the words name, if any, and the weekdays that they allow."""
    if any(not month_of(word) and not weekdays_of(word) for word in words):
        raise _not_a_date()
    month_words = [word for word in words if month_of(word)]
    # `mar` is Tuesday beside another month, or beside a day and a month in figures.
    has_other_month = len(month_words) > 1 or re.search(r"(?:^|[\s(,])\d+[./-]\d", plain)
    if has_other_month and (tuesday := next(filter(weekdays_of, month_words), None)):
        month_words.remove(tuesday)
    weekday_words = list((Counter(words) - Counter(month_words)).elements())
    if len(month_words) > 1 or len(weekday_words) > 1:
        raise _not_a_date()
    months = [month for word in month_words if (month := month_of(word))]
    return months, weekdays_of(weekday_words[0]) if weekday_words else frozenset()


def _orders(numbers: list[str], months: list[int], first_year: int) -> list[tuple[int, int, int]]:
    """Year, month and day: one reading, or the day-first one and the month-first one."""
    lengths, values = [len(number) for number in numbers], [int(number) for number in numbers]
    match months, lengths:
        case [month], [4, 1 | 2]:
            return [(values[0], month, values[1])]
        case [month], [1 | 2, 2 | 4]:
            return [(_year(numbers[1], first_year), month, values[0])]
        case [], [5]:
            day = _EXCEL_EPOCH + timedelta(days=values[0])
            return [(day.year, day.month, day.day)]
        case [], [8]:
            digits = numbers[0]
            if first_year <= int(digits[:4]) <= LAST_YEAR and int(digits[4:6]) <= 12:
                return _orders([digits[:4], digits[4:6], digits[6:]], [], first_year)
            return _orders([digits[:2], digits[2:4], digits[4:]], [], first_year)
        case [], [4, 1 | 2, 1 | 2]:
            return [(values[0], values[1], values[2])]
        case [], [1 | 2, 1 | 2, 2 | 4]:
            year = _year(numbers[2], first_year)
            return [(year, values[1], values[0]), (year, values[0], values[1])]
    raise _not_a_date()


def _year(digits: str, first_year: int) -> int:
    if len(digits) == 4:
        return int(digits)
    return int(digits) + (1900 if int(digits) >= first_year % 100 else 2000)


def _real_day(parts: tuple[int, int, int], weekdays: frozenset[int]) -> date | None:
    try:
        day = date(*parts)
    except ValueError:
        return None
    return day if not weekdays or day.isoweekday() in weekdays else None


def _not_a_date() -> CellError:
    return CellError("This is not a date.", "Write it as 2026-01-31.")


class DateOrder:
    """Day first or month first, as all of a file's dates show it.

    Each separator is judged apart, since one export may mix `31.01.26` with `01/31/26`. Where nothing
    shows the order, dates with a separator among `day_first_with` have the day first.
    """

    def __init__(
        self, readings: Iterable[DateReading], setting: bool | None, day_first_with: str = ""
    ) -> None:
        self._setting, self._day_first_with = setting, set(day_first_with)
        self._proofs: dict[str, set[bool]] = {}
        for reading in readings:
            if reading.proves_day_first is not None:
                self._proofs.setdefault(reading.separator, set()).add(reading.proves_day_first)

    def _shown(self, reading: DateReading) -> set[bool]:
        return self._proofs.get(reading.separator) or set().union(*self._proofs.values())

    def is_mixed(self, reading: DateReading) -> bool:
        return len(self._shown(reading)) > 1

    def settle(self, reading: DateReading) -> date | None:
        """The date meant, or None where nothing settles it."""
        if reading.day_first == reading.month_first:
            return reading.day_first
        day_first = self._setting
        if day_first is None:
            if self.is_mixed(reading):
                return None
            day_first = next(iter(self._shown(reading)), reading.separator in self._day_first_with or None)
        if day_first is None:
            return None
        day = reading.day_first if day_first else reading.month_first
        if day is None:
            raise CellError(
                f"This is no date with the {'day' if day_first else 'month'} first.",
                "Correct it, or change the setting day_first.",
            )
        return day
