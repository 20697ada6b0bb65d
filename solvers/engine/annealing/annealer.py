"""Simulated annealing on whole lines. It turns a relaxation's counts into a lawful roster, and polishes it.

The hard rules and the earlier stages are penalties whose prices rise while they are broken, so that the
search can cross from one lawful roster to another. What it returns is the best by the goals in order.
"""

import math
import time
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from solvers.engine.annealing.on_duty import OnDuty, nobody_on_duty, place, recount
from solvers.engine.annealing.rescoring import Scored, scored, settle_line, try_line
from solvers.engine.compiled import inlined, kernel
from solvers.engine.mip.cover import BreakKey
from solvers.engine.model import Lines, Model
from solvers.engine.scoring import Packed, add_peer_breaches, is_barred, narrowed
from solvers.engine.tuning import COOLING, LEAST_MOVES, MOVES_PER_DAY_WORKED, Annealing
from solvers.rules.forms import OFF, Flags, Integers, Numbers

Breaks = dict[BreakKey, Integers]
Values = Sequence[float]  # one for each of the first stages

_SAME = 1e-6
_BATCH = 20_000  # moves between looks at the clock
_SAMPLE = 1000  # moves that are measured to learn the size of a change
_STUCK = 10  # times its first price, at which a penalty has shown that it cannot mend its breach
_HOME_PARTNERS = 3  # moves with a colleague at home, for each with anybody
_REVIEW = 200  # moves between changes of the penalties


class _Walk(NamedTuple):
    work: Integers  # people × (name, role, the start of each break) × days
    best_work: Integers
    known: Scored
    people: Integers  # those who may be changed
    partners: Integers  # for each person, a row of those with whom a move may be made
    profile_of: Integers
    edits: Integers  # (person, day, then the work to put there); after a move, the work that was there
    totals: Numbers  # the scores added up; the same after a move; and that with cover and peer groups
    weights: Numbers  # levels × (goals and hard breaches); the first level is the hard rules
    levels: Numbers  # rows _NOW to _FLOOR × levels
    chance: Integers


_NOW, _NEW, _BEST, _TARGET, _PRICE, _LOG_CHANGE, _SAMPLES, _FLOOR = range(8)


class Annealer:
    def __init__(self, model: Model, packed: Packed, seed: int) -> None:
        self.model, self.packed, self.empty = model, packed, nobody_on_duty(model)
        self.was_hurried = False
        self.floors: Values = ()
        self.chance = np.array([seed % 2**31 * 2 + 1])

    def improve(
        self, lines: Lines, breaks: Breaks, targets: Values, floors: Values, run: Annealing, deadline: float
    ) -> tuple[Lines, Breaks]:
        """Lowers the last stage that has a target until it gets there, holding earlier ones to theirs.

        A value below its entry in `floors` is no gain in that stage.
        """
        model, self.floors = self.model, floors
        packed = narrowed(self.packed, abs(model.stage_weights[: len(targets)]).sum(axis=0) > 0)
        people = np.array(model.in_play(lines, spares=int(run.exchanges < 1)), dtype=np.int64)
        if not len(people) or not model.names:
            return lines, breaks
        is_open = packed.allowed.sum(axis=2)[packed.profile_of[people]] > 1
        moves = LEAST_MOVES + MOVES_PER_DAY_WORKED * int((lines.shifts != OFF).sum())
        moves = int(run.effort * moves * is_open.mean())
        walk, on_duty = self._begin(packed, lines, breaks, people, targets)
        sizes = np.exp(walk.levels[_LOG_CHANGE] / np.maximum(walk.levels[_SAMPLES], 1))
        step = float(sizes[-1])
        prices = 2 * step / sizes
        walk.levels[_PRICE], walk.levels[_SAMPLES] = prices, -1
        began, done = time.monotonic(), 0
        while done < moves:
            temperature, cooling = run.heat * step * COOLING ** (done / moves), COOLING ** (1 / moves)
            if _walk(
                packed,
                on_duty,
                walk,
                min(_BATCH, moves - done),
                temperature,
                cooling,
                run.exchanges,
                run.crosses,
            ):
                break
            now, best, target, price = walk.levels[[_NOW, _BEST, _TARGET, _PRICE], :-1]
            if ((now > target + _SAME) & (price > _STUCK * prices[:-1])).any() and (
                best <= target + _SAME
            ).all():
                # No price brings it back to what the earlier stages must keep, so it returns to its best.
                walk, on_duty = self._begin(packed, *self._roster(walk.best_work), people, targets)
                prices = 2 * prices
                walk.levels[_PRICE], walk.levels[_SAMPLES] = prices, -1
            # Short of time it cools faster, as a walk that stops while hot has found nothing.
            hurried = int(moves * min(1.0, (time.monotonic() - began) / max(deadline - began, 1e-3)))
            self.was_hurried |= hurried > done + _BATCH
            done = max(done + _BATCH, hurried)
        return self._roster(walk.best_work)

    def _begin(
        self, packed: Packed, lines: Lines, breaks: Breaks, people: Integers, targets: Values
    ) -> tuple[_Walk, OnDuty]:
        """A walk that stands at this roster, and has measured some moves from it."""
        changing = ("spare", "short", "needs", "stale", "queue", "totals")
        on_duty = self.empty._replace(**{name: getattr(self.empty, name).copy() for name in changing})
        walk = self._new_walk(packed, lines, breaks, people, targets)
        _walk(packed, on_duty, walk, _SAMPLE, 0.0, 1.0, 0.0, False)
        return walk, on_duty

    def _new_walk(
        self, packed: Packed, lines: Lines, breaks: Breaks, people: Integers, targets: Values
    ) -> _Walk:
        """A walk with everyone off, whose edits hold the roster."""
        on_duty, days = self.empty, self.model.days
        fields = 2 + int((on_duty.spans[..., 3] - on_duty.spans[..., 2]).max(initial=0))
        work = np.zeros((len(lines.shifts), fields, days), dtype=np.int64)
        work[:, 0], work[:, 1] = lines.shifts, lines.roles * (lines.shifts != OFF)
        waiting = {key: np.repeat(np.arange(len(each)), each).tolist() for key, each in breaks.items()}
        for person, day, name, role, index, first, end in self._each_break(work):
            places, starts = waiting.get((day, name, role, index)), on_duty.starts[first:end, 2].tolist()
            work[person, 2 + index, day] = first + (starts.index(places.pop()) if places else 0)
        who, when = np.divmod(np.arange(len(people) * days), days)
        edits = np.column_stack([people[who], when, work[people[who], :, when]])
        work[:, 0] = OFF
        known = scored(packed, lines)
        weights = np.zeros((len(targets) + 1, packed.hard + 1))
        weights[0, -1], weights[1:, :-1] = 1.0, self.model.stage_weights[: len(targets)]
        levels = np.zeros((_FLOOR + 1, len(weights)))
        levels[_FLOOR] = [0.0, *self.floors, *[-math.inf] * len(targets)][: len(weights)]
        levels[_TARGET], levels[_BEST], levels[_NOW] = [0.0, *targets], math.inf, math.inf
        totals = np.tile(known.scores[:, : packed.hard + 1].sum(axis=0), (3, 1))
        roster = work, work.copy(), known, people, self._partners(people), packed.profile_of
        return _Walk(*roster, np.ascontiguousarray(edits), totals, weights, levels, self.chance)

    def _partners(self, people: Integers) -> Integers:
        """In a pool mostly those of the same place, as few can work the shifts of any other."""
        venues = [person.home for person in self.model.problem.people]
        homes = np.array([venues.index(venue) for venue in venues])
        more = _HOME_PARTNERS * len(people) * (len(set(homes[people])) > 1)
        rows = {
            home: np.append(people, np.resize(people[homes[people] == home], more))
            for home in set(homes[people])
        }
        return np.array([rows.get(home, rows[homes[people[0]]]) for home in homes])

    def _each_break(self, work: Integers) -> list[tuple[int, ...]]:
        people, days = np.nonzero(work[:, 0] != OFF)
        names, roles = work[people, 0, days], work[people, 1, days]
        cells = np.column_stack([people, days, names, roles, self.empty.spans[days, names, roles, 2:]])
        breaks = self.empty.breaks.tolist()
        return [
            (*at, each - first, *breaks[each])
            for *at, first, end in cells.tolist()
            for each in range(first, end)
        ]

    def _roster(self, work: Integers) -> tuple[Lines, Breaks]:
        breaks: Breaks = {}
        for person, day, name, role, index, _, _ in self._each_break(work):
            starts = self.model.grid.shifts[day, name].breaks[index].starts
            taken = breaks.setdefault((day, name, role, index), np.zeros(len(starts), dtype=np.int64))
            taken[self.empty.starts[work[person, 2 + index, day], 2]] += 1
        return Lines(work[:, 0].copy(), work[:, 1].copy()), breaks


@inlined
def _draw(chance: Integers) -> float:
    """A number in [0, 1), by a linear congruential generator."""
    chance[0] = chance[0] * 6364136223846793005 + 1442695040888963407
    return float(((chance[0] >> 33) & 0x7FFFFFFF) / 2**31)


@inlined
def _any_of(people: Integers, chance: Integers) -> int:
    return int(people[int(_draw(chance) * len(people))])


@inlined
def _propose_exchange(work: Integers, edits: Integers, chance: Integers, one: int, other: int) -> int:
    """Two people exchange some days. Returns the number of edits.

    Mostly it is a run of days, which goes on until both have as many shifts as before. Otherwise it is a run
    of any length, or two days near each other.
    """
    days, style, count = work.shape[2], _draw(chance), 0
    day = int(_draw(chance) * days)
    near = (day + days * 6 + int(_draw(chance) * 11) - 5) % days
    is_even, is_pair, lead = style < 0.6, style > 0.8 and near != day, 0
    length = 2 if is_pair else 1 + int(_draw(chance) ** 2 * (days if style < 0.05 or style > 0.77 else 7))
    for step in range(days):
        if step >= length and not (is_even and (lead or not count)):
            break
        at = near if is_pair and step else day + step - days * (day + step >= days)
        if work[one, 0, at] != work[other, 0, at] or work[one, 1, at] != work[other, 1, at]:
            lead += (work[one, 0, at] == OFF) - (work[other, 0, at] == OFF)
            edits[count, 0], edits[count + 1, 0], edits[count, 1], edits[count + 1, 1] = one, other, at, at
            for field in range(work.shape[1]):
                edits[count, 2 + field] = work[other, field, at]
                edits[count + 1, 2 + field] = work[one, field, at]
            count += 2
    return count


@inlined
def _propose_change(
    walk: _Walk, may_fill: Flags, spans: Integers, breaks: Integers, one: int, other: int
) -> int:
    """One person swaps two of their days, or one or two people take other shifts on a day."""
    work, edits, chance, days, names = walk.work, walk.edits, walk.chance, walk.work.shape[2], spans.shape[1]
    style, day = _draw(chance), int(_draw(chance) * days)
    near = (day + days * 6 + int(_draw(chance) * 11) - 5) % days
    swaps = style < 0.25 and near != day
    count = 2 if swaps or (style > 0.6 and one != other) else 1
    for edit in range(count):
        person, at = (one, near if edit else day) if swaps else (other if edit else one, day)
        if swaps:
            name = work[one, 0, day if edit else near]
        elif work.shape[1] > 2 and _draw(chance) < 0.15:
            name = work[person, 0, day]  # the same shift, with its breaks elsewhere
        elif _draw(chance) < 0.67:
            # Mostly what somebody does that day, as most shifts on offer are of no use on it.
            name = work[_any_of(walk.partners[one], chance), 0, day]
        else:
            name = int(_draw(chance) * (names + 1)) - 1
        role = int(_draw(chance) * spans.shape[2]) * (name != OFF)
        for _ in range(spans.shape[2]):
            if name != OFF and not may_fill[walk.profile_of[person], at, name, role]:
                role = (role + 1) % spans.shape[2]
        edits[edit, 0], edits[edit, 1], edits[edit, 2], edits[edit, 3] = person, at, name, role
        first = spans[at, name, role, 2]
        for pause in range(first, spans[at, name, role, 3]):
            starts = breaks[pause, 1] - breaks[pause, 0]
            edits[edit, 4 + pause - first] = breaks[pause, 0] + int(_draw(chance) * starts)
    return count


@inlined
def _is_any_barred(packed: Packed, edits: Integers, count: int) -> bool:
    barred = False
    for edit in range(count):
        barred |= is_barred(
            packed, packed.profile_of[edits[edit, 0]], edits[edit, 1], edits[edit, 2], edits[edit, 3]
        )
    return barred


@inlined
def _trade(work: Integers, edits: Integers, count: int) -> None:
    """Trades the edits with the work in place. Doing so twice undoes it."""
    for edit in range(count):
        person, day = edits[edit, 0], edits[edit, 1]
        for field in range(work.shape[1]):
            work[person, field, day], edits[edit, 2 + field] = (
                edits[edit, 2 + field],
                work[person, field, day],
            )


@inlined
def _restaff(on_duty: OnDuty, work: Integers, edits: Integers, count: int) -> None:
    """Takes the work in the edits off the cover, and puts on the work that is now in its place."""
    for step in range(2 * count):
        edit = edits[step // 2]
        place(on_duty, edit[1], work[edit[0], :, edit[1]] if step % 2 else edit[2:], step % 2 * 2 - 1)


@inlined
def _weigh(levels: Numbers, weights: Numbers, totals: Numbers) -> float:
    """Sets the new value of each level, and returns the rise in the last one and in the penalties."""
    rise = 0.0
    for level in range(len(weights)):
        value = 0.0
        for entry in range(len(totals)):
            value += weights[level, entry] * totals[entry]
        value = max(value, levels[_FLOOR, level])
        levels[_NEW, level], target = value, levels[_TARGET, level]
        if level < len(weights) - 1:
            rise += levels[_PRICE, level] * (max(value, target) - max(levels[_NOW, level], target))
        else:
            rise += value - levels[_NOW, level]
        change = abs(value - levels[_NOW, level])
        if levels[_SAMPLES, level] >= 0 and _SAME < change < math.inf:
            levels[_LOG_CHANGE, level] += math.log(change)
            levels[_SAMPLES, level] += 1
    return rise


@inlined
def _accept(levels: Numbers, work: Integers, best_work: Integers, people: Integers) -> None:
    better, decided = False, False
    for level in range(levels.shape[1]):
        levels[_NOW, level] = levels[_NEW, level]
        if not decided and abs(levels[_NEW, level] - levels[_BEST, level]) > _SAME:
            better, decided = levels[_NEW, level] < levels[_BEST, level], True
    if better:
        for level in range(levels.shape[1]):
            levels[_BEST, level] = levels[_NEW, level]
        for person in people:
            for field in range(work.shape[1]):
                for day in range(work.shape[2]):
                    best_work[person, field, day] = work[person, field, day]


@inlined
def _review(levels: Numbers) -> bool:
    """Raises the price of each level off its target and lowers the rest. True if the best meets all."""
    reached = True
    for level in range(levels.shape[1]):
        target = levels[_TARGET, level] + _SAME
        reached = reached and levels[_BEST, level] <= target
        price = levels[_PRICE, level] * (1.03 if levels[_NOW, level] > target else 0.94)
        levels[_PRICE, level] = min(max(price, 1e-9), 1e12)
    return reached


@kernel
def _walk(
    packed: Packed,
    on_duty: OnDuty,
    walk: _Walk,
    moves: int,
    temperature: float,
    cooling: float,
    exchanges: float,
    crosses: bool,
) -> bool:
    """True once every level is at its target.

    With no temperature it sets the walk up: its first move places the roster, and the rest are only measured.
    `exchanges` and `crosses` are those of `tuning.Annealing`.
    """
    work, edits, known, people, chance = walk.work, walk.edits, walk.known, walk.people, walk.chance
    totals, trial, whole, hard = walk.totals[0], walk.totals[1], walk.totals[2], packed.hard
    for move in range(moves):
        temperature *= cooling
        if temperature and move % _REVIEW == 0 and _review(walk.levels):
            return True
        one = _any_of(people, chance)
        other = _any_of(walk.partners[one], chance)
        placing, exchange = move == 0 and not temperature, temperature > 0 and _draw(chance) < exchanges
        if placing:
            count = len(edits)
        elif exchange:
            count = _propose_exchange(work, edits, chance, one, other) if one != other else 0
        else:
            count = _propose_change(walk, packed.may_fill, on_duty.spans, on_duty.breaks, one, other)
        stays_lawful = totals[hard] < _SAME and not crosses
        if count == 0 or (stays_lawful and not placing and _is_any_barred(packed, edits, count)):
            continue
        for entry in range(hard + 1):
            trial[entry] = totals[entry]
        _trade(work, edits, count)
        tried, keep = 0, True
        while keep and not placing and tried < 1 + (edits[count - 1, 0] != one):
            person = other if tried else one
            try_line(packed, known, work, person, tried, stays_lawful)
            for entry in range(hard + 1):
                trial[entry] += known.scores[person, entry] - known.before[tried, entry]
            tried += 1
            # Rules may be traded against each other while some are broken, but not once all are kept.
            keep = trial[hard] < _SAME or not stays_lawful
        restaffed = False
        if keep:
            for entry in range(hard + 1):
                whole[entry] = trial[entry]
            add_peer_breaches(packed, known.scores, people, whole)
            allowed = -temperature * math.log(1 - _draw(chance)) if temperature else math.inf
            # Cover is slow to count, so it is counted only if the best cover could save the move.
            if not exchange and temperature:
                keep = _weigh(walk.levels, walk.weights, whole) <= allowed
            restaffed = keep and not exchange
        if keep:
            if restaffed:
                _restaff(on_duty, work, edits, count)
            recount(on_duty)
            whole[0], whole[1] = whole[0] + on_duty.totals[0], whole[1] + on_duty.totals[1]
            rise = _weigh(walk.levels, walk.weights, whole)
            keep = placing or (temperature > 0 and rise <= allowed)
        for slot in range(tried):
            settle_line(known, work, other if slot else one, slot, keep)
        if keep:
            for entry in range(hard + 1):
                totals[entry] = trial[entry]
            _accept(walk.levels, work, walk.best_work, people)
            continue
        _trade(work, edits, count)
        if restaffed:
            _restaff(on_duty, work, edits, count)
    return False
