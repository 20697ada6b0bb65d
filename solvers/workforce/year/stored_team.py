"""Reads the rows of `year_team`."""

import json
from collections import Counter
from collections.abc import Iterable, Mapping, Sequence
from datetime import date, timedelta
from typing import Any

from schemas.horizon import Horizon
from solvers.model import Place
from solvers.problems.team import Contract
from solvers.workforce.year.roles import Kind

Row = Mapping[str, Any]

_YEAR = timedelta(weeks=52)


def kind_of(row: Row, place: Place) -> Kind:
    contract = Contract(row["contract"], row["contract_hours"], tuple(json.loads(row["limits"]).items()))
    others = (
        Place(hotel, department).full(role) for hotel, department, role in json.loads(row["other_roles"])
    )
    return Kind(place.full(row["role"]), contract, frozenset(others))


def permanent_posts(rows: Iterable[Row], place: Place) -> Counter[Kind]:
    """The posts that the team has at the end of its year."""
    posts = Counter[Kind]()
    for row in rows:
        posts[kind_of(row, place)] += row["posts"] * (row["last_date"] is None)
    return +posts


def posts_during(rows: Sequence[Row], place: Place, horizon: Horizon) -> list[Kind]:
    """The team on the day of the horizon on which it is largest. Its seasons come round every year."""

    def on(day: date) -> list[Row]:
        return [
            row
            for row in rows
            for when in ((day - _YEAR, day, day + _YEAR) if row["is_seasonal"] else (day,))
            if (row["first_date"] or date.min) <= when <= (row["last_date"] or date.max)
            for _ in range(row["posts"])
        ]

    largest = max((on(horizon.date_of(day)) for day in range(horizon.days)), key=len)
    return [kind_of(row, place) for row in largest]
