"""Times of day and lengths of time, both in minutes."""

import re
import unicodedata
from collections.abc import Iterable

from schemas.horizon import MINUTES_PER_DAY
from warehouse.readers.cells.error import CellError

_CLOCK = re.compile(
    r"(?P<hour>\d{1,2})(?:\s?[:.h]?\s?(?P<minute>\d{2})(?::(?P<second>\d{2})(?:[.,]\d+)?)?)?"
    r"\s*(?:(?P<half>[ap])\.?\s?m?\.?|h|hrs?|uhr)?",
    re.ASCII,
)
_DATE_BEFORE = re.compile(
    r"(?:\d{1,4}[-./](?:\d{1,2}|[a-z]{3})[-./]\d{1,4}|[a-z]{3,9} \d{1,2},? \d{4}|\d{1,2} [a-z]{3,9} \d{4})"
    r"(?:t|,? )",
    re.ASCII,
)
_DECIMAL = re.compile(r"(\d{0,5})(?:[.,](\d+))?", re.ASCII)
_SPOKEN_LENGTH = re.compile(
    r"(?:(?P<hours>\d{1,4}(?:[.,]\d+)?) ?(?:h|hrs?|hours?|std)\.? ?)?"
    r"(?:(?P<minutes>\d{1,6}(?:[.,]\d+)?) ?(?:m|mins?|minutes?|minuten|')?\.?)?",
    re.ASCII,
)
_UNITS = {
    r"h|hrs?|hours?|std|stunden|horas?|heures?|ore|uur|uren": 60.0,
    r"mins?|minut\w*": 1.0,
    r"secs?|seconds?": 1 / 60,
}
_LONGEST_BREAK_HOURS = 4  # and no meal is as short as so many minutes
_MOST_MINUTES = 1_000_000
_NAMED = {"noon": 720, "midday": 720, "midnight": 0}
# A spreadsheet keeps a time as a moment of its day zero, and 24:00 as the start of its day one.
_SPREADSHEET_DAY = re.compile(r"(?:1899-12-3[01]|1900-01-(\d\d)) ", re.ASCII)


def _plain(text: str) -> str:
    return " ".join(unicodedata.normalize("NFKC", text).lower().split())


def are_day_fractions(texts: Iterable[str]) -> bool:
    """Whether a file's times are Excel serial numbers, so that `0.25` is 06:00 rather than 00:25."""
    numbers = [found for text in texts if text and (found := _DECIMAL.fullmatch(text))]
    return any(found[2] for found in numbers) and all(
        int(found[1] or 0) <= 1 or len(found[1]) == 5 for found in numbers
    )


def read_time(text: str, *, day_fractions: bool = False) -> int:
    """Minutes after midnight, from 0 to 1,440."""
    plain = _plain(text).removeprefix("12 ") if _plain(text)[3:] in _NAMED else _plain(text)
    if plain in _NAMED:
        return _NAMED[plain]
    if plain == "1900-01-01 00:00:00":
        return MINUTES_PER_DAY
    if plain and (number := _DECIMAL.fullmatch(plain)):
        whole, decimals = int(number[1] or 0), number[2] or ""
        is_serial = whole > 30_000 and (day_fractions or bool(decimals))
        if is_serial or (whole <= 1 and (day_fractions or len(decimals) > 2)):
            minutes = round(float(f"0.{decimals}0") * MINUTES_PER_DAY)
            return MINUTES_PER_DAY if (whole, minutes) == (1, 0) else minutes
    before = _DATE_BEFORE.match(plain)
    if clock := _CLOCK.fullmatch(plain[before.end() :] if before else plain):
        hour, minute, second = (int(clock[part] or 0) for part in ("hour", "minute", "second"))
        fits_half = not clock["half"] or hour <= 12 or (clock["half"] == "p" and hour < 24)
        if clock["half"]:
            hour = hour % 12 + (12 if clock["half"] == "p" else 0)
        minutes = hour * 60 + minute + (second >= 30)
        if fits_half and minute < 60 and second < 60 and minutes <= MINUTES_PER_DAY:
            return minutes
    raise CellError("This is not a time of day.", "Write it as 07:30 or 7:30am.")


def read_clock_length(text: str) -> float | None:
    """The minutes in `37:30` or `00:30:00`, or None if it is not written so."""
    plain, days = _plain(text), 0
    if day := _SPREADSHEET_DAY.match(plain):
        plain, days = plain[day.end() :], int(day[1] or 0)
    if not (clock := re.fullmatch(r"(\d{1,3}):([0-5]\d)(?::([0-5]\d)(?:\.\d+)?)?", plain, re.ASCII)):
        return None
    return days * MINUTES_PER_DAY + int(clock[1]) * 60 + int(clock[2]) + int(clock[3] or 0) / 60


def unit_in(header: str) -> float | None:
    """The minutes in the unit that a header names, as `Break (hours)` does."""
    words = " ".join(re.findall(r"[A-Z]?[a-z]+|[A-Z]+", header)).lower()
    named = [minutes for pattern, minutes in _UNITS.items() if re.search(rf"\b({pattern})\b", words)]
    return named[0] if len(named) == 1 else None


def bare_length(text: str) -> float | None:
    """The number in a cell that has neither a unit nor a colon."""
    plain = _plain(text).replace(",", ".")
    return float(plain) if re.fullmatch(r"\d{0,6}\.?\d+(e[-+]?0?\d)?", plain, re.ASCII) else None


def break_unit(longest: float) -> float:
    """The minutes in the unit of bare numbers, by the size of the longest break among them."""
    if longest < 0.1:
        return MINUTES_PER_DAY  # a spreadsheet's times of day
    return 60 if longest <= _LONGEST_BREAK_HOURS else 1


def read_break(text: str, unit: float | None = None) -> int:
    """The minutes in `30 min`, `1 h 15`, `00:30:00`, or a bare number of `unit` minutes."""
    plain = _plain(text).replace(",", ".")
    if (minutes := read_clock_length(plain)) is not None:
        return round(minutes)
    if (length := bare_length(plain)) is not None:
        minutes = length * (unit or break_unit(length))
        # Among minutes, 0.5 is surely hours, and must not pass as half a minute.
        if minutes < _MOST_MINUTES and (unit != 1 or length.is_integer() or length > _LONGEST_BREAK_HOURS):
            return round(minutes)
    elif plain and (spoken := _SPOKEN_LENGTH.fullmatch(plain)):
        return round(float(spoken["hours"] or 0) * 60 + float(spoken["minutes"] or 0))
    raise CellError("This is not a length in minutes.", "Write it as 30, 30 min, 0.5 h or 0:30.")
