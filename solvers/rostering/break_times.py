"""Times for breaks: the best for cover where a roster gives none, and the posted ones where they can stay."""

from bisect import bisect_right
from collections import Counter, defaultdict
from collections.abc import Mapping, Sequence
from dataclasses import replace

import numpy as np

from solvers.checker.cover import cover_by_role
from solvers.engine.mip.cover import settle
from solvers.engine.model import Model
from solvers.engine.quiet_breaks import at_quiet_times
from solvers.model import Duty, Person, Problem, Role, Roster, Shift, Terms
from solvers.posting.differences import PersonDay
from solvers.rostering.reference_roster import Entry, is_same

_NOISE = 1e-6


def place_breaks(problem: Problem, roster: Roster) -> Roster:
    staggered = _staggered(roster)
    if not any(len(pause.starts) > 1 for one in roster for pause in one.shift.breaks):
        return staggered
    timed = replace(problem, shift_needs=())
    short = {role for role, cover in cover_by_role(timed, staggered).items() if cover.shortage > 1e-9}
    for role in sorted(short):
        staggered = _best_for_role(timed, staggered, role)
    return at_quiet_times(timed, staggered)


def _staggered(roster: Roster) -> Roster:
    """The roster with every break placed.

    People on one shift take their breaks in turn, from the middle of the window on.
    """
    turns = Counter[tuple[Role, Shift]]()
    placed = []
    for one in roster:
        turn = turns[one.role, one.shift]
        turns[one.role, one.shift] += 1
        starts = (
            pause.starts[(len(pause.starts) // 2 + turn) % len(pause.starts)] for pause in one.shift.breaks
        )
        placed.append(Duty(one.person, one.role, one.shift, tuple(starts)))
    return tuple(placed)


def _best_for_role(problem: Problem, roster: Roster, role: Role) -> Roster:
    """The roster, with one role's breaks placed where they cover best.

    The engine counts people by day and shift name, so each day's different shifts are numbered.
    """
    working: dict[int, dict[Shift, list[int]]] = defaultdict(lambda: defaultdict(list))
    for index, one in enumerate(roster):
        if one.role == role:
            working[one.shift.day][one.shift].append(index)
    numbered = {
        replace(shift, name=str(number), roles=None): indices
        for shifts in working.values()
        for number, (shift, indices) in enumerate(shifts.items())
    }
    movable = ((shift, pause) for shift in numbered for pause in shift.breaks if len(pause.starts) > 1)
    if all(problem.may_leave_post(role, *each) for each in movable):
        return roster
    model = Model(
        replace(
            problem,
            people=(Person("anyone", (Terms((role,)),)),),
            shifts=tuple(numbered),
            needs=tuple(need for need in problem.needs if need.role == role),
            work=tuple(job for job in problem.work if job.role == role),
        )
    )
    counts = np.zeros_like(model.capacity)
    for shift, indices in numbered.items():
        counts[shift.day, model.grid.index[shift.key], 0] = len(indices)
    taking = settle(model, counts).breaks
    placed = list(roster)
    for shift, indices in numbered.items():
        for number, pause in enumerate(shift.breaks):
            if (people := taking.get((shift.day, model.grid.index[shift.key], 0, number))) is None:
                continue
            for index, start in zip(indices, np.repeat(pause.starts, people).tolist(), strict=True):
                starts = placed[index].break_starts
                placed[index] = replace(
                    placed[index], break_starts=(*starts[:number], start, *starts[number + 1 :])
                )
    return tuple(placed)


def keep_break_times(problem: Problem, roster: Roster, posted: Mapping[PersonDay, Entry]) -> Roster:
    """Gives each unchanged shift its posted break times, but for those that would cost cover."""
    before = {}
    for index, one in enumerate(roster):
        entry = posted.get((one.person, one.shift.day))
        if (
            entry
            and (old := entry.duty)
            and is_same(old.shift, one.shift)
            and _fits(old.break_starts, one.shift)
        ):
            before[index] = old.break_starts
    if all(roster[index].break_starts == starts for index, starts in before.items()):
        return roster
    solved = _short_by_day(problem, roster)
    # The other breaks are placed around the posted ones.
    narrowed = tuple(_with_only(one, before[n]) if n in before else one for n, one in enumerate(roster))
    kept = [
        replace(one, break_starts=own.break_starts)
        for one, own in zip(roster, place_breaks(problem, narrowed), strict=True)
    ]
    if worse := {
        key for key, hours in _short_by_day(problem, tuple(kept)).items() if hours > solved[key] + _NOISE
    }:
        # A night's break may lie in the next day.
        again = [
            n for n, one in enumerate(roster) if worse & {(one.role, one.shift.day + late) for late in (0, 1)}
        ]
        for index in again:
            kept[index] = roster[index]
        for index in (n for n in again if n in before and roster[n].break_starts != before[n]):
            near = [
                n
                for n, one in enumerate(kept)
                if one.role == roster[index].role and abs(one.shift.day - roster[index].shift.day) < 2
            ]
            was = _shortage(problem, [kept[n] for n in near])
            kept[index] = replace(roster[index], break_starts=before[index])
            if _shortage(problem, [kept[n] for n in near]) > was + _NOISE:
                kept[index] = roster[index]
    return tuple(kept) if _shortage(problem, kept) <= sum(solved.values()) + _NOISE else roster


def _fits(starts: Sequence[int], shift: Shift) -> bool:
    return len(starts) == len(shift.breaks) and all(
        at in each.starts for at, each in zip(starts, shift.breaks, strict=True)
    )


def _with_only(duty: Duty, starts: Sequence[int]) -> Duty:
    breaks = tuple(replace(each, starts=(at,)) for each, at in zip(duty.shift.breaks, starts, strict=True))
    return replace(duty, shift=replace(duty.shift, breaks=breaks))


def _short_by_day(problem: Problem, roster: Roster) -> dict[tuple[Role, int], float]:
    hours = defaultdict[tuple[Role, int], float](float)
    for role, cover in cover_by_role(problem, roster).items():
        for gap in cover.gaps:
            hours[role, bisect_right(problem.calendar.midnights, gap.start) - 1] += gap.hours
        for each in cover.unrelieved_breaks(one for one in roster if one.role == role):
            hours[role, each.duty.shift.day] += each.hours
    return hours


def _shortage(problem: Problem, roster: Sequence[Duty]) -> float:
    return sum(_short_by_day(problem, tuple(roster)).values())
