"""The scorer, the compact rows and the counted flow each give a line the checker's verdict."""

import math
from dataclasses import replace

import numpy as np
import pytest

from solvers.checker import check
from solvers.engine.flow import build_graph
from solvers.engine.formulation import Formulation
from solvers.engine.incumbent import Incumbent
from solvers.engine.model import Model
from solvers.engine.scoring import pack
from solvers.problem import Need, Pay, Person, Problem, Shift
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


def least_cost(problem, groups):
    formulation = Formulation(Model(problem))
    for members in groups:
        formulation.add_summed(members)
    return formulation.program.solve({"shortage": 1000.0, **problem.goals[1]}, math.inf).objective


def test_a_group_cannot_pool_the_contract_hours_of_a_cut_week():
    """One day carries 5 of 35 contract hours. Of two people, one works 8 hours and the other is paid 5."""
    problem = Problem(
        midnights=(0, 1440),
        people=tuple(Person(name, ("clerk",), pay=Pay(10.0, 35 * 60)) for name in "AB"),
        shifts=(Shift("long", 0, 480, 960), Shift("short", 0, 480, 720)),
        goals=({"shortage": 1.0}, {"cost": 1.0}),
        needs=(Need("clerk", 480, 960, 1),),
    )
    assert least_cost(problem, [(0, 1)]) == pytest.approx(10 * (8 + 5))


@pytest.mark.parametrize("seed", range(40))
def test_a_summed_group_costs_no_more_than_its_people_one_by_one(seed):
    problem = random_problem(seed, people=3, days=1 + seed % 4)
    first = replace(problem.people[0], pay=Pay(12.0, 1700, 1900, leave_day_minutes=240))
    problem = replace(problem, people=tuple(replace(first, id=name) for name in "ABC"))
    assert least_cost(problem, [(0, 1, 2)]) <= least_cost(problem, [(0,), (1,), (2,)]) + 1e-5
