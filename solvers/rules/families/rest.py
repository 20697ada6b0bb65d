"""Rest between shifts"""

from collections.abc import Iterator
from typing import cast

import numpy as np

from solvers.problem import Person, Rule
from solvers.rules.definition import Definition
from solvers.rules.forms import Form, Grid, Succession
from solvers.rules.layout import bar, hard_limit, history_of, per_grid, price_of, title_of
from solvers.rules.record import Breach, Record, counted

NO_OVERLAP = Rule("no_overlap", True)


@per_grid
def _too_close(grid: Grid, rule: Rule, minutes: int) -> list[Form]:
    """start[d + gap, t] − end[d, s] ≥ minutes, for each gap at which it can fail."""
    problem, forms = grid.problem, list[Form]()
    days = np.arange(problem.days)
    midnights = np.array(problem.midnights[:-1])[:, None]
    latest_end = int((grid.end - midnights)[grid.exists].max())
    for gap in range(1, (latest_end + minutes) // (23 * 60) + 1):
        laps, later = np.divmod(days + gap, problem.days)
        starts = grid.start[later] + (laps * problem.midnights[-1])[:, None]
        exists = grid.exists[later] & (problem.cyclic | (laps == 0))[:, None]
        forbidden = starts[:, None, :] < grid.end[:, :, None] + minutes
        forbidden &= grid.exists[:, :, None] & exists[:, None, :]
        if forbidden.any():
            forms.append(Succession(title_of(rule), forbidden, gap, price_of(rule)))
    return forms


def _rest_forms(grid: Grid, person: Person, rule: Rule, minutes: int) -> list[Form]:
    ends: dict[int, int] = {}
    for shift in history_of(grid, person):
        if shift.end + minutes > 0:
            ends[shift.day] = max(shift.end, ends.get(shift.day, shift.end))
    forms = list(_too_close(grid, rule, minutes))
    for end in ends.values():
        too_soon = grid.exists & (grid.start < end + minutes)
        forms += bar(f"{title_of(rule)}, after the last shift worked", rule, too_soon)
    return forms


def rest_forms(grid: Grid, person: Person, rule: Rule) -> list[Form]:
    return _rest_forms(grid, person, rule, round(cast(float, rule.value) * 60))


def overlap_forms(grid: Grid, person: Person) -> list[Form]:
    """A person's shifts never overlap. A hard rest rule already sees to that."""
    return _rest_forms(grid, person, NO_OVERLAP, 0) if hard_limit(person, "min_rest_hours") is None else []


def _short_gaps(record: Record, minutes: int) -> Iterator[tuple[int, int]]:
    """(day, gap) for each pair of working days with less than `minutes` between them."""
    duties = [
        (day, min(shift.start for shift in shifts), max(shift.end for shift in shifts))
        for day, shifts in sorted(record.by_day.items())
    ]
    once = len(duties)
    if record.problem.cyclic:
        lap = record.problem.midnights[-1]
        laps = range(minutes // lap + 3)
        duties = [(day, start + n * lap, end + n * lap) for n in laps for day, start, end in duties]
    for first in range(once):
        for second in range(first + 1, len(duties)):
            day, gap = duties[second][0], duties[second][1] - duties[first][2]
            if gap >= minutes:
                break
            if day >= 0:
                yield day, gap


def check_rest(record: Record, rule: Rule) -> Iterator[Breach]:
    hours = cast(float, rule.value)
    minutes = round(hours * 60)
    for day, gap in _short_gaps(record, minutes):
        yield Breach(day, 1, f"{counted(max(gap, 0) / 60, 'hour')} of rest; the least is {hours:g}.")
    # The pause in a split shift is lawful while the 24 hours from its start still hold the rest.
    for day, parts in record.by_day.items():
        if day >= 0 and len(parts) > 1:
            pause = max(parts[n].start - parts[n - 1].end for n in range(1, len(parts)))
            rest = max(pause, parts[0].start + 24 * 60 - parts[-1].end, 0)
            if rest < minutes:
                detail = (
                    f"Shifts on one day leave {counted(rest / 60, 'hour')} of rest; the least is {hours:g}."
                )
                yield Breach(day, 1, detail)


def check_overlap(record: Record) -> Iterator[Breach]:
    days = [day for day, _ in _short_gaps(record, 0)]
    for day, parts in record.by_day.items():
        days += [day for n in range(1, len(parts)) if day >= 0 and parts[n].start < parts[n - 1].end]
    for day in days:
        yield Breach(day, 1, "The shift starts before the one before it ends.")


RULES = (Definition("min_rest_hours", "short rest", rest_forms, check_rest, "the rest between shifts"),)
