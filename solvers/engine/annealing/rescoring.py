"""Scores a changed line from the days that changed, which is several times quicker than scoring it afresh."""

from typing import NamedTuple

import numpy as np

from solvers.engine.compiled import inlined
from solvers.engine.model import Lines
from solvers.engine.scoring import (
    SUCCESSION,
    SUM,
    TOTAL,
    Packed,
    is_barred,
    pattern_breach,
    score_line,
    scores_and_amounts,
)
from solvers.rules.forms import OFF, Integers, Numbers

unsigned = np.uint64  # an index that Numba need not test for being negative
_BROKEN = 1e-6


class Scored(NamedTuple):
    """Each person's last accepted line with its scores, and room to try new ones for two people."""

    lines: Integers  # people × (name, role) × days
    scores: Numbers  # people × entries
    amounts: Numbers  # people × their forms
    before: Numbers  # the scores of the two people, from before the trial
    tried: Numbers  # their amounts in the trial
    changed: Integers  # the days on which the line in trial has another shift
    # A term is one day of a form. They are sorted by profile, then hard before priced, then by day. One day
    # past the last holds the forms that are judged whole.
    first_term: Integers
    terms: Integers  # terms × (form, offset in the tables)


def scored(packed: Packed, lines: Lines) -> Scored:
    kinds, days = packed.kinds, lines.shifts.shape[1]
    is_sum, is_pair = kinds[:, 0] <= TOTAL, kinds[:, 0] == SUCCESSION
    lengths = np.where(is_sum, kinds[:, 5] - kinds[:, 4], np.where(is_pair, days, 1))
    form = np.repeat(np.arange(len(kinds)), lengths)
    index = np.arange(len(form)) - np.repeat(lengths.cumsum() - lengths, lengths)
    day = np.where(is_pair[form], index, days)
    day[is_sum[form]] = packed.day_lists[(kinds[form, 4] + index)[is_sum[form]]]
    profile = np.searchsorted(packed.first_form, form, side="right") - 1
    place = (2 * profile + (kinds[form, 1] != packed.hard)) * (days + 1) + day
    order = np.argsort(place, kind="stable")
    first_term = np.searchsorted(place[order], np.arange(2 * len(packed.optional) * (days + 1) + 1))
    terms = np.column_stack([form, kinds[form, 2] + index * kinds[form, 3]])[order]
    scores, amounts = scores_and_amounts(packed, lines)
    own = np.stack([lines.shifts, lines.roles * (lines.shifts != OFF)], axis=1)
    trial = scores[[0, 0]], np.zeros((2, amounts.shape[1])), np.zeros(days, dtype=np.int64)
    return Scored(own, scores, amounts, *trial, first_term, terms)


@inlined
def try_line(packed: Packed, known: Scored, work: Integers, person: int, slot: int, if_lawful: bool) -> None:
    """Scores the person's line in `work`, as trial number `slot`.

    With `if_lawful`, their last line broke no hard rule, and it stops at the first that this one breaks.
    """
    line, old, hard = work[person, 0], known.lines[person, 0], packed.hard
    profile, score, amounts = packed.profile_of[person], known.scores[person], known.tried[slot]
    for entry in range(len(score)):
        known.before[slot, entry] = score[entry]
    days, count, works, worked = len(line), 0, False, False
    for day in range(days):
        name, role, was, old_role = line[day], work[person, 1, day], old[day], known.lines[person, 1, day]
        works, worked = works | (name != OFF), worked | (was != OFF)
        if name != was or role != old_role:
            known.changed[count] = day
            count += name != was
            score[hard] += is_barred(packed, profile, day, name, role)
            score[hard] -= is_barred(packed, profile, day, was, old_role)
    if packed.optional[profile] and not (works and worked):  # no form binds a post with no shift
        score_line(packed, person, line, work[person, 1], score, amounts)
        return
    if if_lawful and score[hard] > _BROKEN:
        return
    for each in range(len(amounts)):
        amounts[each] = known.amounts[person, each]
    first_form, names = packed.first_form[profile], packed.may_fill.shape[2]
    for start in range(2 * profile * (days + 1), (2 * profile + 2) * (days + 1), days + 1):
        for day in known.changed[:count]:
            terms = known.terms[known.first_term[start + day] : known.first_term[start + day + 1]]
            _change_day(packed, terms, first_form, day, line, old, score, amounts)
        for term in range(known.first_term[start + days], known.first_term[start + days + 1] * (count > 0)):
            if if_lawful and score[hard] > _BROKEN:
                return
            form = known.terms[term, 0]
            kind, limits = packed.kinds[form], packed.limits[form]
            breach = pattern_breach(kind, limits, packed.tables, packed.day_lists, line, names, packed.cyclic)
            score[kind[1]] += (breach - amounts[form - first_form]) * limits[2]
            amounts[form - first_form] = breach
        if if_lawful and score[hard] > _BROKEN:
            return


@inlined
def _change_day(
    packed: Packed,
    terms: Integers,
    first_form: int,
    day: int,
    line: Integers,
    old: Integers,
    score: Numbers,
    amounts: Numbers,
) -> None:
    """Adds what one day of `line`, in place of that of `old`, does to the sums and pairs that hold it."""
    kinds, limits, tables, names = packed.kinds, packed.limits, packed.tables, packed.may_fill.shape[2]
    name, was, days = line[day], old[day], len(line)
    for term in range(len(terms)):
        form, at = unsigned(terms[term, 0]), terms[term, 1]
        if kinds[form, 0] == SUCCESSION:
            later, earlier = day + kinds[form, 6], day - kinds[form, 6]
            later = later if later < days else later % days
            earlier = earlier if earlier >= 0 else earlier % days
            rise = _pair(tables, at, names, name, line[unsigned(later)])
            rise -= _pair(tables, at, names, was, old[unsigned(later)])
            lead = line[unsigned(earlier)]
            if lead == old[unsigned(earlier)]:  # a pair of two changed days is counted from its first
                at += (earlier - day) * kinds[form, 3]
                rise += _pair(tables, at, names, lead, name) - _pair(tables, at, names, lead, was)
        else:
            # Multiplying is quicker than a branch that cannot be foreseen.
            rise = (name != OFF) * tables[unsigned(at + name)] - (was != OFF) * tables[unsigned(at + was)]
            if kinds[form, 0] != SUM:
                own, least, most = unsigned(terms[term, 0] - first_form), limits[form, 0], limits[form, 1]
                total, new = amounts[own], amounts[own] + rise
                amounts[own] = new
                rise = max(0.0, least - new) + max(0.0, new - most)
                rise -= max(0.0, least - total) + max(0.0, total - most)
        score[unsigned(kinds[form, 1])] += rise * limits[form, 2]


@inlined
def _pair(tables: Numbers, row: int, names: int, one: int, other: int) -> float:
    both = (one | other) != OFF
    return float(both * tables[unsigned(row + (one * names + other) * both)])


@inlined
def settle_line(known: Scored, work: Integers, person: int, slot: int, is_kept: bool) -> None:
    """Accepts the line that was tried, or else puts the person's scores back."""
    if not is_kept:
        for entry in range(known.scores.shape[1]):
            known.scores[person, entry] = known.before[slot, entry]
        return
    for form in range(known.amounts.shape[1]):
        known.amounts[person, form] = known.tried[slot, form]
    for field in range(2):
        for day in range(work.shape[2]):
            known.lines[person, field, day] = work[person, field, day]
