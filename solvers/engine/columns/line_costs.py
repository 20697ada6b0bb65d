"""One person's forms, sorted by how pricing handles them: as costs, as memories, or as long totals."""

import math
from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np

from solvers.engine.columns.automaton import Track, limits_of, price_of, spell_steps, track_of
from solvers.engine.mip.program import Weights
from solvers.engine.model import Profile
from solvers.rules.forms import Charge, Flags, Form, Integers, Numbers, Spells, Succession, Total

SPELLS, MAIN = 0, 1  # the long totals that pricing can count exactly
LONGEST_MEMORY_DAYS = 7


@dataclass(frozen=True)
class LongTotal:
    """Limits on a long total, and the price of each unit beyond them."""

    least: float = -math.inf
    most: float = math.inf
    price: float = 0.0


@dataclass(frozen=True)
class LineCosts:
    """One person's costs and limits, as pricing takes them.

    A person's choices are the day off, and then each pair of a shift name and a role.
    """

    names: Integers
    roles: Integers
    costs: Numbers  # days × choices; infinite where barred
    constant: float
    tracks: list[Track]
    spell_of_day: Integers  # the number of the day's group, or -1
    forbidden: Flags  # days × names × names, for hard successions from one day to the next
    limits: list[LongTotal]
    amounts: Integers  # days × choices × limits


def line_costs_of(profile: Profile, weights: Weights) -> LineCosts:
    days, duties = len(profile.allowed), _allowed(profile)[:, :, None] & profile.may_fill
    names, roles = np.nonzero(duties.any(axis=0))
    charges, constant = np.zeros(profile.allowed.shape), 0.0
    for charge in profile.of(Charge):
        charges += weights.get(charge.goal, 0.0) * charge.amounts
        constant += weights.get(charge.goal, 0.0) * charge.constant
    working = np.where(duties[:, names, roles], charges[:, names], math.inf)
    costs = np.column_stack([np.where(profile.must_work, math.inf, 0.0), working])
    tracks: list[Track] = []
    totals: list[tuple[LongTotal, Integers]] = []
    spell_limit, spell_of_day = LongTotal(), np.full(days, -1)
    forbidden = np.zeros((days, len(names), len(names)), dtype=np.bool_)
    for form in _merged(profile.forms):
        price = price_of(form, weights)
        match form:
            case _ if price == 0:
                pass
            case Succession() if form.gap == 1 and price == math.inf:
                forbidden |= form.forbidden[:, names[:, None], names]
            case Spells() if len(form.groups) <= form.most:
                pass
            case Spells() if not spell_limit.price:
                tracks.append(Track(price, spell_steps(form, names, None)))
                spell_limit = LongTotal(most=form.most, price=price)
                for number, group in enumerate(form.groups):
                    spell_of_day[list(group)] = number
            case Total() if not _can_bind(form, names):
                pass
            case Total() if not form.days or max(form.days) - min(form.days) >= LONGEST_MEMORY_DAYS:
                totals.append(_long_total(form, names, days, price))
            case _:
                tracks.append(track_of(form, names, days, price))
    # The main total is the one that is hardest to meet through a price alone.
    totals.sort(key=lambda total: (total[0].least == -math.inf, -np.count_nonzero(total[1])))
    nothing = np.zeros(costs.shape, dtype=np.int64)
    limits, amounts = zip((spell_limit, nothing), *(totals or [(LongTotal(), nothing)]), strict=True)
    return LineCosts(
        names,
        roles,
        costs,
        constant,
        tracks,
        spell_of_day,
        forbidden,
        list(limits),
        np.stack(amounts, axis=2),
    )


def _merged(forms: Sequence[Form]) -> list[Form]:
    """Makes one total of the hard limits on the same sum."""
    totals: dict[tuple[tuple[int, ...], bytes], Total] = {}
    others: list[Form] = []
    for form in forms:
        if isinstance(form, Total) and form.price is None:
            key = (form.days, form.amounts.tobytes())
            lows, highs = zip(limits_of(form), limits_of(totals.get(key, form)), strict=True)
            totals[key] = replace(form, least=max(lows), most=min(highs))
        else:
            others.append(form)
    return [*others, *totals.values()]


def _allowed(profile: Profile) -> Flags:
    """Leaves out the cells that would break a hard total by themselves."""
    allowed = profile.allowed.copy()
    for form in profile.of(Total):
        if form.price is None and form.most is not None and form.amounts.min(initial=0) >= 0:
            allowed[list(form.days)] &= form.amounts <= form.most + 1e-7
    return allowed


def _can_bind(form: Total, names: Integers) -> bool:
    least, most = limits_of(form)
    amounts = form.amounts[:, names]
    return bool(amounts.min(axis=1, initial=0).sum() < least or amounts.max(axis=1, initial=0).sum() > most)


def _long_total(form: Total, names: Integers, days: int, price: float) -> tuple[LongTotal, Integers]:
    """A total in the largest unit that keeps its amounts whole."""
    amounts = np.zeros((days, len(names) + 1), dtype=np.int64)
    amounts[list(form.days), 1:] = form.amounts[:, names]
    unit = max(1, int(np.gcd.reduce(amounts, axis=None)))
    least, most = (limit / unit for limit in limits_of(form))
    if price == math.inf:
        least, most = float(np.ceil(least - 1e-9)), float(np.floor(most + 1e-9))
    return LongTotal(least, most, price * unit), amounts // unit
