import csv
import itertools
import math
from dataclasses import replace

import numpy as np
import pytest

from solvers.checker import check
from solvers.engine import columns, solve
from solvers.engine.columns import dives, master, window
from solvers.engine.mip.formulation import Formulation
from solvers.engine.model import Lines, Model
from solvers.engine.tuning import Effort
from solvers.model import HERE, Duty, Expected
from solvers.studies.curtois import parse_instance
from tests.solvers.instances import TINY, TINY_OPTIMUM, random_instance
from tests.solvers.rules.builders import with_terms


def improve(model, start=None, patience=math.inf, **options):
    return columns.improve(model, start or model.empty_lines(), Effort(math.inf, **options), patience)


def report_on(model, lines):
    """The checker's, with every break at its first start."""
    roster = []
    for person, day in np.argwhere(lines.shifts >= 0).tolist():
        shift, role = model.grid.shifts[day, lines.shifts[person, day]], model.roles[lines.roles[person, day]]
        starts = tuple(pause.starts[0] for pause in shift.breaks)
        roster.append(Duty(model.problem.people[person].id, role, shift, starts))
    return check(model.problem, tuple(roster))


def penalty(model, lines):
    report = report_on(model, lines)
    return report.score(model.problem.goals[0]) if report.lawful else math.inf


def exact_optimum(model):
    formulation = Formulation(model)
    for person in range(len(model.profiles)):
        formulation.add_summed((person,))
    formulation.close((), balances=False)
    return formulation.program.solve(model.problem.goals[0], math.inf).objective


def test_the_tiny_instance_is_proven_at_the_optimum_that_brute_force_finds():
    model = Model(parse_instance(TINY))
    # Only E is wanted, and nobody may work more than three days.
    lines = [line for line in itertools.product((-1, 0), repeat=7) if line.count(0) == 3]
    lawful = [
        line
        for line in lines
        if penalty(model, Lines(np.array([(-1, 0, 0, 0, -1, -1, -1), line]), np.zeros((2, 7), int)))
        < math.inf
    ]
    best = min(penalty(model, in_one_role(np.array(pair))) for pair in itertools.product(lawful, repeat=2))
    found = improve(model, patience=20)
    assert best == penalty(model, found.lines) == found.bound == TINY_OPTIMUM


@pytest.mark.parametrize("seed", range(3))
def test_the_bound_and_the_roster_enclose_the_exact_optimum(seed):
    model = Model(parse_instance(random_instance(seed, people=3)))
    found, optimum = improve(model, patience=30), exact_optimum(model)
    assert 0.8 * optimum <= found.bound <= optimum + 1e-6
    assert optimum - 1e-6 <= penalty(model, found.lines) <= optimum + 2


def test_people_fill_their_second_role():
    problem = parse_instance(TINY)
    people = tuple(with_terms(person, roles=("porter", *person.roles)) for person in problem.people)
    model = Model(replace(problem, people=people))
    assert penalty(model, improve(model, patience=20).lines) == TINY_OPTIMUM


@pytest.mark.parametrize("threads", [1, 2])
def test_a_search_that_ends_by_itself_repeats_exactly(threads):
    model = Model(parse_instance(random_instance(1, people=9, days=21)))
    first, second = (improve(model, patience=8, threads=threads, seed=5) for _ in range(2))
    assert not first.cut_short
    assert first.bound == second.bound
    assert (first.lines.shifts == second.lines.shifts).all()


def test_a_start_is_never_made_worse():
    model = Model(parse_instance(random_instance(2)))
    good = improve(model, patience=20).lines
    assert penalty(model, improve(model, start=good, patience=0).lines) <= penalty(model, good)


def test_lines_are_lawful_when_the_root_cannot_count_the_long_totals(monkeypatch):
    model = Model(parse_instance(random_instance(3, days=42)))
    counted = improve(model, patience=2)
    monkeypatch.setattr(dives, "ROOT_EFFORTS", (1.0,))
    priced = improve(model, patience=5)
    assert priced.bound <= penalty(model, counted.lines)
    assert counted.bound <= penalty(model, priced.lines) <= 1.2 * counted.bound


def test_a_cyclic_problem_and_optional_people_are_left_to_other_paths():
    problem = parse_instance(TINY)
    posts = tuple(replace(person, optional=True) for person in problem.people)
    assert improve(Model(replace(problem, calendar=replace(problem.calendar, cyclic=True)))) is None
    assert improve(Model(replace(problem, people=posts))) is None


def test_each_kernel_is_compiled_for_one_signature_only():
    # A second would be compiled in the middle of a solve, where nothing can interrupt it.
    improve(Model(parse_instance(random_instance(0))), patience=10)
    assert len(master.sweep.signatures) == len(window.connect.signatures) == 1


@pytest.mark.parametrize("number", [1, 2, 3, 4, 5, 6, 8])
def test_bounds_never_pass_the_published_optima(shared_data, number):
    with (shared_data / "curtois" / "reference.csv").open() as file:
        optimum = {row["instance"]: int(row["best_known"]) for row in csv.DictReader(file)}[
            f"Instance{number}"
        ]
    model = Model(parse_instance((shared_data / "curtois" / f"Instance{number}.txt").read_text()))
    found = improve(model, patience=6)
    assert 0.9 * optimum <= found.bound <= optimum <= penalty(model, found.lines) <= 1.02 * optimum


def test_the_engine_takes_this_path_where_people_differ(shared_data):
    result = solve(parse_instance((shared_data / "curtois" / "Instance4.txt").read_text()), 300)
    assert (result.status, result.objective, result.method) == ("optimal", 1716, "column generation")


def test_frozen_days_are_restrictions_that_column_generation_keeps():
    problem = parse_instance(TINY)
    frozen = (Expected(1, None, is_frozen=True), Expected(2, (HERE, "E"), is_frozen=True))
    problem = replace(problem, people=(replace(problem.people[0], expected=frozen), problem.people[1]))

    assert improve(Model(problem)).lines.shifts[0, 1:3].tolist() == [-1, 0]


def in_one_role(shifts):
    return Lines(shifts, np.zeros_like(shifts))
