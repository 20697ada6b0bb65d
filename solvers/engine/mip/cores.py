"""The core of an exact programme: the few choices that a good roster is likely to make.

It holds those of the linear relaxation, of the best roster and of the days that people expect, and the others
with the least reduced cost. HiGHS solves it many times sooner than the whole, and nearly as well.
"""

from collections.abc import Sequence

import numpy as np

from solvers.engine import tuning
from solvers.engine.mip.formulation import Formulation
from solvers.engine.mip.program import NONE, MipSolution
from solvers.engine.model import Lines
from solvers.rules.forms import OFF, Flags, Integers


def outside_core(
    formulation: Formulation, relaxed: MipSolution, best: Lines, share: float, chance: np.random.Generator
) -> Integers:
    """The variables to hold at zero, so that only this `share` of the unlikely choices is left.

    Hundreds have no reduced cost. Shifts that somebody works that day come first, and `chance` does the rest.
    """
    assert relaxed.reduced_costs is not None
    cells, is_new = _unlikely(formulation, relaxed, best, any_day_off=share >= tuning.WIDE_CORE.share)
    costs = relaxed.reduced_costs[cells].round(6) + is_new * tuning.NEW_SHIFT_PRICE * relaxed.objective
    cells = cells[np.lexsort((chance.random(len(cells)), costs))]
    return cells[len(cells) if share >= 1 else int(share * np.clip(len(cells), *tuning.CORE_CELLS)) :]


def outside_proof(formulation: Formulation, relaxed: MipSolution, best: Lines, value: float) -> Integers:
    """The variables whose reduced cost alone lifts the relaxation past `value`."""
    assert relaxed.reduced_costs is not None
    cells, _ = _unlikely(formulation, relaxed, best, any_day_off=False)
    return cells[relaxed.objective + relaxed.reduced_costs[cells] > value]


def outside_days(
    formulation: Formulation, relaxed: MipSolution, best: Lines, days: Sequence[int], value: float
) -> Integers:
    """Those of `outside_proof`, and all that the best roster does not choose on any other day."""
    cells = np.array([block.cells for block in formulation.blocks])
    is_shut = (cells != NONE) & ~np.isin(np.arange(cells.shape[1]), days)[:, None]
    for own, block in zip(is_shut, formulation.blocks, strict=True):
        own[np.arange(len(own)), best.shifts[block.members[0]]] = False
    return np.union1d(cells[is_shut], outside_proof(formulation, relaxed, best, value))


def _unlikely(
    formulation: Formulation, relaxed: MipSolution, best: Lines, *, any_day_off: bool
) -> tuple[Integers, Flags]:
    """The variables, and whether each is of a shift that nobody is likely to work on its day."""
    assert relaxed.values is not None
    model, cells = formulation.model, np.array([block.cells for block in formulation.blocks])
    is_likely = (cells != NONE) & (relaxed.values[cells] >= 1e-6)
    is_likely[:, :, OFF] |= any_day_off
    for own, block in zip(is_likely, formulation.blocks, strict=True):
        for person in block.members:
            own[np.arange(model.days), best.shifts[person]] = True
            for each in model.problem.people[person].expected:
                own[each.day, model.grid.index.get(each.shift, OFF) if each.shift else OFF] = True
    is_unlikely = (cells != NONE) & ~is_likely
    return cells[is_unlikely], np.broadcast_to(~is_likely.any(axis=0), cells.shape)[is_unlikely]
