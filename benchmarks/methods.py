"""What each of the engine's methods adds: both benchmarks are solved again with one method left out.

python benchmarks/methods.py DATA FOLDER [--every N] [--instances N...] [--time-limit S] [--without METHOD...]

FOLDER keeps the hotel problems, as for hotel_problems.py. Everything runs on one core.
"""

import argparse
import math
import statistics
import time
from collections.abc import Callable, Iterator, Sequence
from contextlib import ExitStack, contextmanager, suppress
from dataclasses import dataclass
from functools import partial
from pathlib import Path
from typing import Any
from unittest.mock import patch

from captured import REPORTED, captured, sample
from hotel_problems import SAME, Score, is_within, score_of

from schemas.errors import InnshiftError
from solvers.engine import columns, solve, tuning
from solvers.engine.kernels import load_kernels
from solvers.engine.methods import Methods
from solvers.model import Problem, Result
from solvers.rostering.plan import Solver
from solvers.studies.curtois import parse_instance


def nothing(*arguments: object, **options: object) -> None:
    return None


def whole_model(methods: Methods, held: Sequence[float], gap: float, nodes: int) -> bool:
    methods.exact(held, tuning.FIRST_NODES if nodes > 1 else 1, max(gap, methods.effort.enough))
    return True


# For each method: the call that shows it to be in use, and the calls that are replaced to leave it out.
METHODS: dict[str, tuple[tuple[Any, str], list[tuple[Any, str, Callable[..., Any]]]]] = {
    "relaxation": ((Methods, "relax"), [(Methods, "relax", nothing)]),
    "counts": ((Methods, "counts"), [(Methods, "counts", nothing)]),
    "annealing": ((Methods, "_anneal"), [(Methods, "_anneal", nothing)]),
    "compact": (
        (Methods, "_exact_model"),
        [(Methods, "exact", nothing), (Methods, "cores", lambda *arguments: True)],
    ),
    "cores": ((Methods, "cores"), [(Methods, "cores", whole_model)]),
    "columns": ((columns, "improve"), [(columns, "supports", nothing)]),
}

Case = tuple[Problem, Callable[[], Result]]


@dataclass(frozen=True)
class Trial:
    score: Score
    bound: float
    seconds: float
    used: frozenset[str]


@contextmanager
def watched() -> Iterator[set[str]]:
    """The methods that are called in the block."""
    used: set[str] = set()

    def watcher(method: str, real: Callable[..., Any]) -> Callable[..., Any]:
        return lambda *arguments, **options: used.add(method) or real(*arguments, **options)

    with ExitStack() as patches:
        for method, ((owner, name), _) in METHODS.items():
            patches.enter_context(patch.object(owner, name, watcher(method, getattr(owner, name))))
        yield used


def tried(case: Case, without: str | None = None) -> Trial:
    (problem, run), began = case, time.perf_counter()
    score, bound = (math.inf,) * (problem.main_stage + 1), 0.0
    with watched() as used, ExitStack() as patches, suppress(InnshiftError):  # no lawful roster is found
        for replacement in METHODS[without][1] if without else ():
            patches.enter_context(patch.object(*replacement))
        result = run()
        score, bound = score_of(problem, result.roster), result.bound or 0.0
    return Trial(score, bound, time.perf_counter() - began, frozenset(used))


def leave_out(title: str, cases: Sequence[Case], methods: Sequence[str]) -> None:
    headings = "Without", "Used in", "Worse", "Better", "Less cover", "Mean change", "Weaker bound", "Seconds"
    print(f"\n{len(cases)} {title}\n\n| {' | '.join(headings)} |\n{'| --- ' * len(headings)}|")
    whole = [tried(case) for case in cases]
    for method in methods:
        pairs = [
            (tried(case, method), old) for case, old in zip(cases, whole, strict=True) if method in old.used
        ]
        changes = [
            new.score[-1] / old.score[-1] - 1
            for new, old in pairs
            if new.score[:-1] == old.score[:-1] and old.score[-1]
        ]
        cells = (
            method,
            len(pairs),
            sum(not is_within(new.score, old.score, SAME) for new, old in pairs),
            sum(not is_within(old.score, new.score, SAME) for new, old in pairs),
            sum(new.score[:-1] > old.score[:-1] for new, old in pairs),
            f"{statistics.fmean(changes or [0]):+.2%}",
            sum(new.bound < old.bound * (1 - SAME) for new, old in pairs),
            f"{sum(new.seconds for new, _ in pairs):.0f} for {sum(old.seconds for _, old in pairs):.0f}",
        )
        print("| " + " | ".join(map(str, cells)) + " |", flush=True)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawTextHelpFormatter)
    parser.add_argument("data", type=Path)
    parser.add_argument("folder", type=Path)
    parser.add_argument(
        "--every", type=int, default=2, help="take one hotel problem in this many; 0 for none"
    )
    parser.add_argument("--instances", type=int, nargs="*", default=[1, 2, 4, 5, 8, 10, 16], metavar="N")
    parser.add_argument("--time-limit", type=float, default=8, help="for each solve")
    parser.add_argument("--without", nargs="+", choices=METHODS, default=list(METHODS))
    options = parser.parse_args()
    load_kernels(columns=True)
    if options.every:
        solver = Solver(options.time_limit)
        hotels = sample(captured(REPORTED, options.folder, options.data), options.every)
        cases = [
            (each.problem, partial(solver.solve, each.problem, each.start, **each.options)) for each in hotels
        ]
        leave_out("hotel problems", cases, options.without)
    if options.instances:
        files = (options.data / "curtois" / f"Instance{number}.txt" for number in options.instances)
        problems = [parse_instance(file.read_text()) for file in files]
        cases = [(problem, partial(solve, problem, options.time_limit)) for problem in problems]
        leave_out("Curtois instances", cases, options.without)


if __name__ == "__main__":
    main()
