"""What each of the engine's steps adds: the problems that take it are solved again without it.

python benchmarks/methods.py DATA FOLDER [--every N] [--instances N...] [--time-limit S] [--without STEP...]

FOLDER keeps the hotel problems, as for hotel_problems.py. Everything runs on one core.
"""

import argparse
import math
import statistics
import time
from collections.abc import Callable, Sequence
from contextlib import suppress
from dataclasses import dataclass
from functools import partial
from pathlib import Path
from typing import Any
from unittest.mock import patch

from captured import REPORTED, captured, sample
from hotel_problems import SAME, Score, is_within, score_of

from schemas.errors import InnshiftError
from solvers.engine import columns, search, solve, strategy
from solvers.engine.kernels import load_kernels
from solvers.model import Problem, Result
from solvers.rostering.plan import Solver
from solvers.studies.curtois import parse_instance

_STRATEGIES = [each for each in vars(strategy).values() if isinstance(each, strategy.Strategy)]
STEPS = [*dict.fromkeys(step.__name__ for each in _STRATEGIES for steps in each for step in steps), "improve"]

Case = tuple[Problem, Callable[[], Result]]


@dataclass(frozen=True)
class Trial:
    score: Score
    bound: float
    seconds: float
    used: frozenset[str]


def tried(case: Case, without: str | None = None) -> Trial:
    """`improve` is column generation."""
    (problem, run), used, began = case, set(), time.process_time()

    def watched(step: Callable[..., Any]) -> Callable[..., Any]:
        return lambda *given: None if step.__name__ == without else used.add(step.__name__) or step(*given)

    def watched_strategy(*given: Any) -> strategy.Strategy:
        return strategy.Strategy(*(tuple(map(watched, steps)) for steps in strategy.strategy_for(*given)))

    score, bound = (math.inf,) * (problem.main_stage + 1), 0.0
    with (
        patch.object(search, "strategy_for", watched_strategy),
        patch.object(columns, "improve", watched(columns.improve)),
        suppress(InnshiftError),  # no lawful roster is found
    ):
        result = run()
        score, bound = score_of(problem, result.roster), result.bound or 0.0
    return Trial(score, bound, time.process_time() - began, frozenset(used))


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
        if pairs:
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
    parser.add_argument("--without", nargs="+", choices=STEPS, default=STEPS)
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
        leave_out("Curtois instances", cases, [each for each in options.without if each == "improve"])


if __name__ == "__main__":
    main()
