"""The master: each person is a mix of lines, and cover is held by an augmented Lagrangian.

A sweep visits everyone once. It prices a new line for them, and moves weight from their dearer lines to the
cheapest. Long totals that pricing does not count are rows too. A `pull` towards what a person mostly does
already turns the mix into one line, while the duals go on steering people to where cover is short.
"""

import math
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from solvers.engine.columns.counters import Counters
from solvers.engine.columns.layers import Layers
from solvers.engine.columns.line_costs import MAIN, SPELLS
from solvers.engine.columns.pricing import PricingBuffers, cheapest_line
from solvers.engine.columns.rows import SparseRows
from solvers.engine.columns.window import Window
from solvers.engine.compiled import inner, kernel
from solvers.rules.forms import Integers, Numbers

LEAST_WEIGHT = 1e-4


class LineWeights(NamedTuple):
    """The master's solution: each person's lines with their weights, and the duals."""

    lines: NDArray[np.int16]  # people × slots × steps
    weights: Numbers  # people × slots
    costs: Numbers
    totals: Numbers  # people × slots × limits
    sizes: Integers  # people: the slots in use
    limit_duals: Numbers  # people × limits
    levels: Numbers  # rows
    duals: Numbers  # rows: the anchors, which the pressure of each row's breach is added to
    helpers: Numbers
    values: Numbers  # people: of the line last priced
    rests: Integers  # people × (sweeps before the next pricing, pricings in a row that found nothing)


class Scratch(NamedTuple):
    pressed: Numbers  # rows: the dual with the pressure added
    changes: Numbers  # rows
    touched: Integers  # rows
    is_touched: Integers
    shares: Numbers  # steps × choices
    used: Numbers  # limits
    limit_prices: Numbers
    line_values: Numbers  # slots


class SweepSettings(NamedTuple):
    """How hard a sweep presses on uncovered rows, and how hard it pulls each person to one line."""

    stiffness: float  # the pressure of one person too many or too few
    dual_step: float  # the part of the pressure that each sweep adds to the duals
    pull: float
    pull_growth: float  # added each sweep
    passes: int  # over a person's lines at each visit; with none, the sweep only prices
    longest_rest: int
    limit_stiffness: float


@kernel
def sweep(
    layers: Layers,
    window: Window,
    counters: Counters,
    rows: SparseRows,
    mix: LineWeights,
    workspace: PricingBuffers,
    scratch: Scratch,
    noise: Numbers,
    settings: SweepSettings,
    orders: Integers,
) -> int:
    """Makes a sweep for each row of `orders`. Returns how many lines were priced."""
    rho, pressed, limit_prices, priced = settings.stiffness, scratch.pressed, scratch.limit_prices, 0
    for turn in range(len(orders)):
        pull = settings.pull + turn * settings.pull_growth
        for row in range(len(pressed)):
            pressed[row] = _press_row(rows, mix, rho, row) if settings.passes else mix.duals[row]
        for place in range(orders.shape[1]):
            person, is_fresh = orders[turn, place], False
            _add_up(mix, scratch, person)
            _press_limits(window, mix, scratch, person, settings.limit_stiffness)
            mix.rests[person, 0] -= 1
            if mix.rests[person, 0] < 0 or not settings.passes:
                _set_prices(layers, window, rows, scratch, noise, person, pull, workspace.prices)
                mix.values[person], cost = cheapest_line(
                    layers, window, counters, person, workspace, limit_prices[SPELLS]
                )
                priced += 1
                if not settings.passes:
                    continue
                is_fresh = cost < math.inf and _add_line(mix, workspace, person, cost)
                mix.rests[person, 1] = 0 if is_fresh else min(mix.rests[person, 1] + 1, settings.longest_rest)
                mix.rests[person, 0] = mix.rests[person, 1]
            for lap in range(settings.passes if mix.sizes[person] > 1 else 0):
                _shift_weight(
                    window, rows, mix, scratch, noise, settings, person, pull, is_fresh and lap == 0
                )
            _drop_empty_lines(mix, person)
            for limit in range(len(limit_prices)):
                mix.limit_duals[person, limit] += settings.dual_step * (
                    limit_prices[limit] - mix.limit_duals[person, limit]
                )
        for _ in range(settings.passes):
            _move_helpers(rows, mix, pressed, rho, pull)
        for row in range(len(pressed)):
            mix.duals[row] += settings.dual_step * (pressed[row] - mix.duals[row])
    return priced


@inner
def _press(
    dual: float, stiffness: float, level: float, least: float, most: float, under: float, over: float
) -> float:
    pressed = max(dual + stiffness * (level - most), 0.0) + min(dual + stiffness * (level - least), 0.0)
    return min(max(pressed, -under), over)


@inner
def _press_row(rows: SparseRows, mix: LineWeights, rho: float, row: int) -> float:
    least, most, under, over = rows.least[row], rows.most[row], rows.under_price[row], rows.over_price[row]
    return _press(mix.duals[row], rho * rows.stiffness[row], mix.levels[row], least, most, under, over)


@inner
def _press_limits(window: Window, mix: LineWeights, scratch: Scratch, person: int, rho: float) -> None:
    for limit in range(len(scratch.used)):
        stiffness, price = window.stiffness[person, limit], window.prices[person, limit]
        least, most = window.least[person, limit], window.most[person, limit]
        dual = mix.limit_duals[person, limit]
        if stiffness and rho:
            dual = _press(dual, rho * stiffness, scratch.used[limit], least, most, price, price)
        scratch.limit_prices[limit] = dual


@inner
def _add_up(mix: LineWeights, scratch: Scratch, person: int) -> None:
    """The person's share of each choice, and their long totals."""
    shares, used = scratch.shares, scratch.used
    for step in range(shares.shape[0]):
        for choice in range(shares.shape[1]):
            shares[step, choice] = 0.0
    for limit in range(len(used)):
        used[limit] = 0.0
    for slot in range(mix.sizes[person]):
        for step in range(len(shares)):
            shares[step, mix.lines[person, slot, step]] += mix.weights[person, slot]
        for limit in range(len(used)):
            used[limit] += mix.weights[person, slot] * mix.totals[person, slot, limit]


@inner
def _set_prices(
    layers: Layers,
    window: Window,
    rows: SparseRows,
    scratch: Scratch,
    noise: Numbers,
    person: int,
    pull: float,
    prices: Numbers,
) -> None:
    for step in range(len(prices)):
        layer = window.layer[person, step]
        for choice in range(prices.shape[1]):
            price = window.costs[person, step, choice]
            if choice and price < math.inf:
                cell = window.days[step] * rows.cells_a_day + window.cells[person, choice]
                for entry in range(rows.first_entry[cell], rows.first_entry[cell + 1]):
                    price += rows.amount_of[entry] * scratch.pressed[rows.row_of[entry]]
                price += pull * (0.5 - scratch.shares[step, choice]) + noise[person, step, choice]
            prices[step, choice] = price
        for limit in range(MAIN, len(scratch.used)):
            for choice in range(prices.shape[1] if scratch.limit_prices[limit] else 0):
                prices[step, choice] += scratch.limit_prices[limit] * layers.amounts[layer, choice, limit]


@inner
def _add_line(mix: LineWeights, workspace: PricingBuffers, person: int, cost: float) -> bool:
    """Adds the priced line with no weight, unless the mix has it."""
    size, steps = mix.sizes[person], len(workspace.line)
    for slot in range(size):
        step = 0
        while step < steps and mix.lines[person, slot, step] == workspace.line[step]:
            step += 1
        if step == steps:
            return False
    for step in range(steps):
        mix.lines[person, size, step] = workspace.line[step]
    for limit in range(len(workspace.totals)):
        mix.totals[person, size, limit] = workspace.totals[limit]
    mix.weights[person, size], mix.costs[person, size] = 0.0, cost
    mix.sizes[person] += 1
    return True


@inner
def _shift_weight(
    window: Window,
    rows: SparseRows,
    mix: LineWeights,
    scratch: Scratch,
    noise: Numbers,
    settings: SweepSettings,
    person: int,
    pull: float,
    is_fresh: bool,
) -> None:
    """From each line to the cheapest, as far as that lowers the augmented Lagrangian."""
    lines, weights, totals, cells, days = mix.lines, mix.weights, mix.totals, window.cells, window.days
    first_entry, row_of, amount_of = rows.first_entry, rows.row_of, rows.amount_of
    pressed, changes, touched, is_touched, shares, used, limit_prices, line_values = scratch
    size, rho = mix.sizes[person], settings.stiffness
    best, lightest, lowest = size - 1, 0, math.inf
    for slot in range(size):
        own, shared = mix.costs[person, slot], 0.0
        for step in range(len(days)):
            choice = lines[person, slot, step]
            if choice:
                own += pull * (0.5 - shares[step, choice]) + noise[person, step, choice]
                cell = days[step] * rows.cells_a_day + cells[person, choice]
                for entry in range(first_entry[cell], first_entry[cell + (not is_fresh)]):
                    shared += amount_of[entry] * pressed[row_of[entry]]
        for limit in range(len(used)):
            shared += limit_prices[limit] * totals[person, slot, limit]
        line_values[slot] = own
        if not is_fresh and own + shared < lowest and weights[person, slot] > 0:
            best, lowest = slot, own + shared
        if slot < size - 1 and weights[person, slot] < weights[person, lightest]:
            lightest = slot
    for place in range(size):
        slot, count = (place + lightest) % size, 0
        if slot == best or weights[person, slot] == 0:
            continue
        for step in range(len(days)):
            for side in range(2 if lines[person, slot, step] != lines[person, best, step] else 0):
                choice = lines[person, best if side else slot, step]
                if not choice:
                    continue
                cell = days[step] * rows.cells_a_day + cells[person, choice]
                for entry in range(first_entry[cell], first_entry[cell + 1]):
                    row = touched[count] = row_of[entry]
                    count += 1 - is_touched[row]
                    is_touched[row] = 1
                    changes[row] += amount_of[entry] if side else -amount_of[entry]
        slope, curve = line_values[best] - line_values[slot], 1e-9 * rho
        for index in range(count):
            change = changes[touched[index]]
            slope += change * pressed[touched[index]]
            curve += change * change * rho * rows.stiffness[touched[index]]
        for limit in range(len(used)):
            change = totals[person, best, limit] - totals[person, slot, limit]
            slope += change * limit_prices[limit]
            curve += change * change * settings.limit_stiffness * window.stiffness[person, limit]
        moved = max(-slope / curve, 0.0)
        # A full mix gives up its lightest line, so that the next visit has room.
        if moved > weights[person, slot] - LEAST_WEIGHT or (
            is_fresh and not place and size == len(line_values)
        ):
            moved = weights[person, slot]
        weights[person, slot] -= moved
        weights[person, best] += moved
        for index in range(count):
            row = touched[index]
            if moved:
                mix.levels[row] += moved * changes[row]
                pressed[row] = _press_row(rows, mix, rho, row)
            changes[row], is_touched[row] = 0.0, 0
        if moved:
            for limit in range(len(used)):
                used[limit] += moved * (totals[person, best, limit] - totals[person, slot, limit])
            _press_limits(window, mix, scratch, person, settings.limit_stiffness)


@inner
def _drop_empty_lines(mix: LineWeights, person: int) -> None:
    for slot in range(mix.sizes[person] - 1, -1, -1):
        if mix.weights[person, slot] == 0:
            last = mix.sizes[person] = mix.sizes[person] - 1
            mix.weights[person, slot] = mix.weights[person, last]
            mix.costs[person, slot] = mix.costs[person, last]
            mix.weights[person, last] = 0.0
            for step in range(mix.lines.shape[2]):
                mix.lines[person, slot, step] = mix.lines[person, last, step]
            for limit in range(mix.totals.shape[2]):
                mix.totals[person, slot, limit] = mix.totals[person, last, limit]


@inner
def _move_helpers(rows: SparseRows, mix: LineWeights, pressed: Numbers, rho: float, pull: float) -> None:
    """Each helper in turn goes to its best value. The pull draws whole ones to a whole number."""
    for helper in range(len(mix.helpers)):
        column, now = len(rows.first_entry) - 1 - len(mix.helpers) + helper, mix.helpers[helper]
        slope, curve = rows.helper_costs[helper], 1e-9 * rho
        for entry in range(rows.first_entry[column], rows.first_entry[column + 1]):
            amount, row = rows.amount_of[entry], rows.row_of[entry]
            slope += amount * pressed[row]
            curve += amount * amount * rho * rows.stiffness[row]
        fraction = now - math.floor(now)
        if rows.helper_whole[helper] and 1e-9 < fraction < 1 - 1e-9:
            slope += pull / rho * curve * (0.5 - fraction)
        mix.helpers[helper] = min(max(now - slope / curve, 0.0), rows.helper_most[helper])
        for entry in range(rows.first_entry[column], rows.first_entry[column + 1]):
            row = rows.row_of[entry]
            mix.levels[row] += rows.amount_of[entry] * (mix.helpers[helper] - now)
            pressed[row] = _press_row(rows, mix, rho, row)
