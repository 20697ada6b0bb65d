"""Rest between shifts"""

from collections.abc import Iterator
from itertools import pairwise
from typing import cast

from solvers.checker.record import Breach, Check, WorkRecord, counted
from solvers.model import Rule


def _short_gaps(record: WorkRecord, minutes: int) -> Iterator[tuple[int, int]]:
    """(day, gap) for each pair of working days with less than `minutes` between them."""
    duties = record.working_days
    once = len(duties)
    if record.calendar.cyclic:
        lap = record.calendar.midnights[-1]
        laps = range(minutes // lap + 3)
        duties = [(day, start + n * lap, end + n * lap) for n in laps for day, start, end in duties]
    for first in range(once):
        for second in range(first + 1, len(duties)):
            day, gap = duties[second][0], duties[second][1] - duties[first][2]
            if gap >= minutes:
                break
            if day >= 0:
                yield day, gap


def check_rest(record: WorkRecord, rule: Rule) -> Iterator[Breach]:
    hours = cast(float, rule.value)
    minutes = round(hours * 60)
    for day, gap in _short_gaps(record, minutes):
        yield Breach(day, 1, f"{counted(max(gap, 0) / 60, 'hour')} of rest; the least is {hours:g}.")
    # The pause in a split shift is lawful while the 24 hours from its start still hold the rest.
    for day, parts in record.rostered.items():
        if len(parts) > 1:
            pause = max(parts[n].start - parts[n - 1].end for n in range(1, len(parts)))
            rest = max(pause, parts[0].start + 24 * 60 - parts[-1].end, 0)
            if rest < minutes:
                detail = (
                    f"Shifts on one day leave {counted(rest / 60, 'hour')} of rest; the least is {hours:g}."
                )
                yield Breach(day, 1, detail)


def check_overlap(record: WorkRecord) -> Iterator[Breach]:
    days = [day for day, _ in _short_gaps(record, 0)]
    for day, parts in record.rostered.items():
        days += [day for earlier, later in pairwise(parts) if later.start < earlier.end]
    for day in days:
        yield Breach(day, 1, "The shift starts before the one before it ends.")


CHECKS = (Check("min_rest_hours", "short rest", check_rest, "the rest between shifts"),)
