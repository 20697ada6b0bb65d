"""The scorer and the compact rows each give a line the checker's verdict."""

import math
from dataclasses import replace

import numpy as np
import pytest

from solvers.checker import check
from solvers.engine.incumbent import Incumbent
from solvers.engine.mip.cover import add_cover, tie_counts
from solvers.engine.mip.formulation import Formulation
from solvers.engine.mip.program import Program
from solvers.engine.model import Lines, Model
from solvers.engine.scoring import pack
from solvers.model import Break, Need, Pay, Shift, Work
from tests.solvers.engine.random_problems import DAY, random_problem
from tests.solvers.rules.builders import with_terms


def cost_with_line_fixed(model, lines):
    formulation = Formulation(model)
    formulation.add_summed((0,))
    formulation.fix_counts(model.counts(lines))
    return formulation.program.solve(model.problem.goals[1], math.inf).objective


@pytest.mark.parametrize("seed", range(60))
def test_every_formulation_agrees_with_the_checker(seed):
    problem = random_problem(seed)
    model, chance = Model(problem), np.random.default_rng(seed)
    profile, packed = model.profiles[0], pack(model)
    for _ in range(6):
        line = np.where(chance.random(model.days) < chance.random(), -1, chance.integers(0, 3, model.days))
        line[~profile.allowed[np.arange(model.days), line]] = -1
        lines = Lines(line[None], profile.roles_for(line)[None])
        incumbent = Incumbent(model, packed, lines)
        report = check(problem, incumbent.roster())
        assert incumbent.best.lawful == report.lawful
        if report.lawful:
            scores = [report.score(stage) for stage in problem.goals]
            assert incumbent.best.values == pytest.approx(scores, abs=1e-5)
        expected = pytest.approx(report.score(problem.goals[1]) if report.lawful else math.inf, abs=1e-5)
        assert cost_with_line_fixed(model, lines) == expected


def least_cost(problem, groups):
    formulation = Formulation(Model(problem))
    for members in groups:
        formulation.add_summed(members)
    return formulation.program.solve({"shortage": 1000.0, **problem.goals[1]}, math.inf).objective


@pytest.mark.parametrize("seed", range(40))
def test_a_summed_group_costs_no_more_than_its_people_one_by_one(seed):
    problem = random_problem(seed, people=3, days=1 + seed % 4)
    first = with_terms(problem.people[0], pay=Pay(12.0, 1700, 1900, leave_day_minutes=240))
    problem = replace(problem, people=tuple(replace(first, id=name) for name in "ABC"))
    assert least_cost(problem, [(0, 1, 2)]) <= least_cost(problem, [(0,), (1,), (2,)]) + 1e-5


def shortage_of(model, counts, rounded):
    program = Program()
    tie_counts(program, add_cover(program, model, rounded=rounded), counts)
    return program.solve({"shortage": 1.0}, math.inf).objective


@pytest.mark.parametrize("seed", range(25))
def test_the_rounding_rows_change_the_shortage_of_no_whole_counts(seed):
    chance = np.random.default_rng(seed)

    def drawn(least, most, step=30):
        return step * int(chance.integers(least, most + 1))

    starts = sorted({drawn(12, 28) for _ in range(4)})
    shifts = tuple(
        Shift(f"at {at}", 0, at, at + drawn(10, 17), (Break(drawn(1, 2), (at + 120, at + 180, at + 240)),))
        for at in starts
    )
    needs = tuple(Need("clerk", at, at + 120, drawn(0, 2, 1)) for at in range(360, DAY - 240, 120))
    work = tuple(Work("clerk", at, at + drawn(6, 16), drawn(0, 900, 1)) for at in starts[:2])
    problem = random_problem(seed, people=4, days=1)
    people = tuple(replace(with_terms(each, rules=()), requests=()) for each in problem.people)
    model = Model(replace(problem, people=people, shifts=shifts, needs=needs, work=work))
    for _ in range(8):
        counts = chance.integers(0, model.capacity.clip(max=3) + 1)
        assert shortage_of(model, counts, True) == pytest.approx(shortage_of(model, counts, False), abs=1e-5)


def least_relaxed(shifts, work, prices, needs=()):
    problem = random_problem(1, people=6, days=1)
    people = tuple(replace(with_terms(each, rules=()), requests=()) for each in problem.people)
    program, model = Program(), Model(replace(problem, people=people, shifts=shifts, needs=needs, work=work))
    program.charge("price", add_cover(program, model, rounded=True).counts, np.array(prices)[:, None])
    return program.solve({"shortage": 1000.0, "price": 1.0}, math.inf, relaxed=True).objective


def test_the_rounding_rows_make_the_relaxation_count_whole_shifts():
    day, work = (Shift("day", 0, 480, 960),), (Work("clerk", 480, 960, 20 * 60),)
    # Twenty hours are two and a half shifts of eight.
    assert least_relaxed(day, work, [1]) == pytest.approx(3)


def test_the_relaxation_pays_for_no_odd_hours_of_even_shifts():
    shifts = Shift("day", 0, 480, 960), Shift("short", 0, 540, 900)
    # Shifts of 8 and 6 hours add up to 22, but never to 20.5.
    assert least_relaxed(shifts, (Work("clerk", 480, 960, 1230),), [8, 6]) == pytest.approx(22)


def test_a_shift_that_must_be_there_anyway_is_not_rounded_up():
    shifts = Shift("day", 0, 480, 960), Shift("late", 0, 840, 1320)
    needs, work = (Need("clerk", 960, 1320, 1),), (Work("clerk", 480, 960, 19 * 60),)
    # The late shift gives 2 hours to the work. The other 17 take three more shifts of either kind.
    assert least_relaxed(shifts, work, [1, 1], needs) == pytest.approx(4)


def test_the_rounding_rows_hold_when_that_shift_is_missing():
    shifts = Shift("day", 0, 480, 960), Shift("late", 0, 840, 1320), Shift("short", 0, 540, 900)
    needs, work = (Need("clerk", 960, 1320, 2),), (Work("clerk", 480, 960, 19 * 60),)
    problem = random_problem(1, people=6, days=1)
    people = tuple(replace(with_terms(each, rules=()), requests=()) for each in problem.people)
    model = Model(replace(problem, people=people, shifts=shifts, needs=needs, work=work))
    for day, late, short in np.ndindex(3, 4, 3):
        counts = np.array([day, late, short]).reshape(model.capacity.shape)
        hours = 6 * max(2 - late, 0) + max(19 - 8 * day - 2 * late - 6 * short, 0)
        assert shortage_of(model, counts, True) == pytest.approx(hours, abs=1e-5)
