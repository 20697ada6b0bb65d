"""The cheapest line of one person at given prices: a dynamic programme, backwards through the graph.

Each node and class holds a row of values: one for each main total and spell count with which it is reached.
"""

import math
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from solvers.engine.columns.counters import Counters
from solvers.engine.columns.lanes import LANES, lower_lanes
from solvers.engine.columns.layers import Layers
from solvers.engine.columns.line_costs import MAIN, SPELLS
from solvers.engine.columns.window import Opening, Window
from solvers.engine.compiled import inner, kernel
from solvers.rules.forms import Integers, Numbers

OFFSET, WIDTH, LOWEST = range(3)


class PricingBuffers(NamedTuple):
    """Room for pricing to work in."""

    prices: Numbers  # steps × choices: the question
    line: Integers  # steps: the answer
    totals: Numbers  # limits: the line's long totals
    values: NDArray[np.float32]
    rows: Integers  # (steps + 1) × nodes × (offset, width, lowest total)
    action_price: Numbers  # steps × actions
    action_choice: Integers
    action_ticks: Integers  # as bits, the counters that the action adds to


def workspace_for(layers: Layers, opening: Opening) -> PricingBuffers:
    window = opening.window
    steps, actions = len(window.days), layers.heads.shape[1]
    return PricingBuffers(
        np.zeros(window.costs.shape[1:]),
        np.zeros(steps, dtype=np.int64),
        np.zeros(window.least.shape[1]),
        np.full(opening.states + int(opening.counters.slots.max()) + 2 * LANES, math.inf, dtype=np.float32),
        np.zeros((*window.low.shape[1:], 3), dtype=np.int64),
        np.zeros((steps, actions)),
        np.zeros((steps, actions), dtype=np.int64),
        np.zeros((steps, actions), dtype=np.int64),
    )


@kernel
def cheapest_line(
    layers: Layers,
    window: Window,
    counters: Counters,
    person: int,
    workspace: PricingBuffers,
    spell_price: float,
) -> tuple[float, float]:
    """Returns the line's value at the workspace's prices, infinite if there is no line, and its own cost."""
    steps, slots, stride = len(window.days), counters.slots[person], window.counts_main[person]
    low, high, rows = window.low[person, steps, 0], window.high[person, steps, 0], workspace.rows
    if low > high:
        return math.inf, math.inf
    used = ((high - low) * stride + 1) * slots
    rows[steps, 0, OFFSET], rows[steps, 0, WIDTH], rows[steps, 0, LOWEST] = 0, used, low * stride
    for index in range(used):
        total, price = low + index // slots, stride * window.prices[person, MAIN]
        breach = max(window.least[person, MAIN] - total, 0.0) + max(total - window.most[person, MAIN], 0.0)
        workspace.values[index] = breach * price + counters.endings[person, index % slots]
    for step in range(steps - 1, -1, -1):
        _price_actions(layers, counters, person, workspace, step, window.layer[person, step])
        used = _fill_step(layers, window, counters, person, workspace, spell_price, step, used)
    node, kind = window.landing[person, 0, 0], max(window.entry_class[person, 0], 0)
    width, cost = rows[0, node, WIDTH], window.fixed_costs[person] + window.landing_penalty[person, 0, 0]
    value = cost + workspace.values[rows[0, node, OFFSET] + kind * width] if width else math.inf
    if value == math.inf:
        return math.inf, math.inf
    return value, cost + _trace(layers, window, counters, person, workspace, spell_price)


@inner
def _price_actions(
    layers: Layers, counters: Counters, person: int, workspace: PricingBuffers, step: int, layer: int
) -> None:
    """Each action stands for its cheapest choice."""
    for action in range(workspace.action_price.shape[1]):
        workspace.action_price[step, action] = math.inf
    for choice in range(workspace.prices.shape[1]):
        action, ticks = layers.action_of[layer, choice], 0
        if workspace.prices[step, choice] < workspace.action_price[step, action]:
            for counter in range(counters.limits.shape[1]):
                if counters.limits[person, counter] >= MAIN:
                    ticks += layers.amounts[layer, choice, counters.limits[person, counter]] << counter
            workspace.action_price[step, action] = workspace.prices[step, choice]
            workspace.action_choice[step, action], workspace.action_ticks[step, action] = choice, ticks


@inner
def _fill_step(
    layers: Layers,
    window: Window,
    counters: Counters,
    person: int,
    workspace: PricingBuffers,
    spell_price: float,
    step: int,
    used: int,
) -> int:
    """Writes this step's values after the `used` ones, from those of the next step. Returns the new count."""
    values, rows, bars, low, high = workspace.values, workspace.rows, counters.bars, window.low, window.high
    layer, slots, stride = window.layer[person, step], counters.slots[person], window.counts_main[person]
    first, classes, turn = layers.first_node[layer], layers.class_count[layer], LANES % slots
    entry = window.entry_class[person, step + 1] if step + 1 < len(window.days) else 0
    spell_tick, no_bar = 1 if counters.limits[person, 0] == SPELLS else 0, counters.bar_rows[person, 0]
    for node in range(layers.first_node[layer + 1] - first):
        if low[person, step, node] > high[person, step, node]:
            rows[step, node, WIDTH] = 0
            continue
        lowest = low[person, step, node] * stride
        width = (high[person, step, node] * stride - lowest + 1) * slots
        rows[step, node, OFFSET], rows[step, node, WIDTH], rows[step, node, LOWEST] = used, width, lowest
        opens = layers.opens[first + node] * window.may_open[person, step]
        for index in range(np.uint64(used), np.uint64(used + classes * width)):
            values[index] = math.inf
        for kind in range(classes - 1, -1, -1):
            row, parent = used + kind * width, layers.parent[layer, kind]
            source = used + parent * width
            if parent >= 0 and width == 1:
                values[row] = values[source]
            elif parent >= 0:
                for at in range(0, width, LANES):
                    lower_lanes(values, row + at, source + at, width - at, 0.0, bars, no_bar)
            for place in range(layers.own.shape[2]):
                action = layers.own[layer, kind, place]
                if action < 0:
                    break
                head, price = layers.heads[first + node, action], workspace.action_price[step, action]
                if head < 0 or price == math.inf:
                    continue
                price += layers.penalties[first + node, action]
                if entry >= 0:
                    price += window.landing_penalty[person, step + 1, head]
                    head = window.landing[person, step + 1, head]
                if head < 0 or rows[step + 1, head, WIDTH] == 0:
                    continue
                reach, ticks = rows[step + 1, head, WIDTH], workspace.action_ticks[step, action]
                if opens and action:
                    price, ticks = price + spell_price, ticks + spell_tick
                after = layers.class_after[layer, action] if entry < 0 else entry
                shift = (lowest + layers.main[layer, action] * stride - rows[step + 1, head, LOWEST]) * slots
                source = rows[step + 1, head, OFFSET] + reach * after + shift + counters.shifts[person, ticks]
                begin, end = max(0, -shift), min(width, reach - shift)
                if width > 1 or ticks:
                    bar, slot = counters.bar_rows[person, ticks], 0
                    for at in range(begin, end, LANES):
                        lower_lanes(values, row + at, source + at, end - at, price, bars, bar + slot)
                        slot += turn - (slots if slot + turn >= slots else 0)
                elif begin < end:
                    values[row] = min(values[row], values[source] + np.float32(price))
        used += classes * width
    return used


@inner
def _trace(
    layers: Layers,
    window: Window,
    counters: Counters,
    person: int,
    workspace: PricingBuffers,
    spell_price: float,
) -> float:
    """Follows the values forwards into a line and its totals. Returns the own cost of the free days."""
    rows, slots, stride = workspace.rows, counters.slots[person], window.counts_main[person]
    node, kind = window.landing[person, 0, 0], max(window.entry_class[person, 0], 0)
    spell_tick = 1 if counters.limits[person, 0] == SPELLS else 0
    cost, total, slot, last = 0.0, 0, 0, 0
    for limit in range(len(workspace.totals)):
        workspace.totals[limit] = 0.0
    for step in range(len(window.days)):
        layer = window.layer[person, step]
        node += layers.first_node[layer]
        entry = window.entry_class[person, step + 1] if step + 1 < len(window.days) else 0
        opens, best, taken = layers.opens[node] * window.may_open[person, step], math.inf, 0
        for action in range(layers.heads.shape[1]):
            head, price = layers.heads[node, action], workspace.action_price[step, action]
            if head < 0 or price == math.inf or not layers.allows[layer, kind, action]:
                continue
            price += layers.penalties[node, action] + window.landing_penalty[person, step + 1, head]
            head, opened = window.landing[person, step + 1, head], opens if action else 0
            index = (total + layers.main[layer, action] * stride - rows[step + 1, head, LOWEST]) * slots
            ticks, reach = (
                workspace.action_ticks[step, action] + opened * spell_tick,
                rows[step + 1, head, WIDTH],
            )
            if (
                head >= 0
                and 0 <= index < reach
                and not counters.bars[counters.bar_rows[person, ticks] + slot]
            ):
                after = layers.class_after[layer, action] if entry < 0 else entry
                index += rows[step + 1, head, OFFSET] + reach * after + slot + counters.shifts[person, ticks]
                price += workspace.values[index] + opened * spell_price
                if price < best:
                    best, taken, last = price, action, index
        choice, head, opened = (
            workspace.action_choice[step, taken],
            layers.heads[node, taken],
            opens if taken else 0,
        )
        workspace.line[step] = choice
        cost += window.costs[person, step, choice] + layers.penalties[node, taken]
        cost += window.landing_penalty[person, step + 1, head]
        workspace.totals[SPELLS] += opened
        for limit in range(MAIN, len(workspace.totals)):
            workspace.totals[limit] += layers.amounts[layer, choice, limit]
        slot += counters.shifts[person, workspace.action_ticks[step, taken] + opened * spell_tick]
        node, total = window.landing[person, step + 1, head], total + layers.main[layer, taken] * stride
        kind = layers.class_after[layer, taken] if entry < 0 else entry
    return cost + float(workspace.values[last])
