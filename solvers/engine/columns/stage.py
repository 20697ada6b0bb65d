"""One stage of the goals as this path sees it, and the worth of a roster in it."""

import math
from dataclasses import dataclass

import numpy as np

from solvers.engine.columns.graphs import LineGraphs
from solvers.engine.columns.rows import CoverRows
from solvers.engine.mip.program import Weights, slack
from solvers.engine.model import Model
from solvers.model.goals import SHORTAGE
from solvers.rules.forms import Integers, Numbers

COVER_FACTOR = 100.0  # where cover comes first, a shift's worth of it outweighs this many shifts' costs


@dataclass(frozen=True)
class Rated:
    """A roster with its value in the stage."""

    choices: Integers
    line_costs: Numbers  # people; infinite where unlawful
    value: float

    def beats(self, other: "Rated | None") -> bool:
        if other is None or math.inf in (self.value, other.value):
            return self.value < math.inf and (other is None or other.value == math.inf)
        return self.value < other.value - slack(other.value)


class PricedStage:
    """One stage of the goals as column generation sees it. Rosters are rated only with cover by shift."""

    def __init__(self, model: Model, weights: Weights, deadline: float, *, cover_first: bool = False) -> None:
        self.graphs = graphs = LineGraphs(model, weights, deadline)
        self.everyone, self.all_days = np.arange(graphs.size), np.arange(graphs.days)
        prices = graphs.own_prices()
        if cover_first:
            worth = CoverRows(model, {SHORTAGE: 1.0}).shift_worth or 1.0
            weights = {**weights, SHORTAGE: COVER_FACTOR * float(graphs.dearest.mean() or 1.0) / worth}
        self.demand = demand = CoverRows(model, weights, fully_covered=cover_first)
        # The sizes of the prices: `coarse` of a whole shift, and `fine` of a wish or a rule.
        self.coarse = max(demand.shift_worth, float(prices.mean()) if len(prices) else 0.0) or 1.0
        self.fine = max(float(prices.mean()) if len(prices) else self.coarse / 30, self.coarse / 1000)
        self.breach_price = 3 * (max(demand.greatest_worth, self.coarse) + float(graphs.dearest.max()))
        rows = demand.rows
        own = prices, graphs.constants, graphs.least, graphs.most
        figures = (*own, rows.amount_of, rows.least, rows.most, rows.under_price, rows.over_price)
        self.is_whole = all((each == np.round(each)).all() for each in figures)

    def rate(self, choices: Integers, known: Rated | None = None) -> Rated:
        """The roster with its value. `known` saves measuring the lines that it shares."""
        graphs = self.graphs
        changed = self.everyone if known is None else np.flatnonzero((choices != known.choices).any(axis=1))
        if known is not None and not len(changed):
            return known
        costs = np.zeros(graphs.size) if known is None else known.line_costs.copy()
        costs[changed] = graphs.line_costs(changed, choices[changed])
        charge = self.demand.charge(self.demand.cells @ graphs.counts(choices))
        return Rated(choices, costs, float(costs.sum()) + charge)

    def tighten(self, bound: float) -> float:
        """From the master's bound to the stage's."""
        return float(np.ceil(bound - 1e-6)) if self.is_whole else bound
