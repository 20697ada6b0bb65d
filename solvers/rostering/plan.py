"""A roster that has been checked and priced, and the solves that make new ones."""

import math
import time
from collections.abc import Mapping, Sequence
from dataclasses import astuple, dataclass, field, replace
from decimal import Decimal
from functools import cached_property
from typing import Any

from schemas.errors import InnshiftError
from solvers.checker import Report, check
from solvers.checker.record import WorkRecord
from solvers.engine import solve
from solvers.model import PersonId, Placed, Problem, Result, Roster
from solvers.model.goals import (
    CHANGES,
    COMFORT,
    COST,
    HEADCOUNT,
    HOURS,
    IMPOSITION,
    MOVES,
    SHIFTS,
    without_steering,
)
from solvers.problems.team import Member
from solvers.problems.weekly_cycle import turned, turned_roster
from solvers.rostering.costs import Paid
from solvers.rostering.loans import Loan

CURRENT, OPTIMIZED, RIGHT_SIZED = "current", "optimized", "right_sized"

GAP = 0.0025  # a solve aims to end this near its bound
ROUGH_GAP = 0.02  # enough for a solve whose bound is not published: the rest is nearly all in the bound
CLEAR_GAIN = 0.005  # of the cost, for which a posted roster is changed; less is lost in the forecast's error
NOISE = 1e-6  # goal values this close are the same
# A solve with less time than this is made brief instead: one that is stopped midway can be far worse.
_LEAST_SECONDS = 1.0
_MOST_BRIEF_SECONDS = 10.0  # a brief solve ends by its own effort long before this
_BRIEF_GAP = 0.004  # for staff, whose whole saving is a few percent
_POLISH_SHARE = 0.5  # of a solve's time, for a further pass over its roster
# A post is added for comfort only if it spares the others this many of the dearest discomforts a week.
_DISCOMFORTS_PER_POST_WEEK = 2
_HOUR_IN_DISCOMFORTS = 0.02  # enough to shorten a needlessly long shift, and too little to move its start


class UnlawfulRosterError(InnshiftError):
    """The engine made a roster that the checker refuses. The same input would do so again."""


@dataclass(frozen=True)
class Plan:
    """A checked roster of whole weeks, and the team that it pays."""

    name: str
    problem: Problem
    roster: Roster
    report: Report
    members: Sequence[Member]
    result: Result | None = None  # None for a roster that was not solved
    pooled: tuple[Problem, Roster] | None = None  # the same, with all others who could work here
    borrowed: Sequence[Loan] = ()
    lent: Sequence[Loan] = ()
    alone: "Plan | None" = None  # in a pool, the plan with each hotel by itself
    compliance_cost: Decimal | None = None  # of `current`, where it breaks the law
    pay_gap: float | None = None  # the share of its pay that another plan could save, at most
    # Where the posts are those of the workforce plan: by id, the roles that each holds in other places.
    year_posts: Mapping[str, frozenset[Placed]] | None = None
    # The whole line, in every department, of each person who changes department.
    movers: Mapping[PersonId, WorkRecord] = field(default_factory=dict)

    @property
    def whole(self) -> tuple[Problem, Roster]:
        """The problem and the roster, with everyone who could work in the department."""
        return self.pooled or (self.problem, self.roster)

    @cached_property
    def team(self) -> tuple[Paid, ...]:
        pay = self.report.pay
        return tuple(Paid(member, pay[member.id]) for member in self.members if member.id in pay)


@dataclass
class Solver:
    """Shares the time left before `deadline`, a `time.time()`, among the solves still to come."""

    time_limit: float
    deadline: float | None = None
    threads: int = 1
    solves_left: int = 1

    @property
    def is_hurried(self) -> bool:
        """Whether the deadline leaves time for no more than the solves that a plan cannot do without."""
        return self._share() < _LEAST_SECONDS

    def _share(self) -> float:
        return math.inf if self.deadline is None else (self.deadline - time.time()) / max(self.solves_left, 1)

    def solve(
        self,
        problem: Problem,
        start: Roster = (),
        gap: float = GAP,
        keeps_team: bool = False,
        enough: float = GAP,
    ) -> Result:
        """Solves a problem within its share of the time.

        Where nobody expects any roster, it is solved without comfort first, and then made liveable.

        The rows of comfort slow HiGHS far more than they help it. The second pass adds no shift, since a
        needless one would be the easiest cure for a lone day off.
        """
        stage = next((index for index, goals in enumerate(problem.goals) if COMFORT in goals), 0)
        people = problem.people
        if not (stage and any(p.comfort for p in people)) or any(p.expected for p in people):
            keeps_team = keeps_team and _has_posts(problem)
            return self._in_time(problem, start, gap=gap, keeps_team=keeps_team, enough=enough)
        if keeps_team and not _has_posts(problem):
            if mended := self._mended(problem, start, gap):
                return mended
            keeps_team = False
        plain = replace(problem, people=tuple(replace(person, comfort=None) for person in people))
        result = self._in_time(plain, start, gap=gap, keeps_team=keeps_team)
        if self.is_hurried and _has_posts(problem):  # nobody is to work their lines
            return cut_short(result)
        variant = _with_same_team(problem, result.roster, stage)
        hired = replace(variant, people=tuple(p for p in variant.people if not (p.optional and p.comfort)))
        result, report = self.polish(problem, hired, result, stage + 1)
        is_post_worth_it = report.goals.get(COMFORT, 0.0) > variant.goals[stage + 1][HEADCOUNT]
        if hired.people != variant.people and is_post_worth_it:
            result, _ = self.polish(problem, variant, result, stage + 1)
        return result

    def _mended(self, problem: Problem, start: Roster, gap: float) -> Result | None:
        """A given team's lines, mended for tonight. None if that leaves cover or pay short of its bound."""
        main = problem.main_stage
        if not start or COMFORT not in problem.goals[main]:
            return None
        pay, price = without_steering(problem.goals[main]), _dearest_discomfort(problem)
        # A shift outweighs any one discomfort, so none is added as a cure.
        thrift = {**problem.goals[main], SHIFTS: 1.01 * price, HOURS: _HOUR_IN_DISCOMFORTS * price}
        variant = replace(problem, goals=(*problem.goals[:main], pay, thrift))
        gap = _BRIEF_GAP if self.is_hurried else gap
        result = self._in_time(variant, start, gap=gap, keeps_team=True)
        is_covered = all(stage.proven for stage in result.stages[:main])
        if not is_covered or result.objective > (result.bound or 0) * (1 + gap):
            return None
        if result.status == "feasible" and result.stages[main].proven:
            result = replace(result, status="optimal")
        return with_roster(result, problem, result.roster, check(problem, result.roster))

    def polish(
        self, problem: Problem, variant: Problem, result: Result, kept: int, enough: float = GAP
    ) -> tuple[Result, Report]:
        """Improves a roster by the goals of a `variant` of its problem, but for its first `kept` stages."""
        polished = self._in_time(variant, result.roster, _POLISH_SHARE, gap=GAP, kept=kept, enough=enough)
        before, after = check(problem, result.roster), check(problem, polished.roster)
        is_kept = all(after.score(goals) <= before.score(goals) + NOISE for goals in variant.goals[:kept])
        roster, report = (polished.roster, after) if after.lawful and is_kept else (result.roster, before)
        return with_roster(followed_by(result, polished), problem, roster, report), report

    def _in_time(self, problem: Problem, start: Roster, part: float = 1.0, **options: Any) -> Result:
        """One run of the engine. `part` is of the time that the deadline leaves for one solve."""
        seconds = min(
            self.time_limit, part * _MOST_BRIEF_SECONDS if self.is_hurried else part * self._share()
        )
        if self.is_hurried:
            gap = ROUGH_GAP if _has_posts(problem) else _BRIEF_GAP
            options |= {"gap": gap, "enough": ROUGH_GAP, "is_brief": True}
        if (first := problem.calendar.weeks[0][0]) <= 0:
            return solve(problem, seconds, start=start, threads=self.threads, **options)
        # A cycle is solved from the start of a week, so that the weekday of the run changes nothing.
        cycle = turned(problem, first)
        result = self._in_time(cycle, turned_roster(start, problem.calendar, first), part, **options)
        return replace(result, roster=turned_roster(result.roster, cycle.calendar, problem.days - first))


def _has_posts(problem: Problem) -> bool:
    return any(person.optional for person in problem.people)


def _dearest_discomfort(problem: Problem) -> float:
    prices = {person.comfort for person in problem.people if person.comfort}
    return float(max(max(astuple(each)) for each in prices))


def cut_short(result: Result) -> Result:
    """The result of a plan for which a further solve had no time."""
    return replace(result, status="time limit")


def followed_by(result: Result, further: Result) -> Result:
    """The result with the time of a further solve that bears on it, and cut short if that one was."""
    status = further.status if further.status == "time limit" else result.status
    return replace(result, status=status, seconds=result.seconds + further.seconds)


def _with_same_team(problem: Problem, roster: Roster, stage: int) -> Problem:
    """The problem in which the roster's posts are hired, a further one is priced, and shifts counted."""
    working = {one.person for one in roster}
    people = tuple(replace(p, optional=False) if p.id in working and p.comfort else p for p in problem.people)
    dearest = _dearest_discomfort(problem)
    priced = {**problem.goals[stage], HEADCOUNT: _DISCOMFORTS_PER_POST_WEEK * dearest * problem.days / 7}
    return replace(
        problem,
        people=people,
        goals=(*problem.goals[:stage], {SHIFTS: 1.0}, priced, *problem.goals[stage + 1 :]),
    )


def pay_gap(problem: Problem, result: Result, report: Report) -> float | None:
    """The greatest share of the posts' pay that any others with as much cover could save.

    Their bound leaves comfort out, so it holds for pay alone. None where pay is weighed against other goals.
    """
    stage = {goal: weight for goal, weight in problem.goals[problem.main_stage].items() if goal != COMFORT}
    if result.bound is None or stage.get(COST) != 1 or not stage.keys() <= {COST, IMPOSITION, CHANGES, MOVES}:
        return None
    pay = report.goals.get(COST, 0)
    return min(max(report.score(stage) - result.bound, 0) / pay, 1) if pay else 0.0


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


def with_roster(result: Result, problem: Problem, roster: Roster, report: Report) -> Result:
    """The solve's result, for a roster that has been put in place of its own. The bound still holds."""
    objective = report.score(problem.goals[problem.main_stage])
    lost_proof = result.status == "optimal" and objective > result.objective + NOISE * max(objective, 1)
    status = "feasible" if lost_proof else result.status
    return replace(result, roster=roster, objective=objective, status=status)
