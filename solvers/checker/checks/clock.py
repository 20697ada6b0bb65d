"""Hours of the day"""

from collections.abc import Iterator
from typing import cast

from schemas.settings.barred_dates import BarredDates
from schemas.settings.rules import DAY_BEGINS, LATEST_MORNING_END
from solvers.checker.earnings import stretches
from solvers.checker.record import Breach, Check, WorkRecord, counted
from solvers.model import Rule
from solvers.model.pay import LONGEST_MEAL_MINUTES


def _on_the_clock(minutes: int) -> tuple[int, str]:
    """Midnights passed, and the time of day."""
    return minutes // (24 * 60), f"{minutes // 60 % 24:02}:{minutes % 60:02}"


def check_start(record: WorkRecord, rule: Rule) -> Iterator[Breach]:
    for shift in record.shifts:
        if (start := _on_the_clock(shift.clock_span[0])[1]) < cast(str, rule.value):
            yield Breach(shift.day, 1, f"Starts at {start}; the earliest is {rule.value}.")


def check_end(record: WorkRecord, rule: Rule) -> Iterator[Breach]:
    clock = cast(str, rule.value)
    latest = (1, "00:00") if clock == "24:00" else (int(clock <= LATEST_MORNING_END), clock)
    for shift in record.shifts:
        (_, start), (midnights, end) = map(_on_the_clock, shift.clock_span)
        if (midnights + (start < DAY_BEGINS), end) > latest:
            yield Breach(shift.day, 1, f"Works from {start} to {end}; the latest end is {clock}.")


def check_day_hours(record: WorkRecord, rule: Rule) -> Iterator[Breach]:
    most = cast(float, rule.value) * 60 + 0.5
    for day, shifts in record.rostered.items():
        if (minutes := sum([shift.paid_minutes for shift in shifts])) > most:
            yield Breach(day, 1, f"{counted(minutes / 60, 'hour')} in the day; the most is {rule.value:g}.")


def check_spread(record: WorkRecord, rule: Rule) -> Iterator[Breach]:
    for day, shifts in record.rostered.items():
        parts = [span for shift in shifts for span in shift.spans]
        unpaid = sum([pause.unpaid_minutes for shift in shifts for pause in shift.breaks])
        is_split = len(parts) > 1 or unpaid > LONGEST_MEAL_MINUTES
        if is_split and (minutes := parts[-1][1] - parts[0][0]) > cast(float, rule.value) * 60 + 0.5:
            detail = (
                f"The split shift spreads over {counted(minutes / 60, 'hour')}; the most is {rule.value:g}."
            )
            yield Breach(day, 1, detail)


def check_dates(record: WorkRecord, rule: Rule) -> Iterator[Breach]:
    barred = cast(BarredDates, rule.value)
    for shift in record.shifts:
        for when, clock, minutes in stretches(shift, ()):
            if (since := barred.from_minute(when)) is not None and clock + minutes > since:
                after = f" after {_on_the_clock(since)[1]}" * bool(since)
                yield Breach(shift.day, 1, f"Works on {when}{after}, which is barred.")
                break


CHECKS = (
    Check("earliest_start", "shift", check_start, "their earliest start"),
    Check("latest_end", "shift", check_end, "their latest end"),
    Check("max_hours_per_day", "day", check_day_hours, "the daily limit on hours"),
    Check("max_spread_hours", "day", check_spread, "the limit on a split shift's spread"),
    Check("barred_dates", "shift", check_dates, "the dates on which they may not work"),
)
