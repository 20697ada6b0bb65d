"""innshift beside CP-SAT on problems captured from hotels' nights. The checker judges both.

python benchmarks/hotel_problems.py DATA FOLDER [--peer-python PYTHON] [--every N] [--tuned]

FOLDER keeps the problems and CP-SAT's results, so a run that is stopped goes on where it was.
"""

import argparse
import math
import statistics
import sys
import time
from collections.abc import Sequence
from dataclasses import dataclass
from functools import partial
from pathlib import Path

from captured import REPORTED, TUNED, Captured, captured, sample
from measure import kept, verdict
from peer import cp_sat_rosters

from solvers.checker import check
from solvers.engine.kernels import load_kernels
from solvers.model import Problem, Roster
from solvers.rostering.plan import Solver

SECONDS, NEAR_BOUND, NEAR_BEST = 60, 0.0025, 0.01
SAME = 1e-4  # values this close, as a share, are equal

Score = tuple[float, ...]  # of each stage up to the main one


@dataclass(frozen=True)
class Solved:
    score: Score
    gap: float
    seconds: float
    status: str


def score_of(problem: Problem, roster: Roster) -> Score:
    report = check(problem, roster)
    stages = problem.goals[: problem.main_stage + 1]
    return tuple(round(report.score(goals), 3) if report.lawful else math.inf for goals in stages)


def is_within(score: Score, best: Score, share: float) -> bool:
    return score[:-1] < best[:-1] or (score[:-1] == best[:-1] and score[-1] <= best[-1] * (1 + share))


def by_innshift(each: Captured) -> Solved:
    began = time.perf_counter()
    result = Solver(SECONDS).solve(each.problem, each.start, **each.options)
    seconds, score = time.perf_counter() - began, score_of(each.problem, result.roster)
    gap = max(0.0, 1 - (result.bound or 0.0) / score[-1]) if score[-1] else 0.0
    return Solved(score, gap, seconds, result.status)


def by_peer(each: Captured, python: str) -> list[tuple[float, Score]]:
    found = cp_sat_rosters(each.problem, each.start, SECONDS, python)
    return [(seconds, score_of(each.problem, roster)) for seconds, roster in found]


def compare(problems: Sequence[Captured], folder: Path, python: str) -> None:
    print("| Problem | innshift | Gap | Seconds | CP-SAT | Seconds to within 1% |\n" + "| --- " * 6 + "|")
    gaps, losses, ratios = [], [], []
    for each in problems:
        own = by_innshift(each)
        found = kept(folder / "peer" / f"{each.name}.pickle", partial(by_peer, each, python))
        theirs = min((score for _, score in found), default=(math.inf,) * len(own.score))
        best = min(own.score, theirs)
        reached = min((at for at, score in found if is_within(score, best, NEAR_BEST)), default=math.inf)
        gaps.append(own.gap)
        if not is_within(own.score, theirs, SAME):
            losses.append(own.score[-1] / theirs[-1] - 1 if own.score[:-1] == theirs[:-1] else math.inf)
        # Where CP-SAT never comes that near, its whole time flatters it.
        ratios.append(
            own.seconds / min(reached, SECONDS) if is_within(own.score, best, NEAR_BEST) else math.inf
        )
        shown = [" / ".join(f"{value:,.1f}" for value in score) for score in (own.score, theirs)]
        cells = each.name, shown[0], f"{own.gap:.2%}", f"{own.seconds:.1f}", shown[1], f"{reached:.1f}"
        print("| " + " | ".join(cells) + " |", flush=True)
    near, ratio = sum(gap <= NEAR_BOUND for gap in gaps), statistics.median(ratios)
    print(
        f"\nWithin {NEAR_BOUND:.2%} of the bound: {near} of {len(gaps)}, {verdict(near >= 0.95 * len(gaps))}"
    )
    print(f"Within 1%: {sum(gap <= 0.01 for gap in gaps)}; the largest gap is {max(gaps):.2%}")
    print(f"Worse than CP-SAT: {len(losses)}, by at most {max(losses, default=0):.2%}, {verdict(not losses)}")
    print(f"The whole solve takes {ratio:.2f} of CP-SAT's time to within 1%, {verdict(ratio <= 0.1)}")


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawTextHelpFormatter)
    parser.add_argument("data", type=Path)
    parser.add_argument("folder", type=Path)
    parser.add_argument("--peer-python", default=sys.executable, help="one that has OR-Tools")
    parser.add_argument("--tuned", action="store_true", help="the problems that the engine is tuned on")
    parser.add_argument("--every", type=int, default=1, help="take one problem in this many")
    arguments = parser.parse_args()
    problems = captured(TUNED if arguments.tuned else REPORTED, arguments.folder, arguments.data)
    load_kernels(columns=True)
    compare(sample(problems, arguments.every), arguments.folder, arguments.peer_python)


if __name__ == "__main__":
    main()
