"""Spreads a shortage that cannot be closed, by moving people's shifts to the days that are worst off.

To the solve an uncovered hour is the same on any day, so it heaps them where pay is dearest, as on a Sunday.
"""

from collections import Counter
from collections.abc import Iterator
from dataclasses import dataclass
from itertools import islice

import numpy as np

from solvers.checker.judge import check
from solvers.checker.report import Report
from solvers.model import Duty, Person, Problem, Result, Role, Roster, Shift
from solvers.model.goals import COMFORT, SHORTAGE
from solvers.rostering.plan import NOISE, with_roster

_MOVES_COMPARED = 6  # lawful ones, of which the least changed person's cheapest is made
_MOST_TRIALS = 400  # of one person's line, in all
_MOST_REFUSALS = 3  # by the check of the whole roster, before a day is given up


@dataclass(frozen=True)
class _Move:
    person: Person
    old: Duty
    new: Duty
    changes: int  # that the person has already

    def made(self, roster: Roster) -> Roster:
        return tuple(self.new if one == self.old else one for one in roster)


class _RoleDays:
    """One role's demand and shortage on each day."""

    def __init__(self, problem: Problem, report: Report, role: Role) -> None:
        self.cover, midnights = report.cover[role], problem.calendar.midnights
        self.short = self.cover.hours(self.cover.short, midnights)
        self.required = np.maximum(self.cover.hours(self.cover.required, midnights), NOISE)
        self.share = self.short / self.required

    def filled_by(self, shift: Shift) -> float:
        """About how many of the short hours one more person on the shift would cover."""
        return float(self.cover.hours(np.minimum(self.cover.short, 1), (shift.start, shift.end))[0])

    def is_evened_by(self, old: Shift, day: int) -> bool:
        """Whether the shift's own day, without it, is still better off than `day` by half a shift."""
        hours = (old.end - old.start) / 60
        after = (self.short[old.day] + hours) / self.required[old.day]
        return bool(after < self.share[day] - hours / 2 / self.required[day])

    @property
    def unevenness(self) -> float:
        """Least where every day lacks the same share of its demand."""
        return float(self.share @ self.short)


def unevenness(problem: Problem, report: Report) -> float:
    return sum(_RoleDays(problem, report, role).unevenness for role in report.cover)


def with_shortage_spread(problem: Problem, result: Result) -> Result:
    """The result with its shortage as large as before, and spread over the planned days.

    Goals that a user has chosen are left to mean what they say.
    """
    is_default = problem.main_stage == 1 and COMFORT in problem.goals[1]
    if not is_default or problem.goals[0].keys() != {SHORTAGE} or not any(p.comfort for p in problem.people):
        return result
    spreading = _Spreading(problem, result.roster)
    spreading.run()
    if spreading.roster is result.roster:
        return result
    return with_roster(result, problem, spreading.roster, spreading.report)


class _Spreading:
    def __init__(self, problem: Problem, roster: Roster) -> None:
        self.problem, self.roster, self.report = problem, roster, check(problem, roster)
        self.trials_left = _MOST_TRIALS

    def run(self) -> None:
        given_up: set[tuple[Role, int]] = set()
        while self.trials_left > 0:
            roles = {role: _RoleDays(self.problem, self.report, role) for role in self.report.cover}
            shares = {
                (role, day): days.share[day]
                for role, days in roles.items()
                for day in self.problem.calendar.planned
                if days.short[day] > NOISE and (role, day) not in given_up
            }
            if not shares:
                return
            role, day = max(shares, key=shares.__getitem__)
            if not self._relieve(role, day, roles[role]):
                given_up.add((role, day))

    def _relieve(self, role: Role, day: int, days: _RoleDays) -> bool:
        """Moves one shift to the day, if any can be."""
        priced = islice(self._lawful(self._moves(role, day, days)), _MOVES_COMPARED)
        for _, move in sorted(priced, key=lambda each: (each[1].changes, each[0]))[:_MOST_REFUSALS]:
            after = check(self.problem, roster := move.made(self.roster))
            if (
                after.lawful
                and after.goals[SHORTAGE] <= self.report.goals[SHORTAGE] + NOISE
                and _RoleDays(self.problem, after, role).unevenness < days.unevenness - NOISE
            ):
                self.roster, self.report = roster, after
                return True
        return False

    def _moves(self, role: Role, day: int, days: _RoleDays) -> list[_Move]:
        """Those that look worth trying: the same shift first, and of the people who are least changed."""
        planned, people = self.problem.calendar.planned, {each.id: each for each in self.problem.people}
        worked = {(one.person, one.shift.day): one.shift.key for one in self.roster}
        frozen = {(who, each.day) for who in people for each in people[who].expected if each.is_frozen}
        changes = Counter(
            who
            for who, person in people.items()
            for each in person.expected
            if each.is_counted and worked.get((who, each.day)) != each.shift
        )
        offered = [(shift, days.filled_by(shift)) for shift in self.problem.shifts if shift.day == day]
        moves = [
            _Move(
                people[one.person],
                one,
                Duty(one.person, role, shift, shift.middle_break_starts),
                changes[one.person],
            )
            for one in self.roster
            if one.role == role and one.shift.day in planned and days.is_evened_by(one.shift, day)
            if (one.person, day) not in worked
            and frozen.isdisjoint({(one.person, day), (one.person, one.shift.day)})
            for shift, filled in offered
            if shift.venue == one.shift.venue and shift.is_open_to(role)
            if shift.is_for(people[one.person].on(day)) and shift.paid_minutes == one.shift.paid_minutes
            if filled >= shift.paid_minutes / 60 / 2
        ]
        return sorted(
            (move for move in moves if not _asked_off(move.person, day)),
            key=lambda move: (
                move.new.shift.key != move.old.shift.key,
                move.changes,
                abs(move.old.shift.day - day) // 4,
                days.share[move.old.shift.day],
            ),
        )

    def _lawful(self, moves: list[_Move]) -> Iterator[tuple[float, _Move]]:
        """The moves that break no further rule or wish of the person's, each with its price."""
        stage = self.problem.goals[self.problem.main_stage]
        for move in moves:
            if self.trials_left <= 0:
                return
            self.trials_left -= 1
            alone = self.problem.alone(move.person)
            line = tuple(one for one in self.roster if one.person == move.person.id)
            if (after := check(alone, move.made(line))).lawful:
                before = check(alone, line)
                if after.unmet_wishes <= before.unmet_wishes:
                    yield after.score(stage) - before.score(stage), move


def _asked_off(person: Person, day: int) -> bool:
    return any(ask.day == day and ask.is_absence and ask.is_whole_day for ask in person.requests)
