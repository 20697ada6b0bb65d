"""How tonight's roster differs from the posted one, and why. Each cause is found by undoing the change."""

from collections import defaultdict
from collections.abc import Collection, Mapping
from dataclasses import dataclass
from functools import cache

from solvers.checker import Report, check
from solvers.departments.break_times import place_breaks
from solvers.departments.replanning import PersonDay, Posting, cause_of
from solvers.problem import COST, SHORTAGE, Assignment, Problem, Roster

_NOISE = 1e-6


@dataclass(frozen=True, slots=True)
class Change:
    person: str
    day: int
    old_shift: str | None
    new_shift: str | None
    cause: str


def changes_from(
    posting: Posting, problem: Problem, roster: Roster, report: Report, paced: frozenset[PersonDay]
) -> list[Change]:
    """`paced` are the days that were moved to keep the rest of the last week coverable."""
    tonight = {(one.person, one.shift.day): one for one in roster}
    moved = {}
    for key, row in sorted(posting.days.items(), key=lambda entry: entry[0][::-1]):
        old, new = row.name if row else None, tonight[key].shift.name if key in tonight else None
        if old != new:
            moved[key] = old, new
    causes = {key: "leaves enough people for the rest of the last week" for key in moved if key in paced}
    causes |= _forced_causes(posting, tonight, moved)
    chosen = [key for key in moved if key not in causes]

    @cache
    def undone(keys: tuple[PersonDay, ...]) -> Report:
        return _undo(posting, problem, roster, report, keys)

    for person, day in chosen:
        trial = undone(tuple(key for key in chosen if key[1] == day))
        if cause := _gain(problem, trial, report):
            causes[person, day] = cause
        elif cause := _gain(problem, undone(tuple(chosen)), report):
            causes[person, day] = f"{cause}, taken with the changes on other days"
        else:
            causes[person, day] = _knock_on(person, trial)
    return [Change(*key, *shifts, causes[key]) for key, shifts in moved.items()]


def _forced_causes(
    posting: Posting,
    tonight: Mapping[PersonDay, Assignment],
    moved: Mapping[PersonDay, tuple[str | None, str | None]],
) -> dict[PersonDay, str]:
    """The days that could not stand, and for each a colleague who fills in or makes way."""
    causes = {key: posting.forced[key] for key in moved if key in posting.forced}
    others = defaultdict(list)
    for key in moved:
        if key not in causes:
            others[key[1]].append(key)
    for (person, day), cause in list(causes.items()):
        row, (old, new) = posting.days[person, day], moved[person, day]
        filling = [key for key in others[day] if row and key in tonight and tonight[key].role == row.role]
        yielding = [key for key in others[day] if cause == cause_of("pin") and new and moved[key][0] == new]
        for colleagues, verb in ((filling, "covers for"), (yielding, "makes way for")):
            free = [key for key in colleagues if key not in causes]
            if free:
                nearest = min(free, key=lambda key: (moved[key][1] != old, moved[key][0] is not None))
                causes[nearest] = f"{verb} {person} ({cause})"
    return causes


def _undo(
    posting: Posting, problem: Problem, roster: Roster, report: Report, keys: Collection[PersonDay]
) -> Report:
    undone = (
        *(one for one in roster if (one.person, one.shift.day) not in keys),
        *(one for one in posting.roster if (one.person, one.shift.day) in keys),
    )
    trial = check(problem, undone)
    if _is_worse(trial, report, SHORTAGE):  # perhaps only because the breaks no longer fit together
        return check(problem, place_breaks(problem, undone))
    return trial


def _gain(problem: Problem, trial: Report, report: Report) -> str | None:
    """What the undone changes were for. None if they gain nothing, or cannot lawfully be undone alone."""
    if _is_worse(trial, report, SHORTAGE):
        return "the posted shifts would leave demand uncovered"
    if not trial.lawful:
        return None
    if _is_worse(trial, report, COST):
        return "lower cost"
    worse = (goal for stage in problem.goals for goal in stage if _is_worse(trial, report, goal))
    return next((f"better on {goal}" for goal in worse), None)


def _knock_on(person: str, trial: Report) -> str:
    broken = {violation.person: violation.rule for violation in trial.hard_violations}
    if person in broken:
        return f"keeps {broken[person]}, given the person's other days"
    if colleagues := sorted(filter(None, broken)):
        return f"makes up for the change to {colleagues[0]}"
    return "part of a set of changes that is better as a whole"


def _is_worse(trial: Report, report: Report, goal: str) -> bool:
    return trial.goals.get(goal, 0.0) > report.goals.get(goal, 0.0) + _NOISE
