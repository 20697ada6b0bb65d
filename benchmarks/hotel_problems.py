"""innshift beside CP-SAT on problems captured from hotels' nights. The checker judges both.

python benchmarks/hotel_problems.py DATA FOLDER [--peer-python PYTHON] [--peers N] [--every N] [--tuned]

CP-SAT takes the problems with the widest gaps first, and none that is proven. FOLDER keeps the problems and
the results, so a run that is stopped goes on where it was. Delete FOLDER/own after changing the engine.
"""

import argparse
import math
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

SECONDS, NEAR_BOUND, FAR_FROM_BOUND = 60, 0.0025, 0.02
SAME = 1e-4  # values this close, as a share, are equal

Score = tuple[float, ...]  # of each stage up to the main one


@dataclass(frozen=True)
class Solved:
    score: Score
    gap: float
    seconds: float  # of processor time
    status: str


def score_of(problem: Problem, roster: Roster) -> Score:
    report = check(problem, roster)
    stages = problem.goals[: problem.main_stage + 1]
    return tuple(round(report.score(goals), 3) if report.lawful else math.inf for goals in stages)


def is_within(score: Score, best: Score, share: float) -> bool:
    return score[:-1] < best[:-1] or (score[:-1] == best[:-1] and score[-1] <= best[-1] * (1 + share))


def by_innshift(each: Captured) -> tuple[Score, float, float, str]:
    began = time.process_time()
    result = Solver(SECONDS).solve(each.problem, each.start, **each.options)
    seconds, score = time.process_time() - began, score_of(each.problem, result.roster)
    gap = max(0.0, 1 - (result.bound or 0.0) / score[-1]) if score[-1] else 0.0
    return score, gap, seconds, result.status


def by_peer(each: Captured, python: str) -> Score:
    rosters = cp_sat_rosters(each.problem, each.start, SECONDS, python)
    none = (math.inf,) * (each.problem.main_stage + 1)
    return min((score_of(each.problem, roster) for _, roster in rosters), default=none)


def compare(problems: Sequence[Captured], folder: Path, python: str, peers: int) -> None:
    solved = [
        Solved(*kept(folder / "own" / f"{each.name}.pickle", partial(by_innshift, each))) for each in problems
    ]
    gaps, losses, compared = [own.gap for own in solved], [], 0
    near, widest = sum(gap <= NEAR_BOUND for gap in gaps), max(gaps)
    print(f"Within {NEAR_BOUND:.2%} of the bound: {near} of {len(gaps)}, {verdict(near >= 0.9 * len(gaps))}")
    print(f"Within 1%: {sum(gap <= 0.01 for gap in gaps)}")
    print(f"The widest gap: {widest:.2%}, {verdict(widest <= FAR_FROM_BOUND)}")
    seconds = [own.seconds for own in solved]
    print(f"Seconds: {sum(seconds):.0f} in all, and {max(seconds):.1f} at most")
    print("\n| Problem | innshift | Status | Gap | Seconds | CP-SAT |\n" + "| --- " * 6 + "|")
    unproven = [pair for pair in zip(problems, solved, strict=True) if pair[1].status != "optimal"]
    for each, own in sorted(unproven, key=lambda pair: -pair[1].gap):
        path, theirs = folder / "peer" / f"{each.name}.pickle", ()
        if compared < peers or path.exists():
            theirs, compared = kept(path, partial(by_peer, each, python)), compared + 1
            if not is_within(own.score, theirs, SAME):
                losses.append(own.score[-1] / theirs[-1] - 1 if own.score[:-1] == theirs[:-1] else math.inf)
        shown = [" / ".join(f"{value:,.1f}" for value in score) for score in (own.score, theirs)]
        cells = each.name, shown[0], own.status, f"{own.gap:.2%}", f"{own.seconds:.1f}", shown[1]
        print("| " + " | ".join(cells) + " |", flush=True)
    print(f"\nCP-SAT took {compared} of the {len(unproven)} that are not proven.")
    if compared:
        worst = max(losses, default=0)
        print(f"Worse than CP-SAT: {len(losses)}, by at most {worst:.2%}, {verdict(not losses)}")


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawTextHelpFormatter)
    parser.add_argument("data", type=Path)
    parser.add_argument("folder", type=Path)
    parser.add_argument("--peer-python", default=sys.executable, help="one that has OR-Tools")
    parser.add_argument("--tuned", action="store_true", help="the problems that the engine is tuned on")
    parser.add_argument("--every", type=int, default=1, help="take one problem in this many")
    parser.add_argument("--peers", type=int, default=sys.maxsize, help="the most problems for CP-SAT")
    arguments = parser.parse_args()
    problems = captured(TUNED if arguments.tuned else REPORTED, arguments.folder, arguments.data)
    load_kernels(columns=True)
    compare(sample(problems, arguments.every), arguments.folder, arguments.peer_python, arguments.peers)


if __name__ == "__main__":
    main()
