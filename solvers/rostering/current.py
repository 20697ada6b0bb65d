"""`current`: what today's roster covers and costs."""

from collections import Counter

from solvers.checker import check
from solvers.model import Roster
from solvers.problems.department import Department
from solvers.problems.department_problems import staff_problem, with_ledgers
from solvers.problems.roster_rows import RosterRows
from solvers.rostering.break_times import place_breaks
from solvers.rostering.plan import CURRENT, Plan


def current_plan(department: Department) -> Plan:
    problem = staff_problem(
        department, with_ledgers(department, department.employees, _own_history(department))
    )
    roster = place_breaks(problem, department.today)
    report = check(problem, roster, old=True)
    return Plan(CURRENT, problem, roster, report, department.employees)


def _own_history(department: Department) -> RosterRows:
    """The past that today's roster follows on from, which is never a posted roster.

    A repeated week follows its own first days. After another week's, it could show false overtime.
    """
    end = department.week_start if 0 in department.repeated.days else 0
    days = frozenset(day for day in department.given.days & department.history.days if day < end)
    return RosterRows(
        (*(row for row in department.given.rows if row.day in days), *department.given.on_duty), days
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
