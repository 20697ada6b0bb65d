"""Shifts and their breaks, in the hotel's wall-clock time."""

from collections.abc import Iterable
from itertools import accumulate, pairwise
from typing import Annotated, Literal, Self, get_args

from pydantic import AfterValidator, Field, model_validator

from schemas.horizon import MINUTES_PER_DAY
from schemas.settings.base import Clock, Section, clock_minutes, clock_text

Weekday = Literal["monday", "tuesday", "wednesday", "thursday", "friday", "saturday", "sunday"]
WEEKDAYS: tuple[Weekday, ...] = get_args(Weekday)
GRID_MINUTES = 15


def _whole_quarters(hours: float) -> float:
    if hours * 60 % GRID_MINUTES:
        raise ValueError("use whole quarters of an hour, such as 7.5 or 7.75")
    return hours


Hours = Annotated[float, Field(ge=0, le=24), AfterValidator(_whole_quarters)]
Length = Annotated[float, Field(gt=0, le=24), AfterValidator(_whole_quarters)]


class BreakSettings(Section):
    minutes: int = Field(gt=0, le=600)
    """The break's length. A person on a break gives no cover."""
    name: str = "break"
    """Shown in the `breaks` view."""
    paid: bool = False
    """Whether the break counts as paid time."""
    between: tuple[Clock, Clock] | None = None
    """The break begins and ends between these times of day, such as `["12:00", "14:00"]`. A generated shift
    has the break only if it spans the whole window."""
    between_hours: tuple[Hours, Hours] | None = None
    """The break begins and ends between these hours into the shift, such as `[3, 5]`. With neither window,
    it lies in the middle half of the shift."""
    every_minutes: Literal[15, 30, 60] = 15
    """The step between the times at which the break may begin. Larger steps solve faster."""
    from_shift_hours: Hours = 0
    """Only shifts at least this long have the break."""

    @model_validator(mode="after")
    def _window_holds_the_break(self) -> Self:
        if self.between and self.between_hours:
            raise ValueError("give between or between_hours, not both")
        if self.between_hours:
            window = (self.between_hours[1] - self.between_hours[0]) * 60
        elif self.between:
            window = minutes_between(*self.between)
        else:
            return self
        if window < self.minutes:
            raise ValueError(f"the window is too short for a break of {self.minutes} minutes")
        return self

    def window(self, start: int, end: int, *, is_generated: bool) -> tuple[int, int] | None:
        """The part of a shift in which the break lies, or None if that shift goes without it."""
        if end - start < self.from_shift_hours * 60:
            return None
        if self.between_hours:
            opens, closes = (start + round(hours * 60) for hours in self.between_hours)
            return opens, min(closes, end)
        if not self.between:
            margin = (end - start) // 4 // GRID_MINUTES * GRID_MINUTES
            return start + margin, end - margin
        first, length = clock_minutes(self.between[0]), minutes_between(*self.between)
        passings = (first + day * MINUTES_PER_DAY for day in (-1, 0, 1))
        opens, closes = max(
            ((max(start, opens), min(end, opens + length)) for opens in passings),
            key=lambda part: part[1] - part[0],
        )
        return None if is_generated and closes - opens < length else (opens, closes)


class ShiftSettings(Section):
    name: str = Field(min_length=1)
    """The shift's name. Generated shifts add their times to it, as in `desk 06:00-14:00`."""
    start: Clock | None = None
    """When the shift starts. `"24:00"` is the night that begins as the day ends, and counts as that day's."""
    end: Clock | None = None
    """When it ends: on the next day if that is no later than `start`."""
    parts: tuple[tuple[Clock, Clock], tuple[Clock, Clock]] | None = None
    """In place of `start` and `end`, the two parts of a split shift, as `[["07:00", "11:00"], ["16:00",
    "20:00"]]`. The time between them is unpaid."""
    starts: tuple[Clock, ...] = ()
    """In place of `start` and `end`: generate a shift for each of these starts and each of `hours`."""
    hours: tuple[Length, ...] = ()
    """The lengths of the generated shifts, breaks included."""
    latest_end: Clock | None = None
    """Generate no shift that runs past this time of day."""
    breaks: tuple[BreakSettings, ...] = ()
    """Meal and coffee breaks. With none, the whole shift is paid and gives cover."""
    overtime_hours: tuple[Length, ...] = ()
    """Lengths of overtime that may be joined to the shift's end, such as `[1, 2]`. The longer shifts are
    named `early+1h` and `early+2h`, and count as `early` in rules, requests and demand."""
    kind: Literal["morning", "afternoon", "night"] | None = None
    """Unset, a shift with 3 hours between 23:00 and 06:00, or half its length, is a night; any other is an
    afternoon if it starts at noon or later."""
    exertion: float = Field(default=0, ge=0, le=20)
    """How hard the shift is, as a Borg RPE."""
    roles: tuple[str, ...] | None = Field(default=None, min_length=1)
    """The roles that work the shift. Unset, all do."""
    weekdays: tuple[Weekday, ...] = Field(default=WEEKDAYS, min_length=1)
    """The days on which the shift can be worked."""

    @model_validator(mode="after")
    def _is_listed_or_generated(self) -> Self:
        listed, generated = (self.start, self.end), (self.starts, self.hours)
        ways = [way for way in (listed, generated, (self.parts,)) if any(way)]
        if len(ways) != 1 or not all(ways[0]):
            raise ValueError("give either start and end, or starts and hours, or parts")
        if self.parts and self._edges()[-1] - self._edges()[0] >= MINUTES_PER_DAY:
            raise ValueError("the second part must start after the first ends, and end within 24 hours")
        if not self.spans():
            raise ValueError("every shift from these starts and hours runs past latest_end")
        for span in self.spans().values():
            self.break_starts(*span)
        return self

    def _edges(self) -> list[int]:
        """The starts and ends of `parts`, in wall-clock minutes after the day's midnight."""
        clocks = [clock for part in self.parts or () for clock in part]
        steps = (minutes_between(*pair) for pair in pairwise(clocks))
        return list(accumulate(steps, initial=clock_minutes(clocks[0])))

    @property
    def gap(self) -> tuple[int, int] | None:
        """The time off between the parts of a split shift."""
        return (self._edges()[1], self._edges()[2]) if self.parts else None

    def spans(self) -> dict[str, tuple[int, int]]:
        """The start and end of each shift by its name, in wall-clock minutes after the day's midnight."""
        if self.parts:
            return {self.name: (self._edges()[0], self._edges()[-1])}
        if self.start and self.end:
            start = clock_minutes(self.start)
            return {self.name: (start, start + minutes_between(self.start, self.end))}
        spans = [
            (clock_minutes(start), clock_minutes(start) + round(hours * 60))
            for start in self.starts
            for hours in self.hours
            if not self.latest_end or hours * 60 <= minutes_between(start, self.latest_end)
        ]
        return {f"{self.name} {span_text(*span)}": span for span in sorted(spans)}

    def break_starts(self, start: int, end: int) -> list[tuple[BreakSettings, list[int]]]:
        """The breaks of one of `spans`, in order, each with the wall-clock minutes at which it may begin.

        Where two windows overlap they are parted in the middle, so that the breaks never can.
        """
        windows = [
            (pause, *window)
            for pause in self.breaks
            if (window := pause.window(start, end, is_generated=bool(self.starts)))
        ]
        windows.sort(key=lambda window: window[1] + window[2])
        options = [
            (pause, list(range(opens, closes - pause.minutes + 1, pause.every_minutes)))
            for pause, opens, closes in windows
        ]
        if gap := self.gap:
            for pause, starts in options:
                before = [at for at in starts if at + pause.minutes <= gap[0]]
                after = [at for at in starts if at >= gap[1]]
                starts[:] = before if len(before) >= len(after) else after
        for (first, earlier), (_, later) in pairwise(options):
            while earlier and later and earlier[-1] + first.minutes > later[0]:
                if len(earlier) > len(later):
                    earlier.pop()
                else:
                    later.pop(0)
        for pause, starts in options:
            if not starts or pause.minutes >= end - start:
                raise ValueError(
                    f"the {pause.minutes}-minute {pause.name} does not fit in {span_text(start, end)}; "
                    "widen its window, or set from_shift_hours"
                )
        return options


def minutes_between(start: str, end: str) -> int:
    """Wall-clock minutes from one time of day to the next passing of another."""
    return (clock_minutes(end) - clock_minutes(start)) % MINUTES_PER_DAY or MINUTES_PER_DAY


def span_text(start: int, end: int) -> str:
    """Wall-clock minutes as `07:00-15:30`."""
    return "-".join(clock_text(minute) for minute in (start, end))


def spans_text(spans: Iterable[tuple[int, int]]) -> str:
    """A shift's parts as `07:00-11:00 / 16:00-20:00`."""
    return " / ".join(span_text(*span) for span in spans)
