"""Judges what a warehouse says against what a manager posted and the staff worked. It imports no innshift."""

from collections import Counter
from collections.abc import Collection, Iterator, Mapping
from dataclasses import dataclass
from datetime import date, datetime, timedelta
from pathlib import Path
from typing import Any
from zoneinfo import ZoneInfo

import duckdb

PersonDay = tuple[str, date]
Span = tuple[datetime, datetime]  # on the hotel's clock
Roster = dict[PersonDay, Span]

ZONE = ZoneInfo("Europe/Dublin")
DAY = timedelta(days=1)
# The documented default rules.
LEAST_REST_HOURS = 11
MOST_DAYS_IN_A_ROW = 6
MOST_DAYS_A_WEEK = 5
MOST_HOURS_A_WEEK = 48


def hours_of(span: Span) -> float:
    start, end = (edge.replace(tzinfo=ZONE).timestamp() for edge in span)
    return (end - start) / 3600


@dataclass(frozen=True)
class Views:
    path: Path

    def rows(self, sql: str) -> list[tuple[Any, ...]]:
        with duckdb.connect(self.path, read_only=True) as warehouse:
            return warehouse.execute(sql).fetchall()

    def shifts(self, view_and_filter: str) -> Roster:
        rows = self.rows(f"SELECT employee_id, date, starts_local, ends_local FROM {view_and_filter}")
        return {(who, day): (start, end) for who, day, start, end in rows if start}

    def proposal(self) -> Roster:
        return self.shifts("roster WHERE plan = 'optimized'")

    def in_force(self, source: str) -> Roster:
        return self.shifts(f"roster_in_force WHERE source = '{source}'")


def moved_days(
    views: Views, wall: Mapping[PersonDay, Span | None], sick: Collection[PersonDay]
) -> Iterator[str]:
    """The coming days that are not shown as they were posted. Sickness may take a shift that touches it."""
    [(first,)] = views.rows("SELECT min(date) FROM rota")
    shown = {
        "rota": views.shifts("rota WHERE status = 'posted'"),
        "roster_in_force": views.in_force("posted"),
    }
    drafts = views.shifts("rota WHERE status = 'draft'")
    for view, posted in shown.items():
        for who, day in sorted({*wall, *(key for key in posted if key[1] >= first)}):
            was, now = wall.get((who, day)), posted.get((who, day)) or drafts.get((who, day))
            is_lost = was and not now and any((who, edge.date()) in sick for edge in was)
            if not is_lost and (now != was or (who, day) in drafts):
                yield f"{view} has {who} on {day} as {now}, posted as {was}"


def unworked(views: Views, worked: Roster) -> Iterator[str]:
    """Whatever is reported as worked, but was not, or not for that long."""
    query = (
        "SELECT employee_id, date, sum(paid_hours) FROM roster_in_force WHERE source = 'worked' GROUP BY ALL"
    )
    for who, day, hours in views.rows(query):
        if abs(hours - (real := hours_of(worked[who, day]) if (who, day) in worked else 0)) > 0.01:
            yield f"{who} is said to have worked {hours} hours on {day}, and worked {real}"
    for day, hours in views.rows(
        "SELECT date, worked_hours FROM labour_daily WHERE worked_hours IS NOT NULL"
    ):
        if abs(hours - (real := sum(hours_of(span) for key, span in worked.items() if key[1] == day))) > 0.01:
            yield f"labour_daily has {hours} hours on {day}, when {real} were worked"


def unlawful(proposal: Roster, worked: Roster, sick: Collection[PersonDay], as_of: date) -> Iterator[str]:
    """The proposed shifts that break a rule, coming after the worked ones."""
    line, days, hours = worked | proposal, Counter(), Counter()
    for (who, day), span in sorted(line.items()):
        week = who, day - day.weekday() * DAY
        days[week] += 1
        hours[week] += hours_of(span)
        before = line.get((who, day - DAY))
        faults = {
            "is sick": any((who, edge.date()) in sick for edge in (span[0], span[1] - timedelta(minutes=1))),
            "has too little rest": before and hours_of((before[1], span[0])) < LEAST_REST_HOURS,
            "has too long a run": all((who, day - (n + 1) * DAY) in line for n in range(MOST_DAYS_IN_A_ROW)),
            "has too many days that week": days[week] > MOST_DAYS_A_WEEK,
            "has too many hours that week": hours[week] > MOST_HOURS_A_WEEK,
        }
        yield from (f"{who} {fault} on {day}" for fault, holds in faults.items() if holds and day > as_of)
