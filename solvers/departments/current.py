"""`current`: what today's roster covers and costs."""

from collections import Counter

from solvers.checker import check
from solvers.departments.break_times import place_breaks
from solvers.departments.department import Department
from solvers.departments.plan import CURRENT, Plan
from solvers.departments.pricing import price
from solvers.departments.roster_rows import RosterRows, repeat_full_week
from solvers.problem import Roster


def current_plan(department: Department) -> Plan:
    problem = department.problem(department.with_history(department.employees, _own_history(department)))
    roster = place_breaks(problem, department.today)
    report = check(problem, roster, old=True)
    return Plan(CURRENT, problem, roster, report, tuple(price(department.employees, problem, report)))


def _own_history(department: Department) -> RosterRows:
    """The past that today's roster follows on from, which is never a posted roster.

    A repeated week follows its own first days. After another week's, it could show false overtime.
    """
    given = department.given
    days = frozenset(day for day in given.days & department.history.days if day < 0)
    begun = RosterRows()
    if 0 in department.repeated.days and not department.hotel.repeating:
        begun = repeat_full_week(given, range(department.week_start, 0), department.week_start)
    rows = [row for row in given.rows if row.day in days and row.day not in begun.days]
    return RosterRows((*rows, *begun.rows), days | begun.days)


def known_days(department: Department, role: str) -> frozenset[int]:
    """The planned days on which it is known who works in the role today."""
    if not any(role in member.person.roles for member in department.employees):
        return frozenset(department.days)
    listed = {row.person for row in department.given.rows}
    hours = Counter[bool]()
    for member in department.employees:
        if member.role == role:
            hours[member.id in listed] += round(member.contract.hours)
    if hours[False] > hours[True] or not any(row.role == role for row in department.given.rows):
        return frozenset()
    return (department.given.days | department.repeated.days).intersection(department.days)


def carried_shifts(department: Department, current: Plan | None) -> Roster:
    carried = {member.id for member in department.carried}
    return tuple(one for one in current.roster if one.person in carried) if current else ()
