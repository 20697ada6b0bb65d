"""One stage of the goals as this path sees it, and the worth of a roster in it."""

import math
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from solvers.engine.columns.rows import Demand
from solvers.engine.columns.team import Team
from solvers.engine.cover import settle
from solvers.engine.model import Model
from solvers.engine.program import Ceiling, Weights, slack
from solvers.problem import SHORTAGE, SURPLUS
from solvers.rules.forms import Numbers, Wholes

CEILING_FACTOR = 100.0  # a shift's worth of an earlier goal outweighs this many shifts' costs


@dataclass(frozen=True)
class Rated:
    choices: Wholes
    line_costs: Numbers  # people; infinite where unlawful
    earlier: tuple[float, ...]  # the values of the earlier stages
    value: float

    def beats(self, other: "Rated | None") -> bool:
        if other is None or math.inf in (self.value, other.value):
            return self.value < math.inf and (other is None or other.value == math.inf)
        for mine, theirs in zip((*self.earlier, self.value), (*other.earlier, other.value), strict=True):
            if abs(mine - theirs) > slack(theirs):
                return mine < theirs
        return False


class Stage:
    """The master prices a ceiling on cover. Any price gives a valid bound, and rosters are judged exactly."""

    def __init__(self, model: Model, weights: Weights, ceilings: Sequence[Ceiling], deadline: float) -> None:
        self.model, self.weights, self.ceilings = model, weights, ceilings
        self.team = team = Team(model, weights, deadline)
        self.everyone, self.all_days = np.arange(team.size), np.arange(team.days)
        prices = team.own_prices()
        priced, self.ceiling_charge = dict(weights), 0.0
        for ceiling in ceilings:
            worth = Demand(model, ceiling.weights).shift_worth or 1.0
            price = CEILING_FACTOR * float(team.dearest.mean() or 1.0) / worth
            self.ceiling_charge += price * (ceiling.value + slack(ceiling.value))
            for goal, weight in ceiling.weights.items():
                priced[goal] = priced.get(goal, 0.0) + price * weight
        covered = any(each.value <= 1e-6 * each.weights.get(SHORTAGE, -1.0) for each in ceilings)
        self.demand = demand = Demand(model, priced, fully_covered=covered)
        self.coarse = max(demand.shift_worth, float(prices.mean()) if len(prices) else 0.0) or 1.0
        self.fine = max(float(prices.mean()) if len(prices) else self.coarse / 30, self.coarse / 1000)
        self.breach_price = 3 * (max(demand.greatest_worth, self.coarse) + float(team.dearest.max()))
        rows = demand.rows
        figures = (
            prices,
            team.constants,
            team.least,
            team.most,
            rows.amount_of,
            rows.least,
            rows.most,
            rows.under_price,
            rows.over_price,
        )
        self.is_whole = not (demand.has_helpers or ceilings) and all(
            (each == np.round(each)).all() for each in figures
        )

    def rate(self, choices: Wholes, known: Rated | None = None) -> Rated:
        """`known` saves measuring the lines that it shares."""
        team = self.team
        changed = self.everyone if known is None else np.flatnonzero((choices != known.choices).any(axis=1))
        if known is not None and not len(changed):
            return known
        costs = np.zeros(team.size) if known is None else known.line_costs.copy()
        costs[changed] = team.line_costs(changed, choices[changed])
        total, counts = float(costs.sum()), team.counts(choices)
        if total == math.inf:
            return Rated(choices, costs, (), total)
        if not self.demand.has_helpers and not self.ceilings:
            return Rated(choices, costs, (), total + self.demand.charge(self.demand.cells @ counts))
        settled = settle(self.model, counts.reshape(self.model.capacity.shape))
        *earlier, cover = (
            each.get(SHORTAGE, 0.0) * settled.shortage + each.get(SURPLUS, 0.0) * settled.surplus
            for each in (*(ceiling.weights for ceiling in self.ceilings), self.weights)
        )
        return Rated(choices, costs, tuple(earlier), total + cover)

    def exceeds_ceilings(self, rated: Rated) -> bool:
        return any(
            value > each.value + slack(each.value)
            for value, each in zip(rated.earlier, self.ceilings, strict=False)
        )

    def tighten(self, bound: float) -> float:
        """From the master's bound to the stage's."""
        bound -= self.ceiling_charge
        return float(np.ceil(bound - 1e-6)) if self.is_whole else bound
