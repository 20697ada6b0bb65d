"""The scorer, the compact rows and the counted flow each give a line the checker's verdict."""

import math

import numpy as np
import pytest

from solvers.checker import check
from solvers.engine.flow import build_graph
from solvers.engine.formulation import Formulation
from solvers.engine.incumbent import Incumbent
from solvers.engine.model import Model
from solvers.engine.scoring import pack
from tests.solvers.engine.random_problems import random_problem


def cost_with_line_fixed(model, lines, layers):
    formulation = Formulation(model)
    if layers is None:
        formulation.add_summed((0,))
    else:
        formulation.add_flow((0,), layers)
    formulation.fix_counts(model.counts(lines))
    return formulation.program.solve(model.problem.goals[1], math.inf).objective


@pytest.mark.parametrize("seed", range(60))
def test_every_formulation_agrees_with_the_checker(seed):
    problem = random_problem(seed)
    model, chance = Model(problem), np.random.default_rng(seed)
    profile, packed = model.profiles[0], pack(model)
    layers = build_graph(model, profile)
    for _ in range(6):
        line = np.where(chance.random(model.days) < chance.random(), -1, chance.integers(0, 3, model.days))
        line[~profile.allowed[np.arange(model.days), line]] = -1
        lines = model.lines_from(line[None])
        incumbent = Incumbent(model, packed, lines)
        report = check(problem, incumbent.roster())
        assert incumbent.best.lawful == report.lawful
        if report.lawful:
            scores = [report.score(stage) for stage in problem.goals]
            assert incumbent.best.values == pytest.approx(scores, abs=1e-5)
        expected = pytest.approx(report.score(problem.goals[1]) if report.lawful else math.inf, abs=1e-5)
        assert cost_with_line_fixed(model, lines, None) == expected
        if layers is not None:
            assert cost_with_line_fixed(model, lines, layers) == expected
