"""One stage of the goals as this path sees it, and the worth of a roster in it."""

import math
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from solvers.engine.columns.graphs import LineGraphs
from solvers.engine.columns.rows import CoverRows
from solvers.engine.mip.cover import settle
from solvers.engine.mip.program import Ceiling, Weights, slack
from solvers.engine.model import Model
from solvers.model.goals import SHORTAGE, SURPLUS
from solvers.rules.forms import Integers, Numbers

CEILING_FACTOR = 100.0  # a shift's worth of an earlier goal outweighs this many shifts' costs


@dataclass(frozen=True)
class Rated:
    """A roster with its value in the stage."""

    choices: Integers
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


class PricedStage:
    """One stage of the goals as column generation sees it.

    The master prices a ceiling on cover. Any price gives a valid bound, and rosters are judged exactly.
    """

    def __init__(self, model: Model, weights: Weights, ceilings: Sequence[Ceiling], deadline: float) -> None:
        self.model, self.weights, self.ceilings = model, weights, ceilings
        self.graphs = graphs = LineGraphs(model, weights, deadline)
        self.everyone, self.all_days = np.arange(graphs.size), np.arange(graphs.days)
        prices = graphs.own_prices()
        priced, self.ceiling_charge = dict(weights), 0.0
        for ceiling in ceilings:
            worth = CoverRows(model, ceiling.weights).shift_worth or 1.0
            price = CEILING_FACTOR * float(graphs.dearest.mean() or 1.0) / worth
            self.ceiling_charge += price * (ceiling.value + slack(ceiling.value))
            for goal, weight in ceiling.weights.items():
                priced[goal] = priced.get(goal, 0.0) + price * weight
        covered = any(each.value <= 1e-6 * each.weights.get(SHORTAGE, -1.0) for each in ceilings)
        self.demand = demand = CoverRows(model, priced, fully_covered=covered)
        # The sizes of the prices: `coarse` of a whole shift, and `fine` of a wish or a rule.
        self.coarse = max(demand.shift_worth, float(prices.mean()) if len(prices) else 0.0) or 1.0
        self.fine = max(float(prices.mean()) if len(prices) else self.coarse / 30, self.coarse / 1000)
        self.breach_price = 3 * (max(demand.greatest_worth, self.coarse) + float(graphs.dearest.max()))
        rows = demand.rows
        own = prices, graphs.constants, graphs.least, graphs.most
        figures = (*own, rows.amount_of, rows.least, rows.most, rows.under_price, rows.over_price)
        self.is_whole = not (demand.has_helpers or ceilings) and all(
            (each == np.round(each)).all() for each in figures
        )

    def rate(self, choices: Integers, known: Rated | None = None) -> Rated:
        """The roster with its value. `known` saves measuring the lines that it shares."""
        graphs = self.graphs
        changed = self.everyone if known is None else np.flatnonzero((choices != known.choices).any(axis=1))
        if known is not None and not len(changed):
            return known
        costs = np.zeros(graphs.size) if known is None else known.line_costs.copy()
        costs[changed] = graphs.line_costs(changed, choices[changed])
        total, counts = float(costs.sum()), graphs.counts(choices)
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
