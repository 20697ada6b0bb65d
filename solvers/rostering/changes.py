"""The changes that the proposal suggests to posted days, and why. Each cause is found by undoing one."""

from collections import defaultdict
from collections.abc import Collection, Mapping
from dataclasses import dataclass
from functools import cache

from schemas.settings.shifts import span_text
from solvers.checker.judge import check
from solvers.checker.report import Report
from solvers.model import HERE, Duty, PersonId, Problem, Roster, Shift, plain
from solvers.model.goals import COST, LATER_SHIFTS, LEAVE_WISHES, SHORTAGE, WISHES
from solvers.posting.differences import PersonDay, days_of, differing_days
from solvers.problems.neighbours import title_of
from solvers.rostering.break_times import place_breaks
from solvers.rostering.plan import NOISE
from solvers.rostering.reference_roster import on_offer
from solvers.rostering.replanning import Reference, cause_of
from solvers.rostering.shortage_spread import unevenness


@dataclass(frozen=True, slots=True)
class Change:
    person: str
    day: int
    old_shift: str | None
    new_shift: str | None
    cause: str


def changes_from(reference: Reference, problem: Problem, roster: Roster, report: Report) -> list[Change]:
    tonight = {(one.person, one.shift.day): one for one in roster}
    posted = {key: entry.whole or entry.duty for key, entry in reference.posted.items()}
    differing = differing_days(days_of(filter(None, posted.values())), days_of(roster))
    moved = {
        key: _names(posted[key], tonight.get(key))
        for key in sorted(differing, key=lambda key: key[::-1])
        if key in posted
    }
    causes = _forced_causes(reference, tonight, moved)
    chosen = [key for key in moved if key not in causes]

    @cache
    def undone(keys: tuple[PersonDay, ...]) -> Report:
        return _undo(reference, problem, roster, keys)

    for person, day in chosen:
        trial = undone(tuple(key for key in chosen if key[1] == day))
        if cause := _gain(problem, trial, report):
            causes[person, day] = cause
        elif cause := _gain(problem, undone(tuple(chosen)), report):
            causes[person, day] = f"{cause}, taken with the changes on other days"
        else:
            causes[person, day] = _knock_on(person, trial)
    return [Change(plain(who), day, *shifts, causes[who, day]) for (who, day), shifts in moved.items()]


def _names(old: Duty | None, new: Duty | None) -> tuple[str | None, str | None]:
    """What to call the old shift and the new.

    A shift elsewhere is shown with its place, and one that keeps its name but not its hours with times.
    """
    if any(duty and duty.shift.venue != HERE for duty in (old, new)):
        return title_of(old.shift) if old else None, title_of(new.shift) if new else None
    if not (old and new and old.shift.name == new.shift.name):
        return old.shift.name if old else None, new.shift.name if new else None
    if old.role != new.role:
        return f"{old.shift.name} as {plain(old.role)}", f"{new.shift.name} as {plain(new.role)}"
    return _with_times(old.shift), _with_times(new.shift)


def _with_times(shift: Shift) -> str:
    start = shift.local_start.hour * 60 + shift.local_start.minute if shift.local_start else shift.start
    return f"{shift.name} {span_text(start, start + shift.end - shift.start)}"


def _forced_causes(
    reference: Reference,
    tonight: Mapping[PersonDay, Duty],
    moved: Mapping[PersonDay, tuple[str | None, str | None]],
) -> dict[PersonDay, str]:
    """The days that could not stand, and for each a colleague who fills in or makes way."""
    causes = {key: reference.forced[key] for key in moved if key in reference.forced}
    others = defaultdict(list)
    for key in moved:
        if key not in causes:
            others[key[1]].append(key)
    for (person, day), cause in list(causes.items()):
        posted, (old, new) = reference.posted[person, day].duty, moved[person, day]
        filling = [
            key for key in others[day] if posted and key in tonight and tonight[key].role == posted.role
        ]
        yielding = [key for key in others[day] if cause == cause_of("pin") and new and moved[key][0] == new]
        for colleagues, verb in ((filling, "covers for"), (yielding, "makes way for")):
            free = [key for key in colleagues if key not in causes]
            if free:
                nearest = min(free, key=lambda key: (moved[key][1] != old, moved[key][0] is not None))
                causes[nearest] = f"{verb} {person} ({cause})"
    return causes


def _undo(reference: Reference, problem: Problem, roster: Roster, keys: Collection[PersonDay]) -> Report:
    undone = (
        *(one for one in roster if (one.person, one.shift.day) not in keys),
        *(duty for key in keys if (duty := on_offer(reference.posted[key], _shifts_on(problem, key[1])))),
    )
    return check(problem, place_breaks(problem, undone))


def _shifts_on(problem: Problem, day: int) -> list[Shift]:
    return [shift for shift in problem.shifts if shift.day == day]


def _gain(problem: Problem, trial: Report, report: Report) -> str | None:
    """What the undone changes were for. None if they gain nothing, or cannot lawfully be undone alone."""
    if _is_worse(trial, report, SHORTAGE):
        return "the posted shifts would leave demand uncovered"
    if not trial.lawful:
        return None
    if unevenness(problem, trial) > unevenness(problem, report) + NOISE:
        return "spreads a shortage"
    if _is_worse(trial, report, COST):
        return "lower cost"
    if trial.unrelieved_hours > report.unrelieved_hours + NOISE:
        return "relieves a break"
    if _is_worse(trial, report, WISHES) or _is_worse(trial, report, LEAVE_WISHES):
        return "better on wishes"
    worse = (
        goal
        for stage in problem.goals
        for goal in stage
        if goal != LATER_SHIFTS and _is_worse(trial, report, goal)
    )
    return next((f"better on {goal}" for goal in worse), None)


def _knock_on(person: PersonId, trial: Report) -> str:
    broken = {violation.person: violation.rule for violation in trial.hard_violations}
    if person in broken:
        return f"keeps {broken[person]}, given the person's other days"
    if colleagues := sorted(filter(None, broken)):
        return f"makes up for the change to {colleagues[0]}"
    return "part of a set of changes that is better as a whole"


def _is_worse(trial: Report, report: Report, goal: str) -> bool:
    return trial.goals.get(goal, 0.0) > report.goals.get(goal, 0.0) + NOISE
