"""A roster that has been checked and priced, and the solves that make new ones."""

import time
from dataclasses import dataclass

from schemas.errors import InnshiftError
from solvers.checker import Report, check
from solvers.departments.pricing import Paid
from solvers.engine import solve
from solvers.problem import Problem, Result, Roster

CURRENT, OPTIMIZED, RIGHT_SIZED = "current", "optimized", "right_sized"

# Closer than this, a roster's cost is lost in the error of the forecast.
GAP = 0.005
# Enough for a lawful roster when the night's deadline has passed.
_LEAST_SECONDS = 0.5


class UnlawfulRosterError(InnshiftError):
    """The engine made a roster that the checker refuses. The same input would do so again."""


@dataclass(frozen=True)
class Plan:
    name: str
    problem: Problem
    roster: Roster
    report: Report
    team: tuple[Paid, ...]
    result: Result | None = None  # None for a roster that was not solved


@dataclass
class Solver:
    """Shares the time left before `deadline`, a `time.time()`, among the solves still to come."""

    time_limit: float
    deadline: float | None = None
    threads: int = 1
    solves_left: int = 1

    def solve(self, problem: Problem, start: Roster = (), gap: float = GAP) -> Result:
        seconds = self.time_limit
        if self.deadline is not None:
            share = (self.deadline - time.time()) / max(self.solves_left, 1)
            seconds = min(seconds, max(share, _LEAST_SECONDS))
        return solve(problem, seconds, start=start, threads=self.threads, gap=gap)


def check_new(problem: Problem, roster: Roster, title: str) -> Report:
    """Raises if the roster breaks a hard rule, so that it is never published."""
    report = check(problem, roster)
    if breaches := report.hard_violations:
        first = breaches[0]
        raise UnlawfulRosterError(
            f"The new {title} roster failed its check, so it is not published. {first.person or 'The team'} "
            f"breaks {first.rule}: {first.detail} This is a fault in innshift, not in the hotel's files."
        )
    return report
