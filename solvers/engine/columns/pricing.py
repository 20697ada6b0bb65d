"""The cheapest line of one person at given prices: a dynamic programme, backwards through the graph.

Each node and class holds a row of values: one for each main total and spell count with which it is reached.
"""

import math
from typing import NamedTuple

import numpy as np
from numba import njit
from numpy.typing import NDArray

from solvers.engine.columns.counters import Counters
from solvers.engine.columns.graph import Layers
from solvers.engine.columns.lanes import LANES, lower_lanes
from solvers.engine.columns.terms import MAIN, SPELLS
from solvers.engine.columns.window import Opening, Window
from solvers.rules.forms import Numbers, Wholes


class Desk(NamedTuple):
    """Room for pricing to work in."""

    prices: Numbers  # steps × choices: the question
    line: Wholes  # steps: the answer
    totals: Numbers  # limits: the line's long totals
    values: NDArray[np.float32]
    rows: Wholes  # (steps + 1) × nodes × (offset, width, lowest total)
    letter_price: Numbers  # steps × letters
    letter_choice: Wholes
    letter_ticks: Wholes  # as bits, the counters that the letter adds to


def desk_for(layers: Layers, opening: Opening) -> Desk:
    window = opening.window
    steps, letters = len(window.days), layers.heads.shape[1]
    return Desk(
        np.zeros(window.costs.shape[1:]),
        np.zeros(steps, dtype=np.int64),
        np.zeros(window.least.shape[1]),
        np.full(opening.states + int(opening.counters.slots.max()) + 2 * LANES, math.inf, dtype=np.float32),
        np.zeros((*window.low.shape[1:], 3), dtype=np.int64),
        np.zeros((steps, letters)),
        np.zeros((steps, letters), dtype=np.int64),
        np.zeros((steps, letters), dtype=np.int64),
    )


@njit(cache=True, nogil=True)
def cheapest_line(
    layers: Layers, window: Window, counters: Counters, person: int, desk: Desk, spell_price: float
) -> tuple[float, float]:
    """Returns the line's value at the desk's prices, infinite if there is no line, and its own cost."""
    values, rows, letter_price = desk.values, desk.rows, desk.letter_price
    heads, tolls, own, landing = layers.heads, layers.tolls, layers.own, window.landing
    steps, slots, stride = len(window.days), counters.slots[person], window.counts_main[person]
    low, high, letters = window.low, window.high, heads.shape[1]
    bars, bar_rows, bar_step = counters.bars, counters.bar_rows, LANES % slots
    spell_tick = 1 if counters.limits[person, 0] == SPELLS else 0
    if low[person, steps, 0] > high[person, steps, 0]:
        return math.inf, math.inf

    rows[steps, 0, 0], rows[steps, 0, 2] = 0, low[person, steps, 0] * stride
    used = rows[steps, 0, 1] = ((high[person, steps, 0] - low[person, steps, 0]) * stride + 1) * slots
    for index in range(used):
        total = rows[steps, 0, 2] + index // slots
        breach = max(window.least[person, MAIN] - total, 0.0) + max(total - window.most[person, MAIN], 0.0)
        values[index] = (
            stride * breach * window.prices[person, MAIN] + counters.endings[person, index % slots]
        )

    for step in range(steps - 1, -1, -1):
        layer = window.layer[person, step]
        first, classes = layers.first_node[layer], layers.class_count[layer]
        chained = step + 1 < steps and window.entry_class[person, step + 1] < 0
        entry = window.entry_class[person, step + 1] if step + 1 < steps else 0
        for letter in range(letters):
            letter_price[step, letter] = math.inf
        for choice in range(desk.prices.shape[1]):
            letter = layers.letter_of[layer, choice]
            if desk.prices[step, choice] < letter_price[step, letter]:
                letter_price[step, letter], desk.letter_choice[step, letter] = (
                    desk.prices[step, choice],
                    choice,
                )
                ticks = 0
                for counter in range(spell_tick, counters.limits.shape[1]):
                    if counters.limits[person, counter] >= 0:
                        ticks += layers.amounts[layer, choice, counters.limits[person, counter]] << counter
                desk.letter_ticks[step, letter] = ticks
        for node in range(layers.first_node[layer + 1] - first):
            if low[person, step, node] > high[person, step, node]:
                rows[step, node, 1] = 0
                continue
            lowest = low[person, step, node] * stride
            width = (high[person, step, node] * stride - lowest + 1) * slots
            rows[step, node, 0], rows[step, node, 1], rows[step, node, 2] = used, width, lowest
            opens = layers.opens[first + node] * window.may_open[person, step]
            for index in range(np.uint64(used), np.uint64(used + classes * width)):
                values[index] = math.inf
            for kind in range(classes - 1, -1, -1):
                target, parent = used + kind * width, layers.parent[layer, kind]
                if parent >= 0 and width == 1:
                    values[target] = values[used + parent]
                elif parent >= 0:
                    for index in range(0, width, LANES):
                        source = used + parent * width + index
                        lower_lanes(
                            values,
                            target + index,
                            source,
                            width - index,
                            np.float32(0),
                            bars,
                            bar_rows[person, 0],
                        )
                for place in range(letters):
                    letter = own[layer, kind, place]
                    if letter < 0:
                        break
                    head, price = heads[first + node, letter], letter_price[step, letter]
                    if head < 0 or price == math.inf:
                        continue
                    price += tolls[first + node, letter]
                    if not chained:
                        price += window.landing_toll[person, step + 1, head]
                        head = landing[person, step + 1, head]
                    if head < 0 or rows[step + 1, head, 1] == 0:
                        continue
                    reach, ticks = rows[step + 1, head, 1], desk.letter_ticks[step, letter]
                    source = rows[step + 1, head, 0] + reach * (
                        layers.class_after[layer, letter] if chained else entry
                    )
                    if opens and letter:
                        price += spell_price
                        ticks += spell_tick
                    offset = (lowest + layers.main[layer, letter] * stride - rows[step + 1, head, 2]) * slots
                    begin, end = max(0, -offset), min(width, reach - offset)
                    if width > 1 or ticks:
                        source += offset + counters.shifts[person, ticks]
                        bar_row, bar = bar_rows[person, ticks], 0
                        for index in range(begin, end, LANES):
                            lower_lanes(
                                values,
                                target + index,
                                source + index,
                                end - index,
                                np.float32(price),
                                bars,
                                bar_row + bar,
                            )
                            bar += bar_step - (slots if bar + bar_step >= slots else 0)
                    elif begin < end:
                        values[target] = min(values[target], values[source + offset] + np.float32(price))
            used += classes * width

    node, total, spells, kind = landing[person, 0, 0], 0, 0, max(window.entry_class[person, 0], 0)
    if rows[0, node, 1] == 0:
        return math.inf, math.inf
    cost = window.fixed_costs[person] + window.landing_toll[person, 0, 0]
    value = cost + values[rows[0, node, 0] + kind * rows[0, node, 1]]
    if value == math.inf:
        return math.inf, math.inf
    for limit in range(len(desk.totals)):
        desk.totals[limit] = 0.0
    last = slot = 0
    for step in range(steps):
        layer = window.layer[person, step]
        node += layers.first_node[layer]
        entry = window.entry_class[person, step + 1] if step + 1 < steps else 0
        opens = layers.opens[node] * window.may_open[person, step]
        best, taken = math.inf, 0
        for letter in range(letters):
            head = heads[node, letter]
            if head < 0 or not layers.allows[layer, kind, letter]:
                continue
            price = (
                letter_price[step, letter] + tolls[node, letter] + window.landing_toll[person, step + 1, head]
            )
            head = landing[person, step + 1, head]
            if head < 0 or price == math.inf:
                continue
            opened = opens if letter else 0
            index = (total + layers.main[layer, letter] * stride - rows[step + 1, head, 2]) * slots
            ticks = desk.letter_ticks[step, letter] + opened * spell_tick
            if 0 <= index < rows[step + 1, head, 1] and bars[bar_rows[person, ticks] + slot] == 0:
                index += rows[step + 1, head, 0] + slot + counters.shifts[person, ticks]
                index += rows[step + 1, head, 1] * (layers.class_after[layer, letter] if entry < 0 else entry)
                price += values[index] + opened * spell_price
                if price < best:
                    best, taken, last = price, letter, index
        choice, head = desk.letter_choice[step, taken], heads[node, taken]
        desk.line[step] = choice
        slot += counters.shifts[person, desk.letter_ticks[step, taken] + (opens * spell_tick if taken else 0)]
        cost += (
            window.costs[person, step, choice]
            + tolls[node, taken]
            + window.landing_toll[person, step + 1, head]
        )
        for limit in range(MAIN, len(desk.totals)):
            desk.totals[limit] += layers.amounts[layer, choice, limit]
        node, total = landing[person, step + 1, head], total + layers.main[layer, taken] * stride
        spells, kind = (
            spells + (opens if taken else 0),
            layers.class_after[layer, taken] if entry < 0 else entry,
        )
    desk.totals[SPELLS] = spells
    return value, cost + values[last]
