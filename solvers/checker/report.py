"""What the checker finds."""

from collections.abc import Mapping
from dataclasses import dataclass

from solvers.checker.cover import Cover
from solvers.checker.payroll import Payslip
from solvers.model import PersonId, Role


@dataclass(frozen=True, slots=True)
class Violation:
    person: PersonId | None  # None for a rule on the whole team
    day: int | None
    rule: str
    is_hard: bool
    amount: float
    detail: str
    article: str | None = None  # of the law that it breaks


@dataclass(frozen=True, slots=True)
class Tally:
    shifts: int
    nights: int
    weekends: int
    exertion: float
    wishes: int
    wishes_met: int


@dataclass(frozen=True)
class Report:
    """A roster's breaches, cover, pay and goals.

    `pay` and `tallies` hold everyone but the optional people who are left out.
    """

    violations: tuple[Violation, ...]
    cover: Mapping[Role, Cover]  # by role
    pay: Mapping[PersonId, Payslip]
    tallies: Mapping[PersonId, Tally]
    goals: Mapping[str, float]  # a goal that is absent is zero

    @property
    def hard_violations(self) -> tuple[Violation, ...]:
        return tuple(violation for violation in self.violations if violation.is_hard)

    @property
    def lawful(self) -> bool:
        return not self.hard_violations

    @property
    def unmet_wishes(self) -> int:
        """Of a lawful roster: the wishes and weighted rules that it goes against, fairness aside."""
        return sum(not each.rule.startswith("fair_") for each in self.violations)

    @property
    def short_hours(self) -> float:
        return sum(cover.short_hours for cover in self.cover.values())

    @property
    def unrelieved_hours(self) -> float:
        return sum(cover.unrelieved_hours for cover in self.cover.values())

    def score(self, stage: Mapping[str, float]) -> float:
        """The value of one stage of the goals."""
        return sum(weight * self.goals.get(goal, 0.0) for goal, weight in stage.items())
