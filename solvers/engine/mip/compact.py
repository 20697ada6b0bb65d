"""Forms as rows over day × shift variables.

Each row is scaled by `used`, the number of people whom the variables stand for. For one person the rows are
exact. For a group of alike people they are the sum of everyone's rows: a small relaxation.
"""

import math
from collections.abc import Collection, Sequence
from dataclasses import dataclass
from functools import lru_cache

import numpy as np

from solvers.engine.mip.arrays import distinct_rows
from solvers.engine.mip.program import NONE, Program
from solvers.engine.model import Model, Profile
from solvers.rules.forms import Charge, Flags, Integers, OneOf, Price, Run, Spells, Succession, Total, Windows


@dataclass(frozen=True)
class Block:
    """The variables of some alike people."""

    members: tuple[int, ...]
    profile: Profile
    used: int
    cells: Integers  # days × (names + 1); the last is the day off
    in_role: Integers  # days × names × roles


def add_block(
    program: Program,
    profile: Profile,
    members: tuple[int, ...],
    count_rows: Integers,
    *,
    integer: bool = True,
) -> Block:
    """Variables, tied to the counts, with the charges but not yet the rules."""
    size = len(members)
    used = int(program.variables(1, 0 if profile.optional else size, size, integer=True)[0])
    places = profile.allowed[:, :, None] & profile.may_fill & (count_rows != NONE)
    choices = np.column_stack([places.any(axis=2), ~profile.must_work])
    cells = program.variables_where(choices, size, integer=integer)
    program.choices.append(cells)
    one_a_day = program.new_rows(len(cells), 0.0, 0.0)
    program.add(one_a_day[:, None], cells)
    program.add(one_a_day, used, -1.0)
    split = places.sum(axis=2) > 1
    in_role = np.where(places & ~split[:, :, None], cells[:, :-1, None], NONE)
    if split.any():
        in_role[split] = program.variables_where(places[split], size, integer=integer)
        rows = program.new_rows(int(split.sum()), 0.0, 0.0)
        program.add(rows[:, None], in_role[split])
        program.add(rows, cells[:, :-1][split], -1.0)
    program.add(count_rows, in_role)
    for charge in profile.of(Charge):
        program.charge(charge.goal, cells[:, :-1], charge.amounts)
        program.charge(charge.goal, used, charge.constant)
    return Block(members, profile, used, cells, in_role)


def add_rules(program: Program, model: Model, block: Block, goals: Collection[str] = ()) -> None:
    """The hard forms, and the priced ones that add to these goals."""
    totals = []
    for form in block.profile.forms:
        price = getattr(form, "price", None)
        if price is not None and (price.goal not in goals or not price.amount):
            continue
        match form:
            case Succession():
                _add_succession(program, block, form)
            case Run():
                _add_run(program, block, form, model.problem.calendar.cyclic)
            case Total():
                totals.append(form)
            case Spells():
                row = _limit_rows(program, block, 1, form.most, form.price)
                program.add(row, worked_groups(program, block, form.groups))
            case Windows() if len(block.members) == 1:  # summed, their many rows say next to nothing
                _add_windows(program, block, form)
            case OneOf():
                _add_one_of(program, block, form)
    if totals:
        _add_totals(program, block, totals)


def worked_groups(program: Program, block: Block, groups: tuple[tuple[int, ...], ...]) -> Integers:
    """For each group of days, a variable that is at least the work on each of them."""
    worked = program.variables(len(groups), 0, len(block.members))
    days = [day for group in groups for day in group]
    rows = program.new_rows(len(days), upper=0.0)
    program.add(rows[:, None], block.cells[days, :-1])
    program.add(rows, np.repeat(worked, [len(group) for group in groups]), -1.0)
    return worked


def _limit_rows(
    program: Program, block: Block, count: int, most: float | Integers, price: Price | None
) -> Integers:
    """Rows whose terms are at most `most` a person, or else are charged."""
    rows = program.new_rows(count, upper=0.0)
    program.add(rows, block.used, -most)
    if price is not None:
        breach = program.variables(count)
        program.add(rows, breach, -1.0)
        program.charge(price.goal, breach, price.amount)
    return rows


def _add_succession(program: Program, block: Block, form: Succession) -> None:
    """Σ first shifts + Σ shifts that may follow none of them ≤ 1."""
    today = block.cells[:, :-1]
    later = np.roll(today, -form.gap, axis=0)
    forbidden = form.forbidden & (today != NONE)[:, :, None] & (later != NONE)[:, None, :]
    if not forbidden.any():
        return
    days, leading, barred = _cliques(np.packbits(forbidden).tobytes(), forbidden.shape, form.price is None)
    rows = _limit_rows(program, block, len(days), 1, form.price)
    program.add(rows[:, None], np.hstack([today, later])[days], np.hstack([leading, barred]))


@lru_cache(maxsize=256)  # most people have the same, in each of a night's solves
def _cliques(bits: bytes, shape: tuple[int, ...], is_hard: bool) -> tuple[Integers, Flags, Flags]:
    """Of the forbidden pairs in `bits`: each row's day, its first shifts, and those that may follow none."""
    forbidden = np.unpackbits(np.frombuffer(bits, np.uint8), count=math.prod(shape)).reshape(shape) > 0
    days, firsts = np.nonzero(forbidden.any(axis=2))
    barred = forbidden[days, firsts]
    distinct = distinct_rows(np.column_stack([days, np.packbits(barred, axis=1)]))[0]
    days, barred = days[distinct], barred[distinct]
    compare = np.greater_equal if is_hard else np.equal  # a priced breach must fall in one row only
    return days, np.all(compare(forbidden[days], barred[:, None, :]), axis=2), barred


def _add_run(program: Program, block: Block, form: Run, cyclic: bool) -> None:
    days = len(block.cells)
    inside = block.cells[:, form.members]
    carried = 0 if cyclic else form.carried

    def add_days(rows: Integers, when: Integers, sign: float) -> None:
        known = np.full(when.shape, True) if cyclic else when >= 0
        program.add(rows[:, None, None], inside[when % days], sign * known[:, :, None])

    if form.most is not None:
        ends = np.arange(0 if cyclic else max(0, form.most - carried), days)
        window = ends[:, None] - np.arange(form.most + 1)
        past = 0 if cyclic else (window < 0).sum(axis=1)
        add_days(_limit_rows(program, block, len(ends), form.most - past, form.price), window, 1.0)
    # A run of exactly `length` days is: a day outside, that many inside, a day outside.
    for length in range(1, min(form.least, days) if cyclic else form.least):
        starts = (
            np.arange(days) if cyclic else np.arange(1 if carried or form.open_start else 0, days - length)
        )
        if form.price is None:
            inner, price = starts[:, None], None
        else:
            inner = starts[:, None] + np.arange(length)
            price = Price(form.price.goal, form.price.amount * (form.least - length))
        rows = _limit_rows(program, block, len(starts), inner.shape[1] - 1, price)
        add_days(rows, inner, 1.0)
        add_days(rows, np.column_stack([starts - 1, starts + length]), -1.0)
    if carried and not form.open_start:
        for day in range(min(days, form.least - carried)):
            lacking = form.least - carried - day
            price = form.price and Price(form.price.goal, form.price.amount * lacking)
            row = _limit_rows(program, block, 1, day - 1, price)
            program.add(row, inside[:day])
            program.add(row, inside[day], -1.0)


def _add_totals(program: Program, block: Block, forms: Sequence[Total]) -> None:
    """All at once, as a person has dozens. Each is counted in the largest unit that keeps it whole."""
    sides = [
        (form, sign, sign * limit)
        for form in forms
        for sign, limit in ((1, form.most), (-1, form.least))
        if limit is not None
    ]
    if not sides:
        return
    side = np.repeat(np.arange(len(sides)), [len(form.days) for form, _, _ in sides])
    cells = block.cells[[day for form, _, _ in sides for day in form.days], :-1]
    amounts = np.concatenate([sign * form.amounts for form, sign, _ in sides]) * (cells != NONE)
    unit = np.zeros(len(sides), dtype=np.int64)
    np.gcd.at(unit, side, np.gcd.reduce(amounts, axis=1))
    unit = np.maximum(unit, 1)
    steps, most = amounts // unit[side, None], np.array([limit for _, _, limit in sides]) / unit
    binds = np.bincount(side, steps.max(axis=1, initial=0), len(sides)) > most
    goals = np.array([form.price.goal if form.price else "" for form, _, _ in sides])
    prices = np.array([form.price.amount if form.price else 0.0 for form, _, _ in sides]) * unit
    is_priced, whole = binds & (goals != ""), np.floor(most + 1e-9)
    breach = program.variables_where(is_priced)
    for goal in dict.fromkeys(goals[is_priced].tolist()):
        program.charge(goal, breach, prices * (goals == goal))
    # The total is a whole number of units, so the first unit past the limit costs only its remainder.
    for present, level, scale in (
        (binds, np.where(is_priced, most, whole), 1.0),
        (is_priced & (most - whole >= 1e-9), whole, 1 / (whole + 1 - most)),
    ):
        if present.any():
            rows = np.full(len(sides), NONE)
            rows[present] = program.new_rows(int(present.sum()), upper=0.0)
            program.add(rows, block.used, -level)
            program.add(rows[side, None], cells, steps)
            program.add(rows, breach, -scale)


def _add_windows(program: Program, block: Block, form: Windows) -> None:
    """Σ some shifts of a day + empty[w] ≤ 1 for a window w that holds them, and Σ empty ≥ least.

    Where one window will do, only one is chosen. A row then has every window that holds its shifts, so
    the rows are few, and the relaxation cannot rest in a sliver of each window.
    """
    cells = block.cells[:, :-1]
    inside, empty = form.cells & (cells != NONE), program.variables(len(form.cells), 0, len(block.members))
    windows, days = np.nonzero(inside.any(axis=2))
    shifts, holding = inside[windows, days], windows[:, None] == np.arange(len(empty))
    if form.least == 1:
        distinct = distinct_rows(np.column_stack([days, np.packbits(shifts, axis=1)]))[0]
        days, shifts = days[distinct], shifts[distinct]
        holding = (inside[:, days] >= shifts).all(axis=2).T
    else:
        program.add(_limit_rows(program, block, len(empty), 1, None), empty)
    rows = _limit_rows(program, block, len(days), 1, None)
    program.add(rows[:, None], empty, holding)
    program.add(rows[:, None], cells[days], shifts)
    program.add(_limit_rows(program, block, 1, -form.least, form.price), empty, -1.0)


def _add_one_of(program: Program, block: Block, form: OneOf) -> None:
    chosen = program.variables(len(form.choices), 0, len(block.members), integer=True)
    program.add(_limit_rows(program, block, 1, 1, None), chosen)
    kinds, kind_of = np.unique(form.choices.T, axis=0, return_inverse=True)
    for kind, holders in enumerate(kinds):
        rows = program.new_rows(len(block.cells), upper=0.0)
        program.add(rows[:, None], block.cells[:, :-1][:, kind_of.ravel() == kind])
        program.add(rows[:, None], chosen[holders], -1.0)
