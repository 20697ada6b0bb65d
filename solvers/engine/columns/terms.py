"""One person's forms, sorted by how pricing handles them: as costs, as memories, or as long totals."""

import math
from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np

from solvers.engine.columns import memory
from solvers.engine.columns.memory import Track, UnsupportedError
from solvers.engine.model import Profile
from solvers.engine.program import Weights
from solvers.rules.forms import (
    Balance,
    Charge,
    Flags,
    Form,
    Numbers,
    OneOf,
    Restrict,
    Run,
    Spells,
    Succession,
    Total,
    Wholes,
)

SPELLS, MAIN = 0, 1  # the long totals that pricing can count exactly
LONGEST_MEMORY_DAYS = 7


@dataclass(frozen=True)
class Limit:
    """Limits on a long total, and the price of each unit beyond them."""

    least: float = -math.inf
    most: float = math.inf
    price: float = 0.0


@dataclass(frozen=True)
class Terms:
    """A person's choices are the day off, and then each pair of a shift name and a role."""

    names: Wholes
    roles: Wholes
    costs: Numbers  # days × choices; infinite where barred
    constant: float
    tracks: list[Track]
    spell_track: Track | None
    spell_of_day: Wholes  # the number of the day's group, or -1
    forbidden: Flags  # days × names × names, for hard successions from one day to the next
    limits: list[Limit]
    amounts: Wholes  # days × choices × limits


def price_of(form: Form, weights: Weights) -> float:
    """What a unit of breach costs in this stage."""
    if isinstance(form, Restrict | Charge) or (
        isinstance(form, Balance) and form.cap is None and not form.price
    ):
        return 0.0
    price = getattr(form, "price", None)
    if price is None or getattr(form, "cap", None) is not None:
        return math.inf
    return float(price.amount * weights.get(price.goal, 0.0))


def terms_of(profile: Profile, weights: Weights) -> Terms:
    days, allowed = len(profile.allowed), _allowed(profile)
    names, roles = np.nonzero(profile.may_fill & (allowed.sum(axis=0) > 0)[:, None])
    charges, constant = np.zeros(allowed.shape), 0.0
    for charge in profile.of(Charge):
        charges += weights.get(charge.goal, 0.0) * charge.amounts
        constant += weights.get(charge.goal, 0.0) * charge.constant
    costs = np.column_stack(
        [np.where(profile.must_work, math.inf, 0.0), np.where(allowed, charges, math.inf)[:, names]]
    )
    tracks: list[Track] = []
    totals: list[tuple[Limit, Wholes]] = []
    spell_track, spell_limit, spell_of_day = None, Limit(), np.full(days, -1)
    forbidden = np.zeros((days, len(names), len(names)), dtype=np.bool_)
    for form in _merged(profile.forms):
        price = price_of(form, weights)
        match form:
            case _ if price == 0:
                pass
            case Succession() if form.gap == 1 and price == math.inf:
                forbidden |= form.forbidden[:, names[:, None], names]
            case Succession():
                tracks.append(memory.track_succession(form, names, days, price))
            case Run():
                tracks.append(memory.track_run(form, names, days, price))
            case OneOf():
                tracks.append(memory.track_one_of(form, names, days))
            case Spells() if len(form.groups) <= form.most:
                pass
            case Spells() if spell_track is None:
                spell_track = memory.track_spells(form, names, price, counts=False)
                spell_limit = Limit(most=form.most, price=price)
                for number, group in enumerate(form.groups):
                    spell_of_day[list(group)] = number
            case Spells():
                tracks.append(memory.track_spells(form, names, price, counts=True))
            case Total() if not _can_bind(form, names):
                pass
            case Total() if form.days and max(form.days) - min(form.days) < LONGEST_MEMORY_DAYS:
                tracks.append(memory.track_total(form, names, price))
            case Total():
                totals.append(_long_total(form, names, days, price))
            case _:
                raise UnsupportedError(f"{form.rule} ties people together")
    # The main total is the one that is hardest to meet through a price alone.
    totals.sort(key=lambda total: (total[0].least == -math.inf, -np.count_nonzero(total[1])))
    nothing = np.zeros(costs.shape, dtype=np.int64)
    limits, amounts = zip((spell_limit, nothing), *(totals or [(Limit(), nothing)]), strict=True)
    return Terms(
        names,
        roles,
        costs,
        constant,
        tracks,
        spell_track,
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
            lows, highs = zip(memory.limits_of(form), memory.limits_of(totals.get(key, form)), strict=True)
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


def _can_bind(form: Total, names: Wholes) -> bool:
    least, most = memory.limits_of(form)
    amounts = form.amounts[:, names]
    return bool(amounts.min(axis=1, initial=0).sum() < least or amounts.max(axis=1, initial=0).sum() > most)


def _long_total(form: Total, names: Wholes, days: int, price: float) -> tuple[Limit, Wholes]:
    """A total in the largest unit that keeps its amounts whole."""
    amounts = np.zeros((days, len(names) + 1), dtype=np.int64)
    amounts[list(form.days), 1:] = form.amounts[:, names]
    unit = max(1, int(np.gcd.reduce(amounts, axis=None)))
    least, most = (limit / unit for limit in memory.limits_of(form))
    if price == math.inf:
        least, most = float(np.ceil(least - 1e-9)), float(np.floor(most + 1e-9))
    return Limit(least, most, price * unit), amounts // unit
