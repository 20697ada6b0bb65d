"""Reads the rows of `year_team`."""

import json
from collections import Counter
from collections.abc import Mapping, Sequence
from datetime import date, timedelta
from typing import Any

import numpy as np

from schemas.horizon import Horizon
from solvers.model import Place
from solvers.problems.team import Contract
from solvers.workforce.year.roles import Kind
from solvers.workforce.year.teams import Standing
from solvers.workforce.year.weeks import MONTHS, PlanYear

Row = Mapping[str, Any]

_YEAR = timedelta(weeks=52)


def kind_of(row: Row, place: Place) -> Kind:
    contract = Contract(row["contract"], row["contract_hours"], tuple(json.loads(row["limits"]).items()))
    others = (
        Place(hotel, department).full(role) for hotel, department, role in json.loads(row["other_roles"])
    )
    return Kind(place.full(row["role"]), contract, frozenset(others))


def _filled_on(rows: Sequence[Row], day: date) -> list[Row]:
    """A row for each post. Seasons come round every year."""
    return [
        row
        for row in rows
        for when in ((day - _YEAR, day, day + _YEAR) if row["is_seasonal"] else (day,))
        if (row["first_date"] or date.min) <= when <= (row["last_date"] or date.max)
        for _ in range(row["posts"])
    ]


def standing_team(rows: Mapping[Place, Sequence[Row]], today: Counter[Kind], year: PlanYear) -> Standing:
    """The last plan's team in a later year. Second roles beyond `today`'s are still to be taught."""
    standing, stored = Standing(), Counter[Kind]()
    for place, own in rows.items():
        stored.update(
            kind_of(row, place) for row in own if row["last_date"] is None for _ in range(row["posts"])
        )
        seasonal = [row for row in own if row["is_seasonal"]]
        for month, first in enumerate(year.month_starts[:MONTHS]):
            for row in _filled_on(seasonal, first + timedelta(days=14)):
                standing.seasonal.setdefault(kind_of(row, place), np.zeros(MONTHS, np.int64))[month] += 1
    for kind, posts in stored.items():
        taught, plain = max(posts - today[kind], 0), Kind(kind.role, kind.contract)
        if len(kind.other_roles) == 1:
            standing.trained[plain, min(kind.other_roles)] = taught
            standing.posts[plain] += taught
            posts -= taught
        standing.posts[kind] += posts
    return standing


def posts_during(rows: Sequence[Row], place: Place, horizon: Horizon) -> list[Kind]:
    """The team on the day of the horizon on which it is largest."""
    largest = max((_filled_on(rows, horizon.date_of(day)) for day in range(horizon.days)), key=len)
    return [kind_of(row, place) for row in largest]
