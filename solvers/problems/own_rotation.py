"""Under a law, innshift's own default limits give way to the rotation that a hotel steadily works."""

from collections import defaultdict
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import replace
from itertools import groupby, pairwise
from typing import cast

from schemas.horizon import MINUTES_PER_DAY
from solvers.model import Rule
from solvers.problems.roster_rows import RosterRows, Row
from solvers.problems.team import Member

_LEAST_WEEKS = 2


def with_own_rotation(members: Sequence[Member], given: RosterRows, week_start: int) -> list[Member]:
    """The members, each free to go as far beyond a default as their own rota does.

    That must be their role's steady way: someone in it goes as far in half of the roster's weeks.
    """
    rows = defaultdict(list)
    for row in sorted(given.rows, key=lambda row: (row.day, row.start)):
        rows[row.person].append(row)
    own: dict[str, dict[str, float]] = defaultdict(dict)
    weekly: dict[tuple[str, str], dict[int, float]] = defaultdict(dict)
    for member in members:
        for name, day, figure in _figures(rows[member.id], week_start):
            of_role, week = weekly[member.role, name], (day - week_start) // 7
            own[member.id][name] = max(own[member.id].get(name, figure), figure)
            of_role[week] = max(of_role.get(week, figure), figure)
    weeks = max(_LEAST_WEEKS, (len(given.days) // 7 + 1) // 2)
    steady = {key: sorted(each.values())[-weeks] for key, each in weekly.items() if len(each) >= weeks}

    def eased(member: Member) -> Member:
        reached = {
            name: min(figure, steady[member.role, name])
            for name, figure in own[member.id].items()
            if (member.role, name) in steady
        }
        terms = (
            replace(each, rules=tuple(_eased(rule, reached) for rule in each.rules))
            for each in member.person.terms
        )
        return replace(member, person=replace(member.person, terms=tuple(terms)))

    return [eased(member) for member in members]


def _figures(rows: Sequence[Row], week_start: int) -> Iterator[tuple[str, int, float]]:
    """What one person's rows reach, as (rule, day, figure). A rest is negative, so that more is looser."""
    for _, group in groupby(rows, lambda row: (row.day - week_start) // 7):
        week = list(group)
        yield "max_days_per_week", week[0].day, len({row.day for row in week})
        yield "max_hours_per_week", week[0].day, sum(row.paid_minutes for row in week) / 60
    runs: dict[int, int] = {}
    for row in rows:
        runs[row.day] = runs.get(row.day - 1, 0) + 1
        yield "max_days_in_a_row", row.day, runs[row.day]
        if row.gaps:
            yield "max_spread_hours", row.day, (row.end - row.start) / 60
    for earlier, later in pairwise(rows):
        if (rest := (later.day - earlier.day) * MINUTES_PER_DAY + later.start - earlier.end) > 0:
            yield "min_rest_hours", later.day, -rest / 60


def _eased(rule: Rule, reached: Mapping[str, float]) -> Rule:
    if not rule.is_default or rule.name not in reached:
        return rule
    limit, figure = cast(float, rule.value), reached[rule.name]
    return replace(rule, value=min(limit, -figure) if rule.name.startswith("min_") else max(limit, figure))
