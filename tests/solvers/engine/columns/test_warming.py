"""A solve on a machine that has not yet compiled the kernels."""

from solvers.checker import check
from solvers.curtois import parse_instance
from solvers.engine import solve
from solvers.engine.columns import improving
from tests.solvers.instances import random_instance


def test_annealing_stands_in_until_the_kernels_are_compiled(monkeypatch):
    monkeypatch.setattr(improving, "wait_for_kernels", lambda deadline: False)
    problem = parse_instance(random_instance(1, people=12, days=28))
    result = solve(problem, 0.01)
    assert check(problem, result.roster).lawful
    assert (result.status, result.method) == ("time limit", "annealing")
