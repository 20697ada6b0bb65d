"""The values of the rules that take more than one figure, read from TOML or from the text of a staff cell."""

import re
from collections.abc import Callable, Iterable, Mapping
from dataclasses import asdict, dataclass, is_dataclass
from itertools import pairwise
from typing import Any

from schemas.horizon import MINUTES_PER_DAY
from schemas.settings.barred_dates import BarredDates
from schemas.settings.base import clock_minutes
from schemas.settings.rule_values import as_number, clock, items, optional, switch

WEEKS_A_YEAR, LONGEST_PERIOD_WEEKS = 52, 53
_NIGHT_MINUTES = 180
# A day of leave counts as this part of a week at the limit, so that it neither raises nor lowers a mean.
LEAVE_DAYS_A_WEEK = 5
# A period's free Sundays are spread evenly over all but this many first Sundays.
SUNDAYS_OF_GRACE = 4
_NO_LIMIT = 2 * MINUTES_PER_DAY
# The further keys of a required break, each with its field and the minutes in its unit.
_BREAK_FIGURES = {
    "up_to_hours": ("up_to_minutes", 60),
    "piece_minutes": ("piece_minutes", 1),
    "unbroken_hours": ("unbroken_minutes", 60),
    "margin_hours": ("margin_minutes", 60),
}
_NUMBER = r"(\d+(?:[.,]\d+)?)"


@dataclass(frozen=True, slots=True)
class WeeklyRest:
    """Unbroken `hours` of rest for each week. Over two `weeks`, one rest of `joined_hours` does for both."""

    hours: float
    weeks: int = 1
    joined_hours: float = 0
    plus_hours: float = 0  # of the daily rest, which adjoins it and may lie outside the week
    days: int = 0  # if set, the hours are this many calendar days


@dataclass(frozen=True, slots=True)
class MeanHours:
    """At most `hours` a week over any `weeks` in a row in which there are `nights_per_week` night shifts."""

    hours: float
    weeks: int
    nights_per_week: float = 0
    between: tuple[str, str] | None = None  # the night; with none, a night shift is one of that kind
    night_minutes: int = 0  # how much of the night a night shift has
    night_hours_per_year: float = 0  # so much of the night makes a night worker too
    bars_overtime: bool = False


@dataclass(frozen=True, slots=True)
class RequiredBreak:
    """Breaks of `minutes` in all are due once more than `after_minutes` are worked in a day."""

    after_minutes: int
    minutes: int
    piece_minutes: int = 0  # a shorter break does not count
    unbroken_minutes: int = _NO_LIMIT  # the longest stretch without a break
    margin_minutes: int = 0  # a break nearer than this to the start or the end does not count
    up_to_minutes: int = _NO_LIMIT  # a day of more work than this has another rule
    between: tuple[str, str] | None = None  # it is due in this window, to a shift that spans it
    starts_before: str | None = None  # and then only to one that starts before this and runs past the window

    def applies_to(self, worked_minutes: float) -> bool:
        return self.after_minutes < worked_minutes <= self.up_to_minutes

    def window_in(self, start: int, end: int) -> tuple[int, int] | None:
        """`between`, if it holds for a shift of these wall-clock minutes."""
        for midnight in (0, MINUTES_PER_DAY) if self.between else ():
            opens, closes = (midnight + clock_minutes(each) for each in self.between or ())
            is_long = not self.starts_before or start < midnight + clock_minutes(self.starts_before)
            if is_long and start <= opens and end >= closes + bool(self.starts_before):
                return opens, closes
        return None

    def implies(self, other: "RequiredBreak") -> bool:
        """Whether it asks all that the other does."""
        return (
            self.after_minutes <= other.after_minutes
            and self.up_to_minutes >= other.up_to_minutes
            and self.minutes >= other.minutes
            and self.piece_minutes >= other.piece_minutes
            and self.unbroken_minutes <= other.unbroken_minutes
            and self.margin_minutes >= other.margin_minutes
            and (self.between, self.starts_before) == (other.between, other.starts_before)
        )


def break_due(required: Iterable[RequiredBreak], worked_minutes: float) -> int:
    """The minutes of break that any day of this much work must have."""
    return max(
        (due.minutes for due in required if due.applies_to(worked_minutes) and not due.between), default=0
    )


def days_looked_back(name: str, value: object) -> int:
    """How much of the past a rule counts, if that is more than the last few shifts."""
    if isinstance(value, MeanHours):
        return 7 * (max(value.weeks, WEEKS_A_YEAR * bool(value.night_hours_per_year)) + 1)
    is_set = value is not None and value is not False
    return {"year": 7 * (LONGEST_PERIOD_WEEKS + 1), "month": 35}.get(name.rpartition("_")[2], 0) * is_set


def as_written(value: Any) -> Any:
    """A rule's value as the settings file would have it."""
    if isinstance(value, RequiredBreak):
        is_from = value.after_minutes % 15 == 14
        hours = (value.after_minutes + is_from) / 60
        table = {"from_hours" if is_from else "after_hours": hours, "minutes": value.minutes}
        for key, (name, unit) in _BREAK_FIGURES.items():
            if 0 < getattr(value, name) < _NO_LIMIT:
                table[key] = getattr(value, name) / unit
        clocks = {"between": as_written(value.between), "starts_before": value.starts_before}
        return table | {key: each for key, each in clocks.items() if each}
    if isinstance(value, BarredDates):
        return list(value.entries)
    if isinstance(value, WeeklyRest):
        further = {
            "weeks": value.weeks * (value.weeks > 1),
            "joined_hours": value.joined_hours * (value.joined_hours != 2 * value.hours),
            "plus_hours": value.plus_hours,
        }
        stated = {key: figure for key, figure in further.items() if figure}
        return (
            {"days": value.days}
            if value.days
            else {"hours": value.hours, **stated}
            if stated
            else value.hours
        )
    if is_dataclass(value) and not isinstance(value, type):
        return {key: figure for key, figure in asdict(value).items() if figure or key == "hours"}
    return [as_written(each) for each in value] if isinstance(value, tuple) else value


def _figures(value: object, cell: str, keys: tuple[str, ...], advice: str) -> dict[str, float]:
    """The numbers of a table, or of a staff cell that matches `cell`, by their keys."""
    if isinstance(value, str) and (found := re.fullmatch(cell, value.strip(), re.IGNORECASE)):
        value = {key: text for key, text in zip(keys, found.groups(), strict=False) if text}
    if not isinstance(value, Mapping):
        raise ValueError(advice)
    if unknown := [key for key in value if key not in keys]:
        raise ValueError(f"there is no key {unknown[0]!r} here; {advice}")
    figures = {key: as_number(figure) for key, figure in value.items()}
    if not all(figure >= 0 for figure in figures.values()):
        raise ValueError(advice)
    return figures


_HOURS_OVER_WEEKS = rf"{_NUMBER}(?:\s*(?:h|hours)?\s+over\s+(\d+)(?:\s*weeks?)?)?"


@optional
def weekly_rest(value: object) -> WeeklyRest:
    advice = (
        "write up to 72 hours, as 35, or to average over two weeks { hours = 35, weeks = 2 }, or up to 3 "
        "whole days, as { days = 2 }; in a staff cell, 35 over 2 weeks"
    )
    value = as_written(value)
    table = {"hours": value} if isinstance(value, int | float) else value
    keys = ("hours", "weeks", "joined_hours", "plus_hours", "days")
    figures = _figures(table, _HOURS_OVER_WEEKS, keys, advice)
    if list(figures) == ["days"] and figures["days"] in (1, 2, 3):
        return WeeklyRest(24 * figures["days"], days=int(figures["days"]))
    if not 0 < figures.get("hours", 0) <= 72 or figures.get("weeks", 1) not in (1, 2) or "days" in figures:
        raise ValueError(advice)
    hours, plus = figures["hours"], figures.get("plus_hours", 0)
    if plus >= 24:
        raise ValueError("plus_hours is a daily rest, so it must be below 24")
    if figures.get("weeks", 1) == 1:
        return WeeklyRest(hours, plus_hours=plus)
    if not hours < (joined := figures.get("joined_hours", 2 * hours)) <= 144:
        raise ValueError("joined_hours must be more than hours, and 144 at most")
    return WeeklyRest(hours, 2, joined, plus)


def _night(value: object) -> tuple[str, str] | None:
    advice = 'write the night as between = ["22:00", "06:00"]'
    times = [] if value is None else [clock(each) for each in items(value, advice)]
    if value is not None and (len(set(times)) != 2 or len(times) != 2 or not all(times)):
        raise ValueError(advice)
    return (str(times[0]), str(times[1])) if times else None


def mean_hours(*, of_night_workers: bool) -> Callable[[object], object]:
    keys = (
        "hours",
        "weeks",
        *("nights_per_week", "night_minutes", "night_hours_per_year") * of_night_workers,
    )
    advice = (
        f"give the hours a week and from 1 to {LONGEST_PERIOD_WEEKS} weeks, as {{ hours = 48, weeks = 17 }}, "
        "or in a staff cell as 48 over 17 weeks"
    )

    def reader(value: object) -> MeanHours:
        value, between, bars_overtime = as_written(value), None, False
        if of_night_workers and isinstance(value, Mapping):
            between, bars_overtime = _night(value.get("between")), bool(switch(value.get("bars_overtime")))
            value = {key: each for key, each in value.items() if key not in ("between", "bars_overtime")}
        figures = _figures(value, _HOURS_OVER_WEEKS, keys, advice)
        weeks, nights = figures.get("weeks", 0), figures.get("nights_per_week", int(of_night_workers))
        if not 0 < figures.get("hours", 0) <= 168 or weeks not in range(1, LONGEST_PERIOD_WEEKS + 1):
            raise ValueError(advice)
        if of_night_workers and not 0 < nights <= 7:
            raise ValueError("nights_per_week must be above 0, and 7 at most")
        minutes, yearly = figures.get("night_minutes", 0), figures.get("night_hours_per_year", 0)
        if (minutes or yearly) and not between:
            raise ValueError('say when the night is, as between = ["22:00", "06:00"]')
        minutes = round(minutes or _NIGHT_MINUTES * bool(between))
        return MeanHours(figures["hours"], int(weeks), nights, between, minutes, yearly, bars_overtime)

    return optional(reader)


_BREAKS_ADVICE = (
    "list the breaks, as [{ after_hours = 6, minutes = 30 }, { after_hours = 9, minutes = 45 }], "
    "or in a staff cell as 30 after 6; 45 after 9"
)


def _required_break(entry: object) -> RequiredBreak:
    cell = rf"(\d+)\s*(?:min|minutes)?\s+(?:after\s+{_NUMBER}|from\s+{_NUMBER})\s*(?:h|hours)?"
    further: dict[str, Any] = {}
    if isinstance(entry := as_written(entry), Mapping):
        entry = dict(entry)
        further = _break_window(entry.pop("between", None), entry.pop("starts_before", None))
    figures = _figures(entry, cell, ("minutes", "after_hours", "from_hours", *_BREAK_FIGURES), _BREAKS_ADVICE)
    minutes = figures.pop("minutes", 0)
    for key, (name, unit) in _BREAK_FIGURES.items():
        if key in figures:
            if not 0 < figures[key] * unit <= MINUTES_PER_DAY:
                raise ValueError(f"{key} must be above 0, and a day at most")
            further[name] = round(figures.pop(key) * unit)
    if len(figures) != 1 or minutes not in range(1, 241):
        raise ValueError(_BREAKS_ADVICE)
    ((key, hours),) = figures.items()
    if not 2 <= hours < 24:
        raise ValueError(f"{key} must be at least 2, and below 24")
    due = RequiredBreak(round(hours * 60) - (key == "from_hours"), int(minutes), **further)
    if due.piece_minutes > due.minutes:
        raise ValueError("piece_minutes cannot be more than minutes")
    if due.up_to_minutes <= due.after_minutes:
        raise ValueError(f"up_to_hours must be more than {key}")
    if due.between and clock_minutes(due.between[1]) - clock_minutes(due.between[0]) < due.minutes:
        raise ValueError(f"between must be a part of one day that holds the {due.minutes} minutes")
    return due


def _break_window(between: object, starts_before: object) -> dict[str, Any]:
    if between is None and starts_before is None:
        return {}
    advice = 'give between as two times of day, as ["11:00", "14:00"]'
    if not isinstance(between, list | tuple) or len(window := tuple(filter(None, map(clock, between)))) != 2:
        raise ValueError(advice)
    return {"between": window, "starts_before": clock(starts_before) or None}


@optional
def required_breaks(value: object) -> tuple[RequiredBreak, ...]:
    entries = value.split(";") if isinstance(value, str) else items(value, _BREAKS_ADVICE)
    required = tuple(map(_required_break, entries))
    tiers = [due for due in required if not due.between and due.up_to_minutes == _NO_LIMIT]
    for number, (earlier, later) in enumerate(pairwise(tiers), 2):
        if later.after_minutes <= earlier.after_minutes:
            raise ValueError(f"break {number} must be for more hours than the one before; list them in order")
        if later.minutes <= earlier.minutes:
            raise ValueError(
                f"break {number} must be longer than the one before: minutes are the total for the day"
            )
    return required
