"""What the weekly model is asked, and what it answers."""

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, field

import numpy as np

from schemas.settings.pools import AgencySettings, PoolSettings
from solvers.model import Place, Placed
from solvers.rules.forms import Numbers
from solvers.workforce.year.roles import RoleYear
from solvers.workforce.year.teams import Team
from solvers.workforce.year.weeks import MIDDLE, WEEKS

# The figures that are money. The others are hours: paid, absent, worked, free and seasonal_free (within
# contracts), beyond (them), overtime, agency, borrowed, lent and short.
COSTS = ("contracts", "seasonal", "flexible", "one_off")


@dataclass(frozen=True)
class Supply:
    """An agency, and the roles that it supplies at one hotel."""

    settings: AgencySettings
    roles: tuple[Placed, ...]


@dataclass(frozen=True)
class Group:
    """Roles that are planned together, since they share a department, people or an agency."""

    roles: Sequence[RoleYear]
    agencies: Sequence[Supply] = ()
    pool: PoolSettings | None = None
    hosts: frozenset[Place] = frozenset()  # that take other places' people


@dataclass(frozen=True)
class Staffed:
    """A team's year. Each figure, by role and name, is an array of years × weeks."""

    team: Team
    figures: Mapping[Placed, Mapping[str, Numbers]]
    weights: Numbers
    is_cut_short: bool = False

    def weekly(self, role: Placed, *names: str) -> Numbers:
        return sum((self.figures[role][name] for name in names), np.zeros((3, WEEKS)))

    def yearly(self, *names: str, roles: Iterable[Placed] | None = None) -> Numbers:
        """The sum of these figures in each of the three years, over some roles or all."""
        chosen = self.figures if roles is None else roles
        return sum((self.weekly(role, *names) @ self.weights for role in chosen), np.zeros(3))

    def middle_year(self, *names: str, roles: Iterable[Placed] | None = None) -> float:
        return float(self.yearly(*names, roles=roles)[MIDDLE])

    def of(self, place: Place) -> list[Placed]:
        return [role for role in self.figures if role.place == place]


@dataclass(frozen=True)
class Aim:
    """What a solve must keep, and what it pays for cover. By default cover comes first, as in a roster."""

    cover_of: Staffed | None = None  # no role is shorter than here, in any week of any year
    is_firm: bool = True  # or else only as far as can be
    buys_cover: bool = True
    today: Staffed | None = None  # for a choice of team: its limits, and cover at `most_per_covered_hour`
    most_cost: Mapping[Place, float] = field(default_factory=dict)  # of a department's middle year
    years: tuple[int, ...] = (0, 1, 2)
