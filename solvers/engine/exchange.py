"""Simulated annealing on who works what. People exchange days, so the cover stays as it is."""

import math

import numpy as np
from numba import njit

from solvers.engine.model import Lines
from solvers.engine.scoring import Packed, add_pools, person_scores, score_line
from solvers.rules.forms import OFF, Numbers, Wholes

_SAME = 1e-6


def anneal(
    packed: Packed, lines: Lines, stages: Numbers, moves: int, seed: int, floor: float = -math.inf
) -> Lines:
    """Lowers the last of the stages, never raising an earlier one, until it reaches `floor`.

    Hard breaches come before every stage, so with no stages this repairs a roster.
    """
    levels = np.zeros((len(stages) + 1, packed.hard + 1))
    levels[0, -1], levels[1:, :-1] = 1.0, stages
    best = lines.copy()
    people = np.flatnonzero(~packed.optional[packed.profile_of] | (lines.shifts != OFF).any(axis=1))
    if len(people) > 1:
        scores = person_scores(packed, lines)
        _anneal(packed, best.shifts, best.roles, scores, people, levels, moves, seed % 2**31, floor)
    return best


@njit(cache=True, nogil=True)
def _swap(shifts: Wholes, roles: Wholes, one: int, other: int, days: Wholes, count: int) -> None:
    for index in range(count):
        day = days[index]
        shifts[one, day], shifts[other, day] = shifts[other, day], shifts[one, day]
        roles[one, day], roles[other, day] = roles[other, day], roles[one, day]


@njit(cache=True, nogil=True)
def _anneal(
    packed: Packed,
    best_shifts: Wholes,
    best_roles: Wholes,
    scores: Numbers,
    people: Wholes,
    levels: Numbers,
    moves: int,
    seed: int,
    floor: float,
) -> None:
    np.random.seed(seed)
    shifts, roles = best_shifts.copy(), best_roles.copy()
    days, last, width, entries = shifts.shape[1], len(levels) - 1, levels.shape[1], scores.shape[1]
    chosen, kept = np.zeros(days + 2, dtype=np.int64), np.zeros((2, entries))
    totals, trial = np.zeros(width), np.zeros(width)
    now, new, best = np.zeros(last + 1), np.zeros(last + 1), np.zeros(last + 1)
    for person in range(len(scores)):
        for entry in range(width):
            totals[entry] += scores[person, entry]
    # The first moves only descend, and learn how large a step uphill is.
    learning, uphill, climbs = moves // 20, 0.0, 0
    for move in range(moves + 1):
        one, other = people[np.random.randint(len(people))], people[np.random.randint(len(people))]
        if last == 0 and scores[one, width - 1] == 0:
            for _ in range(6):
                one = people[np.random.randint(len(people))]
                if scores[one, width - 1] > 0:
                    break
        first, style, count = np.random.randint(days), np.random.random(), 0
        length = (
            1 if style < 0.55 else 2 + np.random.randint(4) if style < 0.85 else 1 + np.random.randint(days)
        )
        for step in range(length + (style < 0.35)):
            day = first + step if step < length else max(0, first + np.random.randint(-6, 7))
            if day < days and (
                shifts[one, day] != shifts[other, day] or roles[one, day] != roles[other, day]
            ):
                chosen[count] = day
                count += 1
        if move == 0:
            count = 0
        elif count == 0:
            continue
        _swap(shifts, roles, one, other, chosen, count)
        for entry in range(entries):
            kept[0, entry], kept[1, entry] = scores[one, entry], scores[other, entry]
        score_line(packed, one, shifts[one], roles[one], scores[one])
        accept = move == 0 or now[0] > _SAME or scores[one, width - 1] == 0 or last == 0
        if accept:
            score_line(packed, other, shifts[other], roles[other], scores[other])
            for entry in range(width):
                change = scores[one, entry] + scores[other, entry] - kept[0, entry] - kept[1, entry]
                trial[entry] = totals[entry] + change
            add_pools(packed, scores, trial)
            for level in range(last + 1):
                new[level] = 0.0
                for entry in range(width):
                    new[level] += levels[level, entry] * trial[entry]
            level = _first_difference(new, now)
            rise = new[level] - now[level]
            if move > 0 and rise > _SAME:
                accept = False
                if level == last and move < learning:
                    uphill, climbs = uphill + math.log(rise), climbs + 1
                elif level == last and climbs > 0:
                    heat = math.exp(uphill / climbs) * (0.1 if last == 0 else 0.3 * 0.02 ** (move / moves))
                    accept = np.random.random() < math.exp(-rise / heat)
        if not accept:
            _swap(shifts, roles, one, other, chosen, count)
            for entry in range(entries):
                scores[one, entry], scores[other, entry] = kept[0, entry], kept[1, entry]
            continue
        for entry in range(width):
            totals[entry] += scores[one, entry] + scores[other, entry] - kept[0, entry] - kept[1, entry]
        level = _first_difference(new, best)
        improved = move == 0 or new[level] < best[level] - _SAME
        for level in range(last + 1):
            now[level] = new[level]
            if improved:
                best[level] = new[level]
        if improved:
            for person in people:
                for day in range(days):
                    best_shifts[person, day], best_roles[person, day] = (
                        shifts[person, day],
                        roles[person, day],
                    )
            if best[last] <= floor + _SAME:
                return


@njit(cache=True, nogil=True)
def _first_difference(one: Numbers, other: Numbers) -> int:
    for level in range(len(one)):
        if abs(one[level] - other[level]) > _SAME:
            return level
    return len(one) - 1
