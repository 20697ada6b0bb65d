"""The master: each person is a mix of lines, and cover is held by an augmented Lagrangian.

A sweep visits everyone once. It prices a new line for them, and moves weight from their dearer lines to the
cheapest. Long totals that pricing does not count are rows too. A `pull` towards what a person mostly does
already turns the mix into one line, while the duals go on steering people to where cover is short.
"""

import math
from typing import NamedTuple

import numpy as np
from numba import njit
from numpy.typing import NDArray

from solvers.engine.columns.counters import Counters
from solvers.engine.columns.graph import Layers
from solvers.engine.columns.pricing import Desk, cheapest_line
from solvers.engine.columns.rows import Rows
from solvers.engine.columns.terms import MAIN, SPELLS
from solvers.engine.columns.window import Window
from solvers.rules.forms import Numbers, Wholes

LEAST_WEIGHT = 1e-4


class Mix(NamedTuple):
    lines: NDArray[np.int16]  # people × slots × steps
    weights: Numbers  # people × slots
    costs: Numbers
    totals: Numbers  # people × slots × limits
    sizes: Wholes  # people: the slots in use
    limit_duals: Numbers  # people × limits
    levels: Numbers  # rows
    duals: Numbers  # rows: the anchors, which the pressure of each row's breach is added to
    helpers: Numbers
    values: Numbers  # people: of the line last priced
    rests: Wholes  # people × (sweeps before the next pricing, pricings in a row that found nothing)


class Scratch(NamedTuple):
    pressed: Numbers  # rows: the dual with the pressure added
    changes: Numbers  # rows
    touched: Wholes  # rows
    is_touched: Wholes
    shares: Numbers  # steps × choices
    used: Numbers  # limits
    limit_prices: Numbers
    line_values: Numbers  # slots


class Pace(NamedTuple):
    stiffness: float  # the pressure of one person too many or too few
    dual_step: float  # the part of the pressure that each sweep adds to the duals
    pull: float
    pull_growth: float  # added each sweep
    passes: int  # over a person's lines at each visit; with none, the sweep only prices
    longest_rest: int
    limit_stiffness: float


@njit(cache=True, nogil=True)
def _press(
    dual: float, stiffness: float, level: float, least: float, most: float, under: float, over: float
) -> float:
    pressed = max(dual + stiffness * (level - most), 0.0) + min(dual + stiffness * (level - least), 0.0)
    return min(max(pressed, -under), over)


@njit(cache=True, nogil=True)
def sweep(
    layers: Layers,
    window: Window,
    counters: Counters,
    rows: Rows,
    mix: Mix,
    desk: Desk,
    scratch: Scratch,
    noise: Numbers,
    pace: Pace,
    orders: Wholes,
) -> int:
    """Makes a sweep for each row of `orders`. Returns how many lines were priced."""
    lines, weights, totals, levels, duals = mix.lines, mix.weights, mix.totals, mix.levels, mix.duals
    first_entry, row_of, amount_of = rows.first_entry, rows.row_of, rows.amount_of
    least, most, under, over, stiffness = (
        rows.least,
        rows.most,
        rows.under_price,
        rows.over_price,
        rows.stiffness,
    )
    pressed, changes, touched, is_touched, shares, used, limit_prices, line_values = scratch
    prices, cells, days = desk.prices, window.cells, window.days
    steps, choices, limits, slots = len(days), cells.shape[1], len(used), weights.shape[1]
    first_helper, rho, priced = len(first_entry) - 1 - len(mix.helpers), pace.stiffness, 0
    for turn in range(len(orders)):
        pull = pace.pull + turn * pace.pull_growth
        for row in range(len(levels)):
            pressed[row] = (
                _press(
                    duals[row],
                    rho * stiffness[row],
                    levels[row],
                    least[row],
                    most[row],
                    under[row],
                    over[row],
                )
                if pace.passes
                else duals[row]
            )
        for place in range(orders.shape[1]):
            person = orders[turn, place]
            size = mix.sizes[person]
            for step in range(steps):
                for choice in range(choices):
                    shares[step, choice] = 0.0
            for limit in range(limits):
                used[limit] = 0.0
            for slot in range(size):
                for step in range(steps):
                    shares[step, lines[person, slot, step]] += weights[person, slot]
                for limit in range(limits):
                    used[limit] += weights[person, slot] * totals[person, slot, limit]
            for limit in range(limits):
                firmness = pace.limit_stiffness * window.stiffness[person, limit]
                price, dual = window.prices[person, limit], mix.limit_duals[person, limit]
                if size and pace.passes:
                    dual = _press(
                        dual,
                        firmness,
                        used[limit],
                        window.least[person, limit],
                        window.most[person, limit],
                        price,
                        price,
                    )
                limit_prices[limit] = dual if window.stiffness[person, limit] else 0.0

            fresh = False
            mix.rests[person, 0] -= 1
            if mix.rests[person, 0] < 0 or not pace.passes:
                for step in range(steps):
                    layer = window.layer[person, step]
                    for choice in range(choices):
                        price = window.costs[person, step, choice]
                        if choice and price < math.inf:
                            cell = days[step] * rows.cells_a_day + cells[person, choice]
                            for entry in range(first_entry[cell], first_entry[cell + 1]):
                                price += amount_of[entry] * pressed[row_of[entry]]
                            price += pull * (0.5 - shares[step, choice]) + noise[person, step, choice]
                        prices[step, choice] = price
                    for limit in range(MAIN, limits):
                        if limit_prices[limit]:
                            for choice in range(choices):
                                prices[step, choice] += (
                                    limit_prices[limit] * layers.amounts[layer, choice, limit]
                                )
                mix.values[person], cost = cheapest_line(
                    layers, window, counters, person, desk, limit_prices[SPELLS]
                )
                priced += 1
                if not pace.passes:
                    continue
                fresh = cost < math.inf
                for slot in range(size):
                    step = 0
                    while step < steps and lines[person, slot, step] == desk.line[step]:
                        step += 1
                    fresh = fresh and step < steps
                mix.rests[person, 1] = 0 if fresh else min(mix.rests[person, 1] + 1, pace.longest_rest)
                mix.rests[person, 0] = mix.rests[person, 1]
                if fresh:
                    for step in range(steps):
                        lines[person, size, step] = desk.line[step]
                    for limit in range(limits):
                        totals[person, size, limit] = desk.totals[limit]
                    weights[person, size], mix.costs[person, size] = 0.0, cost
                    size += 1

            for lap in range(pace.passes if size > 1 else 0):
                best, lightest = 0, 0
                for slot in range(size):
                    value = mix.costs[person, slot]
                    for step in range(steps):
                        choice = lines[person, slot, step]
                        if choice:
                            value += pull * (0.5 - shares[step, choice]) + noise[person, step, choice]
                    line_values[slot] = value
                    if slot < size - 1 and weights[person, slot] < weights[person, lightest]:
                        lightest = slot
                lowest = math.inf
                for slot in range(size if lap or not fresh else 0):
                    value = line_values[slot]
                    for limit in range(limits):
                        value += limit_prices[limit] * totals[person, slot, limit]
                    for step in range(steps):
                        if lines[person, slot, step]:
                            cell = days[step] * rows.cells_a_day + cells[person, lines[person, slot, step]]
                            for entry in range(first_entry[cell], first_entry[cell + 1]):
                                value += amount_of[entry] * pressed[row_of[entry]]
                    if value < lowest and weights[person, slot] > 0:
                        best, lowest = slot, value
                if fresh and not lap:
                    best = size - 1
                for place_in_mix in range(size):
                    slot = (place_in_mix + lightest) % size
                    if slot == best or weights[person, slot] == 0:
                        continue
                    count = 0
                    for step in range(steps):
                        if lines[person, slot, step] == lines[person, best, step]:
                            continue
                        for side in range(2):
                            choice = lines[person, best if side else slot, step]
                            if choice:
                                cell = days[step] * rows.cells_a_day + cells[person, choice]
                                for entry in range(first_entry[cell], first_entry[cell + 1]):
                                    touched[count] = row_of[entry]
                                    count += 1 - is_touched[row_of[entry]]
                                    is_touched[row_of[entry]] = 1
                                    changes[row_of[entry]] += amount_of[entry] if side else -amount_of[entry]
                    slope, curve = line_values[best] - line_values[slot], 1e-9 * rho
                    for index in range(count):
                        row = touched[index]
                        slope += changes[row] * pressed[row]
                        curve += changes[row] ** 2 * rho * stiffness[row]
                    for limit in range(limits):
                        change = totals[person, best, limit] - totals[person, slot, limit]
                        slope += change * limit_prices[limit]
                        curve += change**2 * pace.limit_stiffness * window.stiffness[person, limit]
                    moved = max(-slope / curve, 0.0)
                    if moved > weights[person, slot] - LEAST_WEIGHT or (
                        size == slots and slot == lightest and not lap
                    ):
                        moved = weights[person, slot]
                    weights[person, slot] -= moved
                    weights[person, best] += moved
                    for limit in range(limits if moved else 0):
                        used[limit] += moved * (totals[person, best, limit] - totals[person, slot, limit])
                        if window.stiffness[person, limit]:
                            firmness = pace.limit_stiffness * window.stiffness[person, limit]
                            price, dual = window.prices[person, limit], mix.limit_duals[person, limit]
                            limit_prices[limit] = _press(
                                dual,
                                firmness,
                                used[limit],
                                window.least[person, limit],
                                window.most[person, limit],
                                price,
                                price,
                            )
                    for index in range(count):
                        row = touched[index]
                        if moved:
                            levels[row] += moved * changes[row]
                            pressed[row] = _press(
                                duals[row],
                                rho * stiffness[row],
                                levels[row],
                                least[row],
                                most[row],
                                under[row],
                                over[row],
                            )
                        changes[row], is_touched[row] = 0.0, 0

            for slot in range(size - 1, -1, -1):
                if weights[person, slot] == 0:
                    size -= 1
                    weights[person, slot], mix.costs[person, slot] = (
                        weights[person, size],
                        mix.costs[person, size],
                    )
                    weights[person, size] = 0.0
                    for step in range(steps):
                        lines[person, slot, step] = lines[person, size, step]
                    for limit in range(limits):
                        totals[person, slot, limit] = totals[person, size, limit]
            mix.sizes[person] = size
            for limit in range(limits):
                dual = mix.limit_duals[person, limit]
                change = limit_prices[limit] - dual
                mix.limit_duals[person, limit] += change * pace.dual_step

        for helper in range(len(mix.helpers) * pace.passes):
            helper %= len(mix.helpers)
            column, now = first_helper + helper, mix.helpers[helper]
            slope, curve = 0.0, 1e-9 * rho
            for entry in range(first_entry[column], first_entry[column + 1]):
                slope += amount_of[entry] * pressed[row_of[entry]]
                curve += amount_of[entry] ** 2 * rho * stiffness[row_of[entry]]
            if rows.helper_whole[helper]:
                slope += (
                    pull / rho * curve * (0.5 - now + math.floor(now + 1e-9)) * (abs(now - round(now)) > 1e-9)
                )
            mix.helpers[helper] = max(now - slope / curve, 0.0)
            for entry in range(first_entry[column], first_entry[column + 1]):
                row = row_of[entry]
                levels[row] += amount_of[entry] * (mix.helpers[helper] - now)
                pressed[row] = _press(
                    duals[row],
                    rho * stiffness[row],
                    levels[row],
                    least[row],
                    most[row],
                    under[row],
                    over[row],
                )
        for row in range(len(levels)):
            duals[row] += pace.dual_step * (pressed[row] - duals[row])
    return priced
