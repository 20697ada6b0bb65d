"""The value of the rule `barred_dates`: days of every year on which someone may not work."""

import re
from dataclasses import dataclass
from datetime import date

from dateutil.easter import easter

from schemas.settings.base import clock_minutes, is_month_and_day
from schemas.settings.rule_values import items, optional

_EASTER = "easter"
_ENTRY = re.compile(rf"(\d\d-\d\d|{_EASTER})(?: from ((?:[01]\d|2[0-3]):[0-5]\d))?")


@dataclass(frozen=True, slots=True)
class BarredDates:
    entries: tuple[str, ...]  # such as `05-01`, `easter` or `12-24 from 14:00`

    def from_minute(self, day: date) -> int | None:
        """The time of day from which the day is barred, if it is."""
        names = (f"{day:%m-%d}", _EASTER if day == easter(day.year) else None)
        parts = (entry.partition(" from ") for entry in self.entries)
        return min(
            (clock_minutes(clock or "00:00") for name, _, clock in parts if name in names), default=None
        )


@optional
def barred_dates(value: object) -> BarredDates:
    advice = 'list days by month and day, as ["05-01", "12-24 from 14:00", "easter"]'
    if isinstance(value, BarredDates):
        return value
    entries = tuple(str(entry).strip().lower() for entry in items(value, advice))
    for entry in entries:
        if not (found := _ENTRY.fullmatch(entry)) or not (found[1] == _EASTER or is_month_and_day(found[1])):
            raise ValueError(advice)
    return BarredDates(entries)
