"""The core of an exact programme: the few choices that a good roster is likely to make.

It holds those of the linear relaxation, of the best roster and of the days that people expect, and the others
with the least reduced cost. HiGHS solves it many times sooner than the whole, and nearly as well.
"""

import numpy as np

from solvers.engine import tuning
from solvers.engine.mip.formulation import Formulation
from solvers.engine.mip.program import NONE, MipSolution
from solvers.engine.model import Lines
from solvers.rules.forms import OFF, Integers


def outside_core(formulation: Formulation, relaxed: MipSolution, best: Lines, share: float) -> Integers:
    """The variables to hold at zero, so that only this `share` of the unlikely choices is left."""
    cells = _unlikely(formulation, relaxed, best)
    return cells[len(cells) if share >= 1 else int(share * np.clip(len(cells), *tuning.CORE_CELLS)) :]


def outside_proof(formulation: Formulation, relaxed: MipSolution, best: Lines, value: float) -> Integers:
    """The variables whose reduced cost alone lifts the relaxation past `value`."""
    assert relaxed.reduced_costs is not None
    cells = _unlikely(formulation, relaxed, best)
    return cells[relaxed.objective + relaxed.reduced_costs[cells] > value]


def _unlikely(formulation: Formulation, relaxed: MipSolution, best: Lines) -> Integers:
    """By rising reduced cost."""
    assert relaxed.values is not None and relaxed.reduced_costs is not None
    model, unlikely = formulation.model, []
    for block in formulation.blocks:
        is_unlikely = (block.cells != NONE) & (relaxed.values[block.cells] < 1e-6)
        is_unlikely[:, OFF] = False  # dropping a shift is the commonest mend
        for person in block.members:
            is_unlikely[np.arange(model.days), best.shifts[person]] = False
            for each in model.problem.people[person].expected:
                if each.shift in model.grid.index:
                    is_unlikely[each.day, model.grid.index[each.shift]] = False
        unlikely.append(block.cells[is_unlikely])
    cells = np.concatenate(unlikely)
    return cells[np.argsort(relaxed.reduced_costs[cells].round(6), kind="stable")]
