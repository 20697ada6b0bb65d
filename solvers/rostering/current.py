"""`current`: what the roster in force covers and costs."""

from collections import Counter, defaultdict
from dataclasses import replace

from schemas.results.timeline import POSTED
from solvers.checker import check
from solvers.model import Problem, Roster, plain
from solvers.posting.board import with_break_starts
from solvers.posting.differences import days_of
from solvers.posting.refusals import short_hours_by_day, standing_refusals
from solvers.problems.department import Department
from solvers.problems.department_problems import staff_problem, with_ledgers
from solvers.problems.posted_days import PostedDay
from solvers.problems.roster_rows import RosterRows
from solvers.rostering.break_times import place_breaks
from solvers.rostering.plan import CURRENT, Plan


def current_plan(department: Department) -> Plan:
    problem = staff_problem(
        department, with_ledgers(department, department.employees, _own_history(department))
    )
    problem, posted = with_announced_days(department, problem), department.timeline.posted.days
    roster = tuple(
        with_break_starts([one], posted.get((plain(one.person), one.shift.day), PostedDay()).break_starts)[0]
        for one in place_breaks(problem, department.today)
    )
    report = check(problem, roster, old=True)
    return Plan(CURRENT, problem, roster, report, department.employees)


def _own_history(department: Department) -> RosterRows:
    """The past that the roster in force follows on from.

    Where the week goes on only as a repeat of the hotel's last, its first days are that week's too: after
    another week of a rotation, it would show overtime that nobody will work.
    """
    history, timeline = department.history, department.timeline
    if 0 not in department.repeated.days:
        return history
    kept = {*timeline.stated, *timeline.posted.days, *((row.person, -1) for row in timeline.given.on_duty)}
    rows = (row for row in history.rows if row.day < department.week_start or (row.person, row.day) in kept)
    return replace(
        history, rows=tuple(rows), days=frozenset(day for day in history.days if day < department.week_start)
    )


def with_announced_days(department: Department, problem: Problem) -> Problem:
    """Gives everyone the days that they were promised within the notice, whose change must be paid for."""
    timeline, announced = department.timeline, defaultdict(list)
    today, notice = days_of(department.today), department.hotel.pay.late_change_pay.notice_days
    for who in (member.id for member in department.planned):
        for day in department.whole_weeks[:notice]:
            is_announced = (who, day) in timeline.posted.days or department.is_roster_announced
            if is_announced and timeline.source_of(who, day) == POSTED:
                promised = timeline.promised.get((who, day))
                duties = today.get((who, day), ()) if promised is None else department.duties(promised)
                announced[who].append((day, duties[0].shift if duties else None))
    people = (replace(each, announced=tuple(announced[plain(each.id)])) for each in problem.people)
    return replace(problem, people=tuple(people))


def refused_days(department: Department, current: Plan) -> frozenset[tuple[str, int]]:
    """The days on which a change was refused, and its reason is still the same."""
    if not department.refused:
        return frozenset()
    problem, short_hours = current.problem, short_hours_by_day(current.report, current.problem.calendar)
    return standing_refusals(
        department.refused, problem.people, days_of(current.roster), short_hours, department.horizon
    )


def known_days(department: Department, role: str) -> frozenset[int]:
    """The planned days on which it is known who works in the role today."""
    if not any(role in member.person.roles for member in department.employees):
        return frozenset(() if role in department.unseen_roles else department.days)
    hours = Counter[bool]()
    for member in department.employees:
        if member.role == role:
            share = len(member.days_employed(department.days)) / len(department.days)
            hours[member.id in department.listed] += round(member.contract.hours * share)
    if hours[False] > hours[True] or not any(row.role == role for row in department.given.rows):
        return frozenset()
    return (department.given.days | department.repeated.days).intersection(department.days)


def carried_shifts(department: Department, current: Plan | None) -> Roster:
    carried = {member.id for member in department.carried}
    return tuple(one for one in current.roster if one.person in carried) if current else ()
