"""Everyone's costs, limits and graphs for one stage of the goals, as arrays that compiled code can read."""

import math

import numpy as np

from solvers.engine.columns.layers import SmallIntegers, build_layers, stack_padded
from solvers.engine.columns.line_costs import SPELLS, line_costs_of
from solvers.engine.mip.program import Weights
from solvers.engine.model import Lines, Model
from solvers.rules.forms import OFF, Flags, Integers, Numbers


class LineGraphs:
    """Here a roster is `choices`: people × days of each person's own choice numbers."""

    def __init__(self, model: Model, weights: Weights, deadline: float) -> None:
        self.model = model
        line_costs = [line_costs_of(model.profiles[members[0]], weights) for members in model.groups]
        group = np.zeros(len(model.profiles), dtype=np.int64)
        for number, members in enumerate(model.groups):
            group[list(members)] = number
        self.layers, paths = build_layers(line_costs, deadline)
        self.layer: SmallIntegers = paths[group]
        self.size, self.days = self.layer.shape
        self.cells_a_day = model.names * len(model.roles)
        cells = [np.append(OFF, each.names * len(model.roles) + each.roles) for each in line_costs]
        self.cells: Integers = stack_padded(cells, OFF)[group]
        self.costs: Numbers = stack_padded([each.costs for each in line_costs], math.inf)[group]
        self.constants: Numbers = np.array([each.constant for each in line_costs])[group]
        limits = [np.array([(x.least, x.most, x.price) for x in each.limits], float) for each in line_costs]
        self.least: Numbers = stack_padded([each[:, 0] for each in limits], -math.inf)[group]
        self.most: Numbers = stack_padded([each[:, 1] for each in limits], math.inf)[group]
        self.prices: Numbers = stack_padded([each[:, 2] for each in limits], 0.0)[group]
        sizes = [np.abs(each.amounts).max(axis=(0, 1)) for each in line_costs]
        self.shift_sizes: Integers = np.maximum(stack_padded(sizes, 1)[group], 1)
        counts = [((each.amounts == 0) | (each.amounts == 1)).all(axis=(0, 1)) for each in line_costs]
        self.is_count: Flags = stack_padded(counts, False)[group] & (self.least == -math.inf)
        penalties = np.maximum.reduceat(self.layers.penalties.max(axis=1), self.layers.first_node[:-1])
        self.dearest: Numbers = (
            np.abs(np.where(self.costs < math.inf, self.costs, 0)).max(axis=2) + penalties[self.layer]
        )
        self.has_soft_totals = bool(((self.prices > 0) & (self.prices < math.inf)).any())
        self.spell_of_day = np.full((self.size, self.days), -1, dtype=np.int32)
        for members, each in zip(model.groups, line_costs, strict=True):
            self.spell_of_day[list(members)] = each.spell_of_day

    def own_prices(self) -> Numbers:
        """Every amount, other than zero, that a choice or a breach can cost."""
        amounts = np.concatenate([each.ravel() for each in (self.costs, self.layers.penalties, self.prices)])
        prices: Numbers = np.abs(amounts[np.isfinite(amounts) & (amounts != 0)])
        return prices

    def measure(self, people: Integers, choices: Integers) -> tuple[Numbers, Numbers]:
        """These people's costs, long totals aside and infinite if a rule is broken, and their long totals."""
        layers, layer = self.layers, self.layer[people]
        actions = layers.action_of[layer, choices]
        kinds = np.roll(layers.class_after[layer, actions], 1, axis=1)
        first, nodes = layers.first_node[layer], np.zeros(layer.shape, dtype=np.int64)
        node = np.zeros(len(people), dtype=np.int32)
        for day in range(self.days):
            nodes[:, day] = first[:, day] + np.maximum(node, 0)
            node = layers.heads[nodes[:, day], actions[:, day]]
        lawful = layers.allows[layer, kinds, actions] & (layers.heads[nodes, actions] >= 0)
        daily = self.costs[people[:, None], np.arange(self.days), choices] + layers.penalties[nodes, actions]
        totals = layers.amounts[layer, choices].sum(axis=1, dtype=np.float64)
        totals[:, SPELLS] = (layers.opens[nodes] * (choices > 0)).sum(axis=1)
        return np.where(lawful, daily, math.inf).sum(axis=1) + self.constants[people], totals

    def breaches(self, people: Integers, totals: Numbers) -> Numbers:
        return np.maximum(self.least[people] - totals, 0) + np.maximum(totals - self.most[people], 0)

    def hard_breaches(self, people: Integers, choices: Integers) -> Numbers:
        """people × limits: how far each hard long total is out, in shifts."""
        breaches = self.breaches(people, self.measure(people, choices)[1]) / self.shift_sizes[people]
        return np.where(self.prices[people] == math.inf, breaches, 0.0)

    def line_costs(self, people: Integers, choices: Integers) -> Numbers:
        """What each line adds to the stage, cover aside; infinite if it is unlawful."""
        costs, totals = self.measure(people, choices)
        breaches = self.breaches(people, totals)
        costs += (np.where(breaches > 0, self.prices[people], 0.0) * breaches).sum(axis=1)
        return costs

    def counts(self, choices: Integers) -> Integers:
        """How many people work each cell, flat."""
        cells = np.take_along_axis(self.cells, choices, axis=1) + self.cells_a_day * np.arange(self.days)
        return np.bincount(cells[choices > 0], minlength=self.days * self.cells_a_day)

    def lines_of(self, choices: Integers) -> Lines:
        names, roles = np.divmod(np.take_along_axis(self.cells, choices, axis=1), len(self.model.roles))
        return Lines(np.where(choices > 0, names, OFF), np.where(choices > 0, roles, 0))

    def choices_of(self, lines: Lines) -> Integers:
        """A roster's lines as choices. A shift that the person cannot work becomes a day off."""
        cells = np.where(lines.shifts == OFF, OFF, lines.shifts * len(self.model.roles) + lines.roles)
        choices: Integers = (cells[:, :, None] == self.cells[:, None, :]).argmax(axis=2)
        return choices
