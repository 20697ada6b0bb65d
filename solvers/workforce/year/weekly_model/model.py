"""The programme of the weekly model, and the ways to add to it. A variable is by year and week."""

from collections import defaultdict
from collections.abc import Sequence
from dataclasses import dataclass, field
from typing import Any

import numpy as np
from numpy.typing import NDArray

from solvers.engine.mip.program import INFINITY, NONE, Program
from solvers.model import Placed
from solvers.rules.forms import Integers, Numbers
from solvers.workforce.year.roles import Kind, RoleYear
from solvers.workforce.year.staffed import COSTS, Aim, Group
from solvers.workforce.year.teams import Choices, Post, Standing, Team
from solvers.workforce.year.weeks import MIDDLE, WEEKS

Values = NDArray[Any] | float  # anything that broadcasts to years × weeks
Term = tuple[Values, Values]  # variables, and the amount of each

_YEAR_WEIGHTS = np.array([0.3, 0.4, 0.3])  # Swanson's rule for the 10%, 50% and 90% points
CLEAR_GAIN_HOURS = 100  # of pay a year, for which a post is added, given up or trained


@dataclass
class Sums:
    """The terms that others add to one role's rows."""

    shifts: list[Term] = field(default_factory=list)
    hours: list[Term] = field(default_factory=list)
    helped: list[Term] = field(default_factory=list)  # shifts that others work here
    # People who could come on a peak day, and those who go, with their share on each of the busiest days.
    helpers: list[tuple[Integers, Numbers]] = field(default_factory=list)


class WeeklyModel:
    def __init__(self, group: Group, team: Team, choices: Choices, aim: Aim) -> None:
        self.group, self.team, self.choices, self.aim = group, team, choices, aim
        self.roles = {role.name: role for role in group.roles}
        self.year, self.years = group.roles[0].year, list(aim.years)
        self.shape = len(self.years), WEEKS
        self.weights = np.outer(
            _YEAR_WEIGHTS[self.years] / _YEAR_WEIGHTS[self.years].sum(), self.year.weights
        )
        # In hours of the mean pay, a flat wage rise leaves the programme as it was.
        self.unit = float(np.mean([role.rates for role in group.roles]))
        self.program, self.standing = Program(), choices.standing or Standing()
        self.start: dict[int, float] = {}
        self.one = self.program.variables(1, 1.0, 1.0)
        self.terms: dict[Placed, dict[str, list[Term]]] = {name: defaultdict(list) for name in self.roles}
        self.sums = {name: Sums() for name in self.roles}
        self.present: dict[Placed, list[tuple[Kind, Integers, bool]]] = defaultdict(list)
        # The variables of the team.
        self.chosen: dict[Post, int] = {}
        self.seasonal: dict[Kind, Integers] = {}
        self.trained: dict[tuple[Kind, Placed], Integers] = {}

    def variables(self, upper: Values = INFINITY) -> Integers:
        most = np.broadcast_to(upper, self.shape)
        return self.program.variables_where(most > 0, most)

    def at_least(self, least: Values, *terms: Term, where: Values = True) -> None:
        """A row for each year and week."""
        rows, chosen = np.full(self.shape, NONE), np.broadcast_to(where, self.shape)
        rows[chosen] = self.program.new_rows(int(chosen.sum()), np.broadcast_to(least, self.shape)[chosen])
        for variables, amounts in terms:
            self.program.add(rows, variables, np.round(amounts, 9))

    def steer(self, role: RoleYear, variables: Values, hours: Values) -> None:
        """A price, in hours of the role's pay, that is in no published cost."""
        self.program.charge("cost", variables, np.round(np.multiply(hours, role.rates.mean() / self.unit), 7))

    def hold(self, role: RoleYear, variables: Integers, levels: Values, posts: float) -> None:
        """Each step away from these levels must gain as clearly as a change of so many posts."""
        program, count = self.program, len(variables)
        self.start |= zip(variables.tolist(), np.broadcast_to(levels, count).tolist(), strict=True)
        rows = program.new_rows(count, levels, levels)
        program.add(rows, variables)
        for sign in (1, -1):
            away = program.variables(count)
            program.add(rows, away, sign)
            self.steer(role, away, posts * CLEAR_GAIN_HOURS)

    def count(self, role: RoleYear, name: str, variables: Values, amounts: Values = 1.0) -> None:
        """Adds to one of the role's figures. Those of `COSTS` are minimised."""
        self.terms[role.name][name].append((variables, amounts))
        if name in COSTS:
            self.program.charge("cost", variables, np.round(self.weights * amounts / self.unit, 7))

    def in_week(self, week: Any) -> Numbers:
        """Weekly amounts that add up to one in the year, all in this week."""
        return np.asarray((np.arange(WEEKS) == week) / self.year.weights)

    def able(self, role: RoleYear, figure: str, sign: float = 1.0) -> list[Term]:
        """One figure of `Capacity`, or else "people", over those who are present."""
        return [
            (
                present,
                sign
                * getattr(role.capacity(kind.contract), figure, 1.0)
                * (healthy(role) if is_seasonal else 1),
            )
            for kind, present, is_seasonal in self.present[role.name]
        ]

    def premiums(self, role: RoleYear) -> Numbers:
        """What a mean shift of each week earns in premiums."""
        return np.asarray(
            (role.days.premiums.sum(axis=2) / np.maximum(role.shifts, 1))[self.years] * role.rates
        )

    def in_each_year(self, *terms: Term) -> None:
        """The terms add up to zero or more over each year's weeks."""
        rows = self.program.new_rows(len(self.years), 0)[:, None]
        for variables, amounts in terms:
            self.program.add(rows, variables, np.round(self.year.weights * amounts, 9))

    def in_the_middle_year(self, terms: Sequence[Term], most: float) -> None:
        row = self.program.new_rows(1, upper=round(most, 5))
        weights = np.outer(np.equal(self.years, MIDDLE), self.year.weights)
        for variables, amounts in terms:
            self.program.add(row, variables, np.round(weights * amounts, 7))


def with_leave_pay(role: RoleYear) -> float:
    """Seasonal hours and those beyond a contract earn leave too, which is paid and not taken."""
    sizing = role.hotel.sizing
    return WEEKS / (WEEKS - sizing.leave_weeks * sizing.allowance)


def healthy(role: RoleYear) -> float:
    sizing = role.hotel.sizing
    return 1 - sizing.sickness_weeks * sizing.allowance / WEEKS
