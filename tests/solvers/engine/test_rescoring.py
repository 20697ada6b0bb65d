"""A line that is scored from its changed days must score as it would afresh."""

from dataclasses import replace

import numpy as np
import pytest
from numba import njit

from solvers.engine.annealing.rescoring import scored, settle_line, try_line
from solvers.engine.model import Lines, Model
from solvers.engine.scoring import pack, person_scores
from solvers.model import Comfort
from solvers.rules.forms import OFF
from tests.solvers.engine.random_problems import random_problem


@njit(_nrt=False)
def rescore(packed, known, work, is_kept):
    try_line(packed, known, work, 0, 0, False)
    settle_line(known, work, 0, 0, is_kept)


@pytest.mark.parametrize("seed", range(40))
def test_scores_follow_a_line_through_kept_and_undone_changes(seed):
    problem, chance = random_problem(seed), np.random.default_rng(seed)
    comfort = Comfort(*range(1, len(Comfort.__dataclass_fields__) + 1))
    person = replace(problem.people[0], comfort=comfort, optional=seed % 3 == 0)
    model = Model(replace(problem, people=(person,), goals=(*problem.goals, {"comfort": 1.0})))
    packed, lines = pack(model), model.empty_lines()
    known = scored(packed, lines)
    for step in range(60):
        shifts = lines.shifts.copy()
        days = chance.integers(model.days, size=chance.integers(1, 5))
        shifts[0, days] = chance.integers(OFF, model.names, size=len(days))
        shifts[0] = OFF if step % 20 == 19 else shifts[0]
        is_kept = chance.random() < 0.7
        rescore(packed, known, np.stack([shifts, lines.roles], axis=1), is_kept)
        lines = Lines(shifts, lines.roles) if is_kept else lines
        assert known.scores == pytest.approx(person_scores(packed, lines), abs=1e-6)
