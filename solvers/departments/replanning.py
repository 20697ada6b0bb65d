"""The posted roster as wishes: a price for each change, and first days that are frozen."""

from collections import defaultdict
from collections.abc import Mapping
from dataclasses import dataclass, replace

from solvers.checker import Report, check
from solvers.departments.break_times import place_breaks
from solvers.departments.department import Department
from solvers.departments.roster_rows import Row
from solvers.problem import Assignment, Person, Problem, Request, Roster
from solvers.rules.definition import CHANGES, FROZEN

PersonDay = tuple[str, int]
_REQUEST_CAUSES = {"leave": "on leave", "unavailable": "unavailable", "pin": "pinned"}


@dataclass(frozen=True)
class Posting:
    """The posted roster over the planned days, seen against tonight's people, shifts and rules."""

    days: Mapping[PersonDay, Row | None]  # those who have left included
    roster: Roster  # as much of it as tonight's problem can express
    report: Report  # of that roster
    forced: Mapping[PersonDay, str]  # the days that cannot stay as posted, and why
    price: float  # of one change
    can_stand: bool  # it is lawful, and holds every day of every person


def posting_of(department: Department, problem: Problem) -> Posting | None:
    carried = {member.id for member in department.carried}
    days = {
        (person, day): row
        for person, line in department.posted.lines.items()
        for day, row in line.items()
        if day in department.days and person not in carried
    }
    if not days or not problem.people:
        return None
    people = {person.id: person for person in problem.people}
    offered = {(shift.day, shift.name): shift for shift in problem.shifts}
    roster = []
    forced: dict[PersonDay, str] = {}
    for (person, day), row in days.items():
        if row is None:
            continue
        shift = offered.get((day, row.name or ""))
        if person not in people:
            forced[person, day] = "no longer on the department's staff list"
        elif row.role not in people[person].roles:
            forced[person, day] = f"no longer holds the role {row.role}"
        elif shift is None or (shift.roles is not None and row.role not in shift.roles):
            forced[person, day] = "the posted shift is no longer offered"
        else:
            roster.append(Assignment(person, row.role, shift))
    placed = place_breaks(problem, tuple(roster))
    report = check(problem, placed)
    rates = [person.pay.hourly_rate for person in problem.people if person.pay]
    price = department.hotel.replanning.change_price_hours * sum(rates) / len(rates)
    forced = _breached_days(problem, placed, report) | forced
    is_whole = all((person, day) in days for person in people for day in department.days)
    return Posting(days, placed, report, forced, price, is_whole and report.lawful and not forced)


def _breached_days(problem: Problem, roster: Roster, report: Report) -> dict[PersonDay, str]:
    """The days whose posted shift breaks a hard rule: without that shift, the person's breach is smaller."""
    lines = defaultdict(list)
    for one in roster:
        lines[one.person].append(one)
    in_breach = {violation.person for violation in report.hard_violations}
    breached = {}
    for person in (person for person in problem.people if person.id in in_breach):
        alone = replace(problem, people=(person,), needs=(), work=(), shift_needs=(), standing=())
        line = tuple(lines[person.id])
        before = _breaches(alone, line)
        # An absence explains its own day. Only what is still breached without that day needs another cause.
        for rules in (set(_REQUEST_CAUSES), set(before)):
            blamed = []
            for one in line if rules & set(before) else ():
                after = _breaches(alone, tuple(other for other in line if other is not one))
                if eased := [rule for rule in sorted(rules) if after.get(rule, 0) < before.get(rule, 0)]:
                    breached[person.id, one.shift.day] = cause_of(eased[0])
                    blamed.append(one)
            line = tuple(one for one in line if one not in blamed)
            before = _breaches(alone, line)
    for violation in report.hard_violations:
        if violation.rule == "pin" and violation.person is not None and violation.day is not None:
            breached[violation.person, violation.day] = cause_of("pin")
    return breached


def _breaches(problem: Problem, roster: Roster) -> dict[str, float]:
    amounts: dict[str, float] = defaultdict(float)
    for violation in check(problem, roster).hard_violations:
        amounts[violation.rule] += violation.amount
    return dict(amounts)


def cause_of(rule: str) -> str:
    return _REQUEST_CAUSES.get(rule, f"the posted day would break {rule}")


def held_to(problem: Problem, posting: Posting, frozen_days: int) -> Problem:
    """On a frozen day, one may still fill in for a colleague forced off, or make way for one pinned."""
    vacated = {
        (row.role, day) for (person, day) in posting.forced if (row := posting.days.get((person, day)))
    }
    pinned = {
        (role, ask.day, ask.shift)
        for person in problem.people
        for ask in person.requests
        if ask.kind == "pin" and (person.id, ask.day) in posting.forced
        for role in person.roles
    }

    def with_wishes(person: Person) -> Person:
        wishes = []
        for day in range(problem.days):
            if (person.id, day) not in posting.days:
                continue
            row = posting.days[person.id, day]
            wish = Request(day, "shift", row.name) if row else Request(day, "day_off")
            wishes.append(replace(wish, weight=posting.price, goal=CHANGES))
            if row is None:
                may_move = any((role, day) in vacated for role in person.roles)
            else:
                may_move = not pinned.isdisjoint({(row.role, day, row.name), (row.role, day, None)})
            if day < frozen_days and not may_move:
                wishes.append(replace(wish, goal=FROZEN))
        return replace(person, requests=(*person.requests, *wishes))

    people = tuple(with_wishes(person) for person in problem.people)
    goals = ({FROZEN: 1.0}, *problem.goals) if frozen_days else problem.goals
    return replace(problem, people=people, goals=goals)
