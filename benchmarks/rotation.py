"""A sensible manager's rotating roster: the fixed week's shifts, shared by people who take them in turn."""

import math
from collections import defaultdict
from collections.abc import Sequence
from itertools import groupby, pairwise

import numpy as np

from flows.demo.manager import LEAST_REST_HOURS, PAID_HOURS, FixedShift, Week

Days = list[FixedShift | None]

_LONGEST_ROTATION_WEEKS = 8
_MOST_DAYS_IN_A_ROW = 6
_SEARCH_STEPS = 6000
_FIRST_TEMPERATURE, _LAST_TEMPERATURE = 4.0, 0.5
# What the manager minds, in rising order. A forward move is to a later start.
_FORWARD_MOVE, _LONE_SHIFT, _LONE_DAY_OFF, _BACKWARD_MOVE, _SHORT_AFTER_NIGHTS, _UNLAWFUL = 2, 5, 8, 8, 10, 40


def rotating_weeks(weeks: Sequence[Week], random: np.random.Generator) -> list[list[Week]]:
    """For each person of a role, the weeks that they work in turn. Every week has the fixed week's cover.

    Up to eight people with as many days a week share a rotation, each a week ahead of the last. Their days
    off lie near each other, since a jump to much later ones would leave too many days in a row.
    """
    alike = defaultdict(list)
    for person, week in sorted(enumerate(weeks), key=lambda each: _first_day_off(each[1])):
        alike[len(week)].append(person)
    turns = [[week] for week in weeks]
    for people in alike.values():
        rotations = math.ceil(len(people) / _LONGEST_ROTATION_WEEKS)
        for team in (part.tolist() for part in np.array_split(people, rotations)):
            if rotation := _rotation([weeks[person] for person in team], random):
                for place, person in enumerate(team):
                    turns[person] = rotation[place:] + rotation[:place]
    return turns


def _first_day_off(week: Week) -> int:
    return next(day for day in range(7) if day not in week and (day - 1) % 7 in week)


def _rotation(weeks: Sequence[Week], random: np.random.Generator) -> list[Week] | None:
    """Anneals by swapping some weekdays between two of the weeks. None if it finds no lawful rotation."""
    if len(weeks) < 2:
        return None
    rows = best = [[week.get(day) for day in range(7)] for week in weeks]
    cost = least = _cost(rows)
    for temperature in np.geomspace(_FIRST_TEMPERATURE, _LAST_TEMPERATURE, _SEARCH_STEPS):
        one, other = random.permutation(len(rows))[:2]
        trial = [list(row) for row in rows]
        for day in random.permutation(7)[: random.integers(1, 8)]:
            trial[one][day], trial[other][day] = rows[other][day], rows[one][day]
        if trial[one].count(None) != rows[one].count(None):
            continue
        if (tried := _cost(trial)) - cost < temperature * random.exponential():
            rows, cost = trial, tried
            if cost < least:
                best, least = rows, cost
    if any(_UNLAWFUL in _faults(days) for days in _cycles(best)):
        return None
    return [{day: shift for day, shift in enumerate(row) if shift} for row in best]


def _cycles(rows: Sequence[Days]) -> list[Days]:
    """The whole rotation, and each week by itself, as `current` repeats the last week of a file."""
    return [[shift for row in rows for shift in row], *rows]


def _cost(rows: Sequence[Days]) -> int:
    return sum(sum(_faults(days)) for days in _cycles(rows))


def _faults(cycle: Days) -> list[int]:
    first = next(day for day, shift in enumerate(cycle) if shift and not cycle[day - 1])
    spells = [list(spell) for _, spell in groupby(cycle[first:] + cycle[:first], key=bool)]
    faults = []
    for spell, rest in zip(spells[::2], spells[1::2], strict=True):
        run = [shift for shift in spell if shift]
        faults += [_UNLAWFUL] * (len(run) - _MOST_DAYS_IN_A_ROW) + [_LONE_SHIFT] * (len(run) == 1)
        if len(rest) == 1:
            faults += [_LONE_DAY_OFF] + [_SHORT_AFTER_NIGHTS] * run[-1].is_night
        for before, after in pairwise(run):
            if later := after.start_hour - before.start_hour:
                is_rested = 24 + later - PAID_HOURS - before.break_minutes / 60 >= LEAST_REST_HOURS
                faults.append(_FORWARD_MOVE if later > 0 else _BACKWARD_MOVE if is_rested else _UNLAWFUL)
    return faults
