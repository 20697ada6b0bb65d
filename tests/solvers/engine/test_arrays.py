"""A programme with some variables shut has the optimum of the whole one with those held at zero by rows."""

import math

import numpy as np
import pytest

from solvers.engine.mip.formulation import Formulation
from solvers.engine.mip.program import NONE
from solvers.engine.model import Model
from tests.solvers.engine.random_problems import random_problem


@pytest.mark.parametrize("seed", range(12))
def test_dropping_shut_variables_keeps_the_optimum(seed):
    model = Model(random_problem(seed, people=2, days=7))
    formulation = Formulation(model)
    for person in range(2):
        formulation.add_summed((person,))
    formulation.close((), balances=True)
    program, weights = formulation.program, {"shortage": 100.0, **model.problem.goals[1]}
    shifts = np.concatenate([block.cells[:, :-1].ravel() for block in formulation.blocks])
    shut = shifts[(shifts != NONE) & (np.random.default_rng(seed).random(len(shifts)) < 0.6)]

    reduced = program.solve(weights, math.inf, shut=shut)
    program.add(program.new_rows(len(shut), upper=0.0), shut)

    assert reduced.objective == pytest.approx(program.solve(weights, math.inf).objective)
    if reduced.values is not None:
        whole = program.arrays(weights)
        assert whole.costs @ reduced.values + whole.constant == pytest.approx(reduced.objective)
        totals = whole.matrix @ reduced.values
        assert ((whole.least - 1e-6 <= totals) & (totals <= whole.most + 1e-6)).all()
