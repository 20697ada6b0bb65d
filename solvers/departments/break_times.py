"""Times for the breaks of a roster that gives none, as favourable to cover as a new plan's could be."""

from collections import Counter, defaultdict
from dataclasses import replace

import numpy as np

from solvers.checker.cover import cover_by_role
from solvers.engine.cover import settle
from solvers.engine.model import Model
from solvers.problem import Person, Problem, Roster, Shift


def place_breaks(problem: Problem, roster: Roster) -> Roster:
    staggered = _staggered(roster)
    if not any(len(pause.starts) > 1 for one in roster for pause in one.shift.breaks):
        return staggered
    timed = replace(problem, shift_needs=())
    short = {role for role, cover in cover_by_role(timed, staggered).items() if cover.shortage > 1e-9}
    for role in sorted(short):
        staggered = _best_for_role(timed, staggered, role)
    return staggered


def _staggered(roster: Roster) -> Roster:
    """People on one shift take their breaks in turn, from the middle of the window on."""
    turns = Counter[tuple[str, Shift]]()
    placed = []
    for one in roster:
        turn = turns[one.role, one.shift]
        turns[one.role, one.shift] += 1
        starts = (
            pause.starts[(len(pause.starts) // 2 + turn) % len(pause.starts)] for pause in one.shift.breaks
        )
        placed.append(replace(one, break_starts=tuple(starts)))
    return tuple(placed)


def _best_for_role(problem: Problem, roster: Roster, role: str) -> Roster:
    """The engine counts people by day and shift name, so each day's different shifts are numbered."""
    working: dict[int, dict[Shift, list[int]]] = defaultdict(lambda: defaultdict(list))
    for index, one in enumerate(roster):
        if one.role == role:
            working[one.shift.day][one.shift].append(index)
    numbered = {
        replace(shift, name=str(number), roles=None): indices
        for shifts in working.values()
        for number, (shift, indices) in enumerate(shifts.items())
    }
    if not any(len(pause.starts) > 1 for shift in numbered for pause in shift.breaks):
        return roster
    model = Model(
        replace(
            problem,
            people=(Person("anyone", (role,)),),
            shifts=tuple(numbered),
            needs=tuple(need for need in problem.needs if need.role == role),
            work=tuple(job for job in problem.work if job.role == role),
        )
    )
    counts = np.zeros_like(model.capacity)
    for shift, indices in numbered.items():
        counts[shift.day, model.grid.index[shift.name], 0] = len(indices)
    taking = settle(model, counts).breaks
    placed = list(roster)
    for shift, indices in numbered.items():
        for number, pause in enumerate(shift.breaks):
            if (people := taking.get((shift.day, model.grid.index[shift.name], 0, number))) is None:
                continue
            for index, start in zip(indices, np.repeat(pause.starts, people).tolist(), strict=True):
                starts = placed[index].break_starts
                placed[index] = replace(
                    placed[index], break_starts=(*starts[:number], start, *starts[number + 1 :])
                )
    return tuple(placed)
