"""A refused suggestion is not made again until its reason changes."""

import json
from collections.abc import Mapping, Sequence
from typing import Any

import numpy as np

from schemas.horizon import Horizon
from solvers.checker.report import Report
from solvers.model import Calendar, Person, Roster
from solvers.posting.differences import Days

# Less than this comes and goes with the forecast.
_NEW_SHORTAGE_HOURS = 2.0


def circumstances(person: Person | None, duties: Roster, day: int) -> str:
    """What a person's day was when a change to it was refused: their shifts, and what they had asked for."""
    asked = sorted({ask.kind for ask in person.requests if ask.day == day}) if person else []
    return json.dumps([sorted(one.shift.clock_span for one in duties), asked])


def short_hours_by_day(report: Report, calendar: Calendar) -> list[float]:
    edges = np.array(calendar.midnights)
    hours = sum((cover.hours(cover.short, edges) for cover in report.cover.values()), np.zeros(calendar.days))
    return [round(float(each), 4) for each in hours]


def standing_refusals(
    refused: Sequence[Mapping[str, Any]],
    people: Sequence[Person],
    in_force: Days,
    short_hours: Sequence[float],
    horizon: Horizon,
) -> frozenset[tuple[str, int]]:
    """The people's days that stay as they are. `refused` are rows of `REFUSED_DAYS`, with their posting.

    A group may be suggested again once one of its days is short by more, or is no longer as it was.
    """
    by_id = {person.id: person for person in people}
    groups: dict[tuple[int, int], list[tuple[str, int]]] = {}
    lifted = set()
    for row in refused:
        who = row["employee_id"]
        day = horizon.day_of(row["date"])
        group = (row["posting_id"], row["group_number"])
        if 0 <= day < horizon.days:
            groups.setdefault(group, []).append((who, day))
            if row["posting_id"] is None:  # refused tonight, in a rota that was saved back
                continue
            now = circumstances(by_id[who], in_force.get((who, day), ()), day) if who in by_id else None
            is_shorter = short_hours[day] >= row["short_hours"] + _NEW_SHORTAGE_HOURS
            if is_shorter or now not in (None, row["circumstances"]):
                lifted.add(group)
    return frozenset(key for group, days in groups.items() if group not in lifted for key in days)
