"""The forms, packed into flat arrays, and the compiled code that scores lines against them.

A score has one entry for each goal, then the size of the hard breaches, then the person's load in each
peer group.
"""

import math
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from solvers.engine.compiled import inlined, kernel
from solvers.engine.model import Lines, Model, Profile
from solvers.rules.forms import (
    OFF,
    Balance,
    Charge,
    Flags,
    Integers,
    Numbers,
    OneOf,
    Price,
    Quota,
    Run,
    Spells,
    Succession,
    Total,
    Windows,
)

SUM, TOTAL, SUCCESSION, _RUN, _SPELLS, _ONE_OF, _COUNT_SPELLS, _WINDOWS = range(8)
_QUOTA, _IGNORED = -1, -2
_TOLERANCE = 1e-7


class Packed(NamedTuple):
    """Everyone's forms as flat arrays, which compiled code can read."""

    first_form: Integers  # profiles + 1
    kinds: (
        Integers  # forms × (kind, entry of the score, table offset, day stride, first day, last day, extra)
    )
    limits: Numbers  # forms × (least, most, price, constant)
    tables: Numbers
    day_lists: Integers
    profile_of: Integers  # people
    allowed: Flags  # profiles × days × (names + 1)
    may_fill: Flags  # profiles × days × names × roles
    optional: Flags  # profiles
    peer_groups: Numbers  # people × peer groups × (part, step, price, cap); a negative part is not a member
    peer_goals: Integers  # the entry that each balanced peer group charges; or _QUOTA or _IGNORED
    quotas: Numbers  # peer groups × (most, the largest amount of a shift)
    hard: int  # the entry of the hard breaches
    cyclic: bool


class _Packer:
    def __init__(self, model: Model) -> None:
        self.model = model
        self.hard = len(model.goals)
        self.kinds: list[tuple[int, ...]] = []
        self.limits: list[tuple[float, ...]] = []
        self.tables: list[Numbers] = [np.zeros(1)]
        self.table_size = 1
        self.placed: dict[int, tuple[int, int]] = {}
        self.offsets: dict[tuple[int, ...], int] = {}
        self.day_lists: list[int] = []
        self.peer_groups = {peer_group: index for index, peer_group in enumerate(model.peer_groups)}
        self.every_day = self.days(tuple(range(model.days)))

    def table(self, array: NDArray[Any]) -> tuple[int, int]:
        """Offset and stride of an array. Broadcast rows are stored once, and so are shared arrays."""
        if id(array) not in self.placed:  # the model keeps every array alive
            repeated = array.ndim > 1 and array.strides[0] == 0
            self.placed[id(array)] = self.table_size, 0 if repeated else math.prod(array.shape[1:])
            self.tables.append(np.array(array[:1] if repeated else array, dtype=np.float64).ravel())
            self.table_size += self.tables[-1].size
        return self.placed[id(array)]

    def days(self, days: tuple[int, ...]) -> tuple[int, int]:
        if days not in self.offsets:
            self.offsets[days] = len(self.day_lists)
            self.day_lists += days
        return self.offsets[days], self.offsets[days] + len(days)

    def groups(self, groups: tuple[tuple[int, ...], ...]) -> tuple[int, int]:
        return self.days(tuple(day for group in groups for day in (*group, -1)))

    def entry(self, price: Price | None) -> tuple[int, float]:
        if price is None:
            return self.hard, 1.0
        return (
            (self.model.goals.index(price.goal), price.amount) if price.goal in self.model.goals else (0, 0.0)
        )

    def put(
        self,
        kind: int,
        entry: tuple[int, float],
        table: tuple[int, int] = (0, 0),
        days: tuple[int, int] = (0, 0),
        extra: int = 0,
        least: float | None = None,
        most: float | None = None,
        constant: float = 0.0,
    ) -> None:
        if entry[1]:
            self.kinds.append((kind, entry[0], *table, *days, extra))
            limits = (-math.inf if least is None else least, math.inf if most is None else most)
            self.limits.append((*limits, entry[1], constant))

    def add(self, profile: Profile) -> None:
        for form in profile.forms:
            match form:
                case Charge() if form.goal in self.model.goals:
                    entry = self.entry(Price(form.goal, 1.0))
                    self.put(SUM, entry, self.table(form.amounts), self.every_day, constant=form.constant)
                case Total():
                    # Hard breaches are counted in shifts, so that a search can weigh them against each other.
                    largest = 1 if form.price else max(1, int(np.abs(form.amounts).max(initial=0)))
                    entry = self.entry(form.price) if form.price else (self.hard, 1 / largest)
                    table, days = self.table(form.amounts), self.days(form.days)
                    self.put(TOTAL, entry, table, days, 0, form.least, form.most)
                case Succession():
                    self.put(SUCCESSION, self.entry(form.price), self.table(form.forbidden), extra=form.gap)
                case Run():
                    entry, table = self.entry(form.price), self.table(form.members)
                    self.put(_RUN, entry, table, (0, 0), form.open_start, form.least, form.most, form.carried)
                case Spells():
                    self.put(_SPELLS, self.entry(form.price), days=self.groups(form.groups), most=form.most)
                case Windows():
                    table, days = self.table(form.cells), self.days(_days_of_windows(form))
                    self.put(_WINDOWS, self.entry(form.price), table, days, least=form.least)
                case OneOf():
                    self.put(_ONE_OF, self.entry(None), self.table(form.choices), extra=len(form.choices))
                case Quota() | Balance():
                    entry = (self.hard + 1 + self.peer_groups[form.peers], 1.0)
                    self.put(SUM, entry, self.table(form.amounts), self.every_day)
                    if isinstance(form, Balance) and form.groups:
                        self.put(_COUNT_SPELLS, entry, days=self.groups(form.groups))


def _days_of_windows(form: Windows) -> tuple[int, ...]:
    """Each window's days, and then -1."""
    days = np.nonzero(np.column_stack([form.cells.any(axis=2), np.ones(len(form.cells))]))[1]
    return tuple(np.where(days == form.cells.shape[1], -1, days).tolist())


def pack(model: Model) -> Packed:
    packer, first_form = _Packer(model), [0]
    profiles = [model.profiles[members[0]] for members in model.groups]
    profile_of = np.zeros(len(model.profiles), dtype=np.int64)
    for index, (members, profile) in enumerate(zip(model.groups, profiles, strict=True)):
        profile_of[list(members)] = index
        packer.add(profile)
        first_form.append(len(packer.kinds))
    peer_groups = np.full((len(model.profiles), len(packer.peer_groups), 4), -1.0)
    peer_goals = np.full(len(packer.peer_groups), _QUOTA)
    for person, profile in enumerate(model.profiles):
        for form in profile.of(Balance):
            goal, price = packer.entry(form.price) if form.price else (0, 0.0)
            peer_goals[packer.peer_groups[form.peers]] = goal
            cap = math.inf if form.cap is None else form.cap
            peer_groups[person, packer.peer_groups[form.peers]] = (form.share, form.step, price, cap)
    quotas = np.full((len(packer.peer_groups), 2), 1e-3)
    for quota in (form for profile in profiles for form in profile.of(Quota)):
        peer_group = packer.peer_groups[quota.peers]
        quotas[peer_group] = quota.most, np.abs(quota.amounts).max(initial=quotas[peer_group, 1])
    shares = peer_groups[:, :, 0]
    shares[:] = np.where(shares < 0, -1.0, shares / np.maximum(np.maximum(shares, 0).sum(axis=0), 1e-12))
    allowed = [np.column_stack([profile.allowed, ~profile.must_work]) for profile in profiles]
    return Packed(
        np.array(first_form),
        np.array(packer.kinds, dtype=np.int64).reshape(-1, 7),
        np.array(packer.limits, dtype=np.float64).reshape(-1, 4),
        np.concatenate(packer.tables),
        np.array(packer.day_lists, dtype=np.int64),
        profile_of,
        np.array(allowed, dtype=np.bool_).reshape(len(profiles), model.days, model.names + 1),
        np.array([each.may_fill for each in profiles], np.bool_).reshape(
            len(profiles), *model.capacity.shape
        ),
        np.array([profile.optional for profile in profiles], dtype=np.bool_),
        peer_groups,
        peer_goals,
        quotas,
        packer.hard,
        model.problem.calendar.cyclic,
    )


def narrowed(packed: Packed, counts: Flags) -> Packed:
    """Without the forms that only add to goals which do not count."""
    has_cap = (packed.peer_groups[:, :, 3] >= 0) & (packed.peer_groups[:, :, 3] < math.inf)
    binds = (packed.peer_goals == _QUOTA) | counts[packed.peer_goals] | has_cap.any(axis=0)
    kept = np.concatenate([counts, [True], binds])[packed.kinds[:, 1]]
    return packed._replace(
        first_form=np.append(0, kept.cumsum())[packed.first_form],
        kinds=packed.kinds[kept],
        limits=packed.limits[kept],
        peer_goals=np.where(binds, packed.peer_goals, _IGNORED),
    )


@inlined
def _run_breach(
    line: Integers, members: Numbers, least: float, most: float, carried: int, is_open: bool, cyclic: bool
) -> float:
    days, first, breach = len(line), 0, 0.0
    if cyclic:
        while first < days and members[line[first]]:
            first += 1
        if first == days:
            return float(days) if most < math.inf else 0.0
        first, carried, is_open = first + 1, 0, False
    length = carried
    for day in range(first, first + days):
        if members[line[day if day < days else day - days]]:
            length += 1
            if length > most:
                breach += 1
        else:
            if 0 < length < least and not is_open:
                breach += least - length
            length, is_open = 0, False
    return breach


@inlined
def pattern_breach(
    kind: Integers,
    limits: Numbers,
    tables: Numbers,
    day_lists: Integers,
    line: Integers,
    names: int,
    cyclic: bool,
) -> float:
    """The breach of a form that is no sum over days or pairs of days. `kind` and `limits` are its rows."""
    offset, stride, first, last, extra = kind[2], kind[3], kind[4], kind[5], kind[6]
    least, most, amount, touched = limits[0], limits[1], 0.0, False
    if kind[0] == _RUN:
        members = tables[offset : offset + names + 1]
        return _run_breach(line, members, least, most, int(limits[3]), extra > 0, cyclic)
    if kind[0] == _WINDOWS:
        amount, window = least, offset
        for index in range(first, last):
            day = day_lists[index]
            if day < 0:
                amount, window, touched = amount - (not touched), window + stride, False
                if amount <= 0:
                    break
            elif line[day] != OFF and tables[window + day * names + line[day]]:
                touched = True
        return float(amount)
    if kind[0] == _ONE_OF:
        amount = len(line)
        for choice in range(extra):
            outside = 0.0
            for name in line:
                if name != OFF:
                    outside += 1 - tables[offset + choice * stride + name]
            amount = min(amount, outside)
        return amount
    for index in range(first, last):
        if day_lists[index] < 0:
            amount, touched = amount + touched, False
        elif line[day_lists[index]] != OFF:
            touched = True
    return float(max(0.0, amount - most)) if kind[0] == _SPELLS else amount


@inlined
def is_barred(packed: Packed, profile: int, day: int, name: int, role: int) -> bool:
    return not packed.allowed[profile, day, name] or (
        name != OFF and not packed.may_fill[profile, day, name, role]
    )


@kernel
def score_line(
    packed: Packed, person: int, line: Integers, roles: Integers, score: Numbers, amounts: Numbers
) -> None:
    """Fills in `score`, and the `amounts` of the person's forms: a total's sum, and any other's breach."""
    profile, days, names = packed.profile_of[person], len(line), packed.may_fill.shape[2]
    kinds, limits, tables, day_lists = packed.kinds, packed.limits, packed.tables, packed.day_lists
    for entry in range(len(score)):
        score[entry] = 0.0
    worked, barred = 0, 0
    for day in range(days):
        worked += line[day] != OFF
        barred += is_barred(packed, profile, day, line[day], roles[day])
    if worked == 0 and packed.optional[profile]:
        return
    score[packed.hard] = barred
    for form in range(packed.first_form[profile], packed.first_form[profile + 1]):
        kind, offset, stride, amount = kinds[form, 0], kinds[form, 2], kinds[form, 3], 0.0
        if kind <= TOTAL:
            for index, day in enumerate(day_lists[kinds[form, 4] : kinds[form, 5]]):
                if line[day] != OFF:
                    amount += tables[offset + index * stride + line[day]]
        elif kind == SUCCESSION:
            for day in range(days):
                one, other = line[day], line[(day + kinds[form, 6]) % days]
                if one != OFF and other != OFF:
                    amount += tables[offset + day * stride + one * names + other]
        else:
            amount = pattern_breach(kinds[form], limits[form], tables, day_lists, line, names, packed.cyclic)
        amounts[form - packed.first_form[profile]] = amount
        if kind == SUM:
            amount += limits[form, 3]
        elif kind == TOTAL:
            amount = max(0.0, limits[form, 0] - amount) + max(0.0, amount - limits[form, 1])
        if abs(amount) > _TOLERANCE:
            score[kinds[form, 1]] += amount * limits[form, 2]


@inlined
def add_peer_breaches(packed: Packed, scores: Numbers, people: Integers, totals: Numbers) -> None:
    """Adds what quotas and balances charge, given the score of everyone who has one."""
    peer_groups, hard = packed.peer_groups, packed.hard
    for peer_group in range(len(packed.peer_goals)):
        if packed.peer_goals[peer_group] == _IGNORED:
            continue
        entry, load = hard + 1 + peer_group, 0.0
        for person in people:
            load += scores[person, entry]
        if packed.peer_goals[peer_group] == _QUOTA:
            excess = load - packed.quotas[peer_group, 0]
            totals[hard] += excess / packed.quotas[peer_group, 1] if excess > 1e-4 else 0.0
            continue
        for person in people:
            if peer_groups[person, peer_group, 0] >= 0:
                distance = abs(scores[person, entry] - peer_groups[person, peer_group, 0] * load)
                breach = distance + max(0.0, distance - peer_groups[person, peer_group, 1])
                totals[packed.peer_goals[peer_group]] += breach * peer_groups[person, peer_group, 2]
                if distance > peer_groups[person, peer_group, 3] + 1e-6:
                    totals[hard] += distance - peer_groups[person, peer_group, 3]


@kernel
def _add_peer_breaches(packed: Packed, scores: Numbers, people: Integers, totals: Numbers) -> None:
    add_peer_breaches(packed, scores, people, totals)


def scores_and_amounts(packed: Packed, lines: Lines) -> tuple[Numbers, Numbers]:
    """What `score_line` gives, with a row for each person."""
    scores = np.zeros((len(lines.shifts), packed.hard + 1 + len(packed.peer_goals)))
    amounts = np.zeros((len(scores), np.diff(packed.first_form).max(initial=0)))
    for person, score in enumerate(scores):
        score_line(packed, person, lines.shifts[person], lines.roles[person], score, amounts[person])
    return scores, amounts


def person_scores(packed: Packed, lines: Lines) -> Numbers:
    return scores_and_amounts(packed, lines)[0]


def team_score(packed: Packed, lines: Lines) -> Numbers:
    """The value of each goal, cover aside, and last the size of the hard breaches."""
    scores = person_scores(packed, lines)
    totals: Numbers = scores[:, : packed.hard + 1].sum(axis=0)
    _add_peer_breaches(packed, scores, np.arange(len(scores)), totals)
    return totals
