"""How liveable each plan's roster is. It is measured on the published rows, so anyone can count it again."""

from collections import Counter, defaultdict
from collections.abc import Iterable, Iterator, Mapping
from datetime import date, datetime, timedelta
from itertools import pairwise
from typing import Any, NamedTuple
from zoneinfo import ZoneInfo

from schemas.horizon import MINUTES_PER_DAY
from schemas.results.night import QUALITY_MEASURES
from solvers.rostering.plan import CURRENT, RIGHT_SIZED

_SAME_START_MINUTES = 60
_FAMILIAR_MINUTES = 120
_REST_AFTER_NIGHTS = timedelta(hours=48)
_NIGHTS_START_FROM, _NIGHTS_START_BEFORE = 21 * 60, 3 * 60


class _Worked(NamedTuple):
    start: datetime
    end: datetime
    clock: int  # the start, in minutes after midnight

    @property
    def is_night(self) -> bool:
        return not _NIGHTS_START_BEFORE <= self.clock < _NIGHTS_START_FROM

    def minutes_from(self, other: "_Worked") -> int:
        apart = abs(self.clock - other.clock)
        return min(apart, MINUTES_PER_DAY - apart)


Line = Mapping[date, _Worked]


def quality_rows(
    roster: Iterable[Mapping[str, Any]], plans: Iterable[str], zone: ZoneInfo
) -> Iterator[dict[str, Any]]:
    """A row for each plan, from one department's rows of `roster`. A day's first shift stands for the day."""
    lines: dict[str, dict[str, dict[date, _Worked]]] = defaultdict(lambda: defaultdict(dict))
    for row in sorted(roster, key=lambda row: row["starts_at"]):
        local = row["starts_at"].astimezone(zone)
        worked = _Worked(row["starts_at"], row["ends_at"], 60 * local.hour + local.minute)
        lines[row["plan"]][row["employee_id"]].setdefault(row["date"], worked)
    for plan in plans:
        today = {} if plan == RIGHT_SIZED else lines[CURRENT]
        events = Counter(
            event for person, line in lines[plan].items() for event in _events(line, today.get(person))
        )
        figures: dict[str, Any] = {"plan": plan}
        for name in QUALITY_MEASURES:
            times, chances = events[name, True], events[name, True] + events[name, False]
            share = times / chances if chances else None
            figures |= {name: share, f"{name}_count": times, f"{name}_chances": chances}
        yield figures


def _events(line: Line, today: Line | None) -> Iterator[tuple[str, bool]]:
    """For each chance that a measure has in one person's days: its name, and whether it happened."""
    for (day, before), (next_day, after) in pairwise(sorted(line.items())):
        if (apart := (next_day - day).days) == 1:
            yield "start_moves", before.minutes_from(after) > _SAME_START_MINUTES
        else:
            yield "lone_days_off", apart == 2
        if before.is_night and not after.is_night:
            yield "short_after_nights", after.start - before.end < _REST_AFTER_NIGHTS
    if today:
        for shift in line.values():
            yield "unfamiliar", all(shift.minutes_from(known) > _FAMILIAR_MINUTES for known in today.values())
        for day in line.keys() | today.keys():
            yield "changed", line.get(day) != today.get(day)
