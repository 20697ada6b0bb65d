"""When the horizon ends mid-week, the weekly limits must leave people for the days that follow it.

A solve that cannot see those days may use some people up and others hardly at all. Handing a shift from one
to another changes no cover, and leaves two people for the weekend where there was one.
"""

from collections import Counter
from collections.abc import Iterator, Sequence
from dataclasses import replace
from itertools import product

from solvers.checker import check
from solvers.departments.replanning import PersonDay
from solvers.problem import Assignment, Person, Problem, Roster
from solvers.rules.definition import CHANGES, FROZEN
from solvers.rules.layout import absent_days, hard_limit, leave_days

_NOISE = 1e-9


def leave_room(problem: Problem, roster: Roster) -> tuple[Roster, frozenset[PersonDay]]:
    """The mended roster, and the days that changed hands. Each later day needs what it did a week before."""
    week = problem.weeks[-1]
    ahead = range(problem.days, week.stop)
    if problem.cyclic or not ahead:
        return roster, frozenset()
    moved: set[PersonDay] = set()
    for role in sorted({person.roles[0] for person in problem.people}):
        team = [person for person in problem.people if person.roles[0] == role]
        names = {person.id for person in team}
        worked = [one.shift for one in roster if one.person in names]
        worked += [shift for person in team for shift in person.history]
        week_before = [shift.paid_minutes for shift in worked if shift.day + 7 in ahead]
        if not week_before:
            continue
        length = sorted(week_before)[len(week_before) // 2]
        while _days_left(team, roster, week, ahead, length) < len(week_before):
            handover = next(_handovers(problem, team, roster, week, ahead, length), None)
            if handover is None:
                break
            given, taken = handover
            roster = tuple(taken if one is given else one for one in roster)
            moved |= {(given.person, given.shift.day), (taken.person, given.shift.day)}
    return roster, frozenset(moved)


def _days_left(team: Sequence[Person], roster: Roster, week: range, ahead: range, length: int) -> int:
    """The shifts of this length that the weekly limits still allow on the days `ahead`."""
    days, minutes = Counter[str](), Counter[str]()
    past = [(person.id, shift) for person in team for shift in person.history]
    for name, shift in (*past, *((one.person, one.shift) for one in roster)):
        if shift.day in week:
            days[name] += 1
            minutes[name] += shift.paid_minutes
    left = 0
    for person in team:
        leave = len(leave_days(person).intersection(week))
        room: list[float] = [len(set(ahead) - absent_days(person))]
        if (most := hard_limit(person, "max_days_per_week", "days_per_week")) is not None:
            room.append(most - days[person.id] - leave)
        if (most := hard_limit(person, "max_hours_per_week", "hours_per_week")) is not None:
            on_leave = leave * person.pay.leave_day_minutes if person.pay else 0
            room.append((most * 60 - minutes[person.id] - on_leave) // length)
        left += max(int(min(room)), 0)
    return left


def _handovers(
    problem: Problem, team: Sequence[Person], roster: Roster, week: range, ahead: range, length: int
) -> Iterator[tuple[Assignment, Assignment]]:
    """Lawful handovers that add room and spoil no wish: first back to the posted roster, then the latest."""
    lines = {person.id: tuple(one for one in roster if one.person == person.id) for person in team}

    def gain(person: Person, line: Roster) -> int:
        before = _days_left([person], lines[person.id], week, ahead, length)
        return _days_left([person], line, week, ahead, length) - before

    cheapest_first = sorted(team, key=_rate)
    posted = {
        (p.id, ask.day) for p in team for ask in p.requests if (ask.goal, ask.kind) == (CHANGES, "shift")
    }
    for restoring, day in product((True, False), reversed(range(max(week.start, 0), problem.days))):
        free = [
            person
            for person in cheapest_first
            if ((person.id, day) in posted) == restoring
            and all(one.shift.day != day for one in lines[person.id])
        ]
        givers = sorted(team, key=lambda person: ((person.id, day) in posted, -_rate(person)))
        for giver in givers if free else ():
            given = next((one for one in lines[giver.id] if one.shift.day == day), None)
            shorter = tuple(one for one in lines[giver.id] if one is not given)
            if given is None or gain(giver, shorter) < 1 or not _is_no_worse(problem, giver, lines, shorter):
                continue
            for taker in free:
                taken = replace(given, person=taker.id)
                longer = (*lines[taker.id], taken)
                if gain(taker, longer) == 0 and _is_no_worse(problem, taker, lines, longer):
                    yield given, taken


def _rate(person: Person) -> float:
    return person.pay.hourly_rate if person.pay else 0


def _is_no_worse(problem: Problem, person: Person, lines: dict[str, Roster], line: Roster) -> bool:
    alone = replace(problem, people=(person,), needs=(), work=(), shift_needs=(), standing=())
    before, after = check(alone, lines[person.id]), check(alone, line)
    return (
        after.lawful
        and len(after.violations) <= len(before.violations)
        and after.goals.get(FROZEN, 0) <= before.goals.get(FROZEN, 0) + _NOISE
    )
