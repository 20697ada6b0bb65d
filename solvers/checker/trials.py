"""Judges one person's line against another, which is far cheaper than checking the whole roster twice."""

from collections import defaultdict
from collections.abc import Mapping
from dataclasses import dataclass, replace
from fractions import Fraction

from schemas.settings.rules import FAIRNESS
from solvers.checker.catalogue import CHECKS_BY_RULE
from solvers.checker.earnings import total
from solvers.checker.judge import hard_violations, person_violations
from solvers.checker.payroll import pay_week
from solvers.checker.record import WorkRecord
from solvers.checker.report import Violation
from solvers.model import Problem

# The limits on a whole team. Fairness looks at colleagues too, but binds nobody's line.
TEAM_RULES = frozenset(name for name, check in CHECKS_BY_RULE.items() if check.looks_at_colleagues) - {
    *FAIRNESS,
    "max_exertion_gap",
}
_NOISE = 1e-9


@dataclass(frozen=True)
class Findings:
    """What a line breaks, by rule and day."""

    violations: Mapping[tuple[str, int | None, bool], Violation]

    @classmethod
    def of(cls, record: WorkRecord) -> "Findings":
        found: dict[tuple[str, int | None, bool], Violation] = {}
        for each in () if record.left_out else person_violations(record, defaultdict(float)):
            key = each.rule, each.day, each.is_hard
            found[key] = replace(each, amount=each.amount + found[key].amount) if key in found else each
        return cls(found)

    def has_a_new_hard_breach(self, record: WorkRecord) -> bool:
        """Whether the line breaks a hard rule on a day when this one does not. It stops at the first."""
        found = () if record.left_out else hard_violations(record)
        return any((each.rule, each.day, True) not in self.violations for each in found)

    def beyond(self, other: "Findings") -> list[Violation]:
        """The breaches that `other` lacks, or has less of."""
        return [
            each
            for key, each in self.violations.items()
            if key not in other.violations or each.amount > other.violations[key].amount + _NOISE
        ]


def unbound(problem: Problem) -> Problem:
    """The problem with no reference roster. That binds the planner, and not a manager who asks someone."""
    return replace(problem, people=tuple(replace(person, expected=()) for person in problem.people))


def week_pay(record: WorkRecord, day: int) -> tuple[Fraction, Fraction]:
    """The pay, and the minutes of overtime, of the whole week that holds the day."""
    week = next(week for week in record.calendar.weeks if day in week)
    days = [] if record.left_out else pay_week(record, week)
    return total(each.cost for each in days), total(each.overtime for each in days)
