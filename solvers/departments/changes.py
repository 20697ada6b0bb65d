"""How tonight's roster differs from the posted one, and why. Each cause is found by undoing the change."""

from collections import defaultdict
from dataclasses import dataclass

from solvers.checker import Report, check
from solvers.departments.break_times import place_breaks
from solvers.departments.replanning import PersonDay, Posting, cause_of
from solvers.problem import COST, SHORTAGE, Problem, Roster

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
    moved: dict[int, dict[str, tuple[str | None, str | None]]] = defaultdict(dict)
    for (person, day), row in posting.days.items():
        old, one = row.name if row else None, tonight.get((person, day))
        if old != (new := one.shift.name if one else None):
            moved[day][person] = old, new
    changes = []
    for day, people in sorted(moved.items()):
        causes = {person: posting.forced[person, day] for person in people if (person, day) in posting.forced}
        vacated = {person: row for person in causes if (row := posting.days[person, day])}
        pinned = {people[person][1]: person for person in causes if causes[person] == cause_of("pin")}
        for person in sorted(
            people.keys() - causes.keys(), key=lambda each: (people[each][0] is not None, each)
        ):
            one = tonight.get((person, day))
            gaps = [absent for absent, row in vacated.items() if one and row.role == one.role]
            if (person, day) in paced:
                causes[person] = "leaves enough people for the rest of the last week"
            elif gaps:
                absent = min(gaps, key=lambda each: vacated[each].name != people[person][1])
                causes[person] = f"covers for {absent} ({causes[absent]})"
                del vacated[absent]
            elif people[person][0] and people[person][0] in pinned:
                causes[person] = f"makes way for {pinned.pop(people[person][0])} (pinned)"
        if others := people.keys() - causes.keys():
            causes |= _tested_causes(posting, problem, roster, report, day, others)
        changes += [Change(person, day, *people[person], causes[person]) for person in sorted(people)]
    return changes


def _tested_causes(
    posting: Posting, problem: Problem, roster: Roster, report: Report, day: int, people: set[str]
) -> dict[str, str]:
    """What gets worse if these people work this day as posted."""
    undone = (
        *(one for one in roster if one.shift.day != day or one.person not in people),
        *(one for one in posting.roster if one.shift.day == day and one.person in people),
    )
    trial = check(problem, undone)
    if _is_worse(trial, report, SHORTAGE):  # perhaps only because the breaks no longer fit together
        trial = check(problem, place_breaks(problem, undone))
    if _is_worse(trial, report, SHORTAGE):
        return dict.fromkeys(people, "the posted shifts would leave demand uncovered")
    if broken := {violation.person: violation.rule for violation in trial.hard_violations}:
        return {
            person: f"keeps {broken[person]}, given the person's other days"
            if person in broken
            else f"makes up for the change to {min(filter(None, broken), default='a colleague')}"
            for person in people
        }
    if _is_worse(trial, report, COST):
        return dict.fromkeys(people, "lower cost")
    weighed = [goal for stage in problem.goals for goal in stage if _is_worse(trial, report, goal)]
    cause = f"better on {weighed[0]}" if weighed else "part of a set of changes that is better as a whole"
    return dict.fromkeys(people, cause)


def _is_worse(trial: Report, report: Report, goal: str) -> bool:
    return trial.goals.get(goal, 0.0) > report.goals.get(goal, 0.0) + _NOISE
