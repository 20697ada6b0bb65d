"""The master over one window: its sweeps, its bound, and the roster nearest to its mix."""

import copy
import math
from dataclasses import dataclass

import numpy as np

from solvers.engine.columns.graphs import LineGraphs
from solvers.engine.columns.master import LineWeights, Scratch, SweepSettings, sweep
from solvers.engine.columns.pricing import workspace_for
from solvers.engine.columns.rows import CoverRows
from solvers.engine.columns.window import Opening
from solvers.rules.forms import Integers, Numbers

SLOTS = 24
_ONLY_PRICE = SweepSettings(0.0, 0.0, 0.0, 0.0, 0, 0, 0.0)


@dataclass(frozen=True)
class Duals:
    rows: Numbers
    limits: Numbers  # everyone × limits
    helpers: Numbers


class Relaxation:
    def __init__(
        self,
        graphs: LineGraphs,
        demand: CoverRows,
        opening: Opening,
        choices: Integers,
        duals: Duals,
        random: np.random.Generator,
    ) -> None:
        """Starts from `choices`, in which the window's people may be unlawful."""
        self.graphs, self.demand, self.opening, self.random = graphs, demand, opening, random
        self.window = window = opening.window
        self.choices = choices
        people, (size, steps, _), limits = window.people, window.costs.shape, window.least.shape[1]
        rows = len(duals.rows)
        self.mix = mix = LineWeights(
            np.zeros((size, SLOTS, steps), dtype=np.int16),
            np.zeros((size, SLOTS)),
            np.zeros((size, SLOTS)),
            np.zeros((size, SLOTS, limits)),
            np.ones(size, dtype=np.int64),
            duals.limits[people] * (window.stiffness > 0),
            demand.cells @ graphs.counts(choices) + demand.helpers @ duals.helpers,
            duals.rows.copy(),
            duals.helpers.copy(),
            np.zeros(size),
            np.zeros((size, 2), dtype=np.int64),
        )
        costs, totals = graphs.measure(people, choices[people])
        costs += (graphs.breaches(people, totals) * window.prices * (window.stiffness == 0)).sum(axis=1)
        mix.lines[:, 0], mix.weights[:, 0] = choices[people[:, None], window.days], 1.0
        mix.costs[:, 0], mix.totals[:, 0] = np.minimum(costs, 1e30), totals - opening.fixed_totals
        self.workspace = workspace_for(graphs.layers, opening)
        self.scratch = Scratch(
            np.zeros(rows),
            np.zeros(rows),
            np.zeros(rows + 1, dtype=np.int64),
            np.zeros(rows, dtype=np.int64),
            np.zeros(window.costs.shape[1:]),
            np.zeros(limits),
            np.zeros(limits),
            np.zeros(SLOTS),
        )
        self.noise = np.zeros(window.costs.shape)
        fixed = choices.copy()
        fixed[people[:, None], window.days] = 0
        self.fixed_levels = demand.cells @ graphs.counts(fixed)
        self.work = 0.0

    def fork(self) -> "Relaxation":
        other = copy.copy(self)
        other.mix = copy.deepcopy(self.mix)
        return other

    def run(self, sweeps: int, settings: SweepSettings) -> None:
        size = len(self.window.people)
        self._sweep(self.mix, self.noise, settings, self.random.random((sweeps, size)).argsort(axis=1))

    def _sweep(self, mix: LineWeights, noise: Numbers, settings: SweepSettings, orders: Integers) -> None:
        problem = self.graphs.layers, self.window, self.opening.counters, self.demand.rows
        priced = sweep(*problem, mix, self.workspace, self.scratch, noise, settings, orders)
        self.work += priced * self.opening.work / len(self.window.people)

    def duals(self) -> Duals:
        limits = np.zeros(self.graphs.least.shape)
        limits[self.window.people] = self.mix.limit_duals
        return Duals(self.mix.duals.copy(), limits, self.mix.helpers.copy())

    def undecided(self) -> float:
        """The share of all weight that is not on each person's heaviest line."""
        return float(1 - self.mix.weights.max(axis=1).mean())

    def rounded(self, *, lawful: bool = True) -> Integers:
        """Each person's heaviest line; with `lawful`, the heaviest lawful one, or else their first."""
        window, mix, choices = self.window, self.mix, self.choices.copy()
        weights = mix.weights
        if lawful:
            broken = (mix.totals < window.least[:, None]) | (mix.totals > window.most[:, None])
            weights = weights * ~(broken & (self.graphs.prices[window.people, None] == math.inf)).any(axis=2)
        who = np.flatnonzero(weights.any(axis=1))
        choices[window.people[who, None], window.days] = mix.lines[who, weights[who].argmax(axis=1)]
        return choices

    def bound(self, duals: Duals) -> float:
        """The Lagrangian bound on the cover and the costs of the window's people.

        It holds for any duals, where there are no helpers.
        """
        window, rows = self.window, self.demand.rows
        row_duals = np.clip(duals.rows, -rows.under_price, rows.over_price)
        limit_duals = np.clip(duals.limits[window.people], -window.prices, window.prices) * (
            window.stiffness > 0
        )
        mix = self.mix._replace(duals=row_duals, limit_duals=limit_duals, rests=self.mix.rests.copy())
        everyone = np.arange(len(window.people))[None, :]
        self._sweep(mix, np.zeros_like(self.noise), _ONLY_PRICE, everyone)
        if not np.isfinite(mix.values).all():
            return -math.inf
        held = _held(row_duals, rows.least, rows.most) + _held(limit_duals, window.least, window.most)
        # Pricing adds in single precision. Each step errs by at most a 2^-24 part of what it has added up.
        cover = np.abs(self.demand.cells.T @ row_duals).reshape(self.graphs.days, -1).max(axis=1)
        limits = (np.abs(limit_duals) * self.graphs.shift_sizes[window.people]).sum(axis=1)
        dearest = self.graphs.dearest[window.people[:, None], window.days] + cover[window.days]
        error = ((dearest + limits[:, None]) * (np.arange(len(window.days)) + 3)).sum()
        if self.graphs.has_soft_totals:
            error += len(window.days) * (np.abs(mix.values).sum() + dearest.sum())
        return float(mix.values.sum() + row_duals @ self.fixed_levels - held - error * 2.0**-24)


def _held(duals: Numbers, least: Numbers, most: Numbers) -> float:
    """Each dual times the limit that it holds."""
    return float(duals[duals > 0] @ most[duals > 0] + duals[duals < 0] @ least[duals < 0])
