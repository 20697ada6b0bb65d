"""A department's plans as result tables. Carried people go into every plan as `current` has them."""

from collections import defaultdict
from collections.abc import Iterable, Iterator, Mapping, Sequence
from typing import Any

import polars as pl

from schemas.results import RESULT_TABLES
from schemas.settings.departments import MAIN_ROLES
from solvers.departments import plan_rows
from solvers.departments.changes import Change
from solvers.departments.cover_tables import PlanCover, RoleCover, cover_of
from solvers.departments.current import carried_shifts
from solvers.departments.department import Department
from solvers.departments.plan import CURRENT, OPTIMIZED, RIGHT_SIZED, Plan
from solvers.departments.posts import post_rate
from solvers.departments.pricing import Paid, in_role
from solvers.departments.saving import Staffing, allowance_for, split_saving, whole_posts


def department_tables(
    department: Department, plans: Mapping[str, Plan], changes: Sequence[Change]
) -> Iterator[tuple[str, pl.DataFrame]]:
    rows: dict[str, list[dict[str, Any]]] = defaultdict(list)

    def add(table: str, new: Iterable[Mapping[str, Any]], **keys: str) -> None:
        rows[table] += ({"department": department.name, **keys, **row} for row in new)

    current = plans.get(CURRENT)
    covers = {name: cover_of(department, plan) for name, plan in plans.items()}
    for name, plan in plans.items():
        roster, team = plan.roster, [(paid, plan.report.tallies[paid.member.id]) for paid in plan.team]
        if current and name != CURRENT:
            roster += carried_shifts(department, current)
            carried = (paid for paid in current.team if paid.member.role not in department.workload.roles)
            team += [(paid, current.report.tallies[paid.member.id]) for paid in carried]
        violations = plan.report.violations
        if name == CURRENT and not department.given.days.union(department.repeated.days) >= {
            *department.days
        }:
            # A day that the file lacks would break every rule that asks for work.
            worked = {(one.person, one.shift.day) for one in plan.roster}
            violations = tuple(each for each in violations if (each.person, each.day) in worked)
        totals = _totals(department, [paid for paid, _ in team], covers[name])
        if name == RIGHT_SIZED:
            _add_allowance(totals, department, plan, current)
        add("roster", plan_rows.roster_rows(department, roster), plan=name)
        add("breaks", plan_rows.break_rows(department, roster), plan=name)
        add("team", plan_rows.team_rows(department, team), plan=name)
        add("violations", plan_rows.violation_rows(department, violations), plan=name)
        add("solves", plan_rows.solve_rows(plan.result), plan=name)
        add("plan_totals", totals.values(), plan=name)
        yield "coverage", covers[name].coverage
        yield "shortages", covers[name].shortages
    add("absences", plan_rows.absence_rows(department))
    add("roster_changes", (_change_row(department, change) for change in changes))
    if current:
        add("saving_parts", _saving_rows(department, plans, covers))
    yield from ((name, RESULT_TABLES[name].frame(table)) for name, table in rows.items())


def _totals(department: Department, team: Sequence[Paid], cover: PlanCover) -> dict[str, dict[str, Any]]:
    workload = department.workload
    full_time = department.hotel.pay.full_time_hours * department.horizon.days / 7
    totals = {}
    for role in dict.fromkeys((*workload.roles, *(member.role for member in department.carried))):
        holders, hours = in_role(team, role), cover.roles.get(role, RoleCover())
        sums = plan_rows.hours_and_cost(holders)
        unrostered = sums["unrostered_hours"] if role in workload.roles else 0.0
        totals[role] = {
            "role": role,
            "headcount": len(holders),
            "fte": round(sums["paid_hours"] / full_time, 9),
            **sums,
            "demand_hours": hours.demand_hours,
            "short_hours": hours.short_hours,
            "idle_hours": None if hours.idle_hours is None else hours.idle_hours + unrostered,
            "rooms_cleaned": workload.rooms_cleaned if role == MAIN_ROLES["housekeeping"] else None,
        }
    return totals


def _add_allowance(
    totals: dict[str, dict[str, Any]], department: Department, plan: Plan, current: Plan | None
) -> None:
    hotel, days = department.hotel, department.horizon.days
    today = current.team if current else ()
    planned = [paid for paid in today if paid.member.role in department.workload.roles]
    allowances = {
        role: allowance_for(
            hotel, in_role(plan.team, role), in_role(planned, role), post_rate(department, role, today), days
        )
        for role in totals
    }
    posts = whole_posts({role: allowance.posts for role, allowance in allowances.items()})
    for role, allowance in allowances.items():
        totals[role] |= {
            "allowance_fte": allowance.hours / (hotel.pay.full_time_hours * days / 7),
            "allowance_headcount": posts[role],
            "allowance_cost": allowance.cost,
        }


def _saving_rows(
    department: Department, plans: Mapping[str, Plan], covers: Mapping[str, PlanCover]
) -> Iterator[dict[str, Any]]:
    def staffing(name: str, role: str) -> Staffing:
        return Staffing(in_role(plans[name].team, role), covers[name].roles[role].short_hours)

    if any(paid.slip.cost is None for paid in plans[CURRENT].team):
        return
    roles = [
        (staffing(CURRENT, role), staffing(OPTIMIZED, role), staffing(RIGHT_SIZED, role))
        for role in department.workload.roles
    ]
    for part, amount in (split_saving(department.hotel, roles) or {}).items():
        yield {"part": part, "amount": amount}


def _change_row(department: Department, change: Change) -> dict[str, Any]:
    return {
        "employee_id": change.person,
        "date": department.horizon.date_of(change.day),
        "old_shift": change.old_shift,
        "new_shift": change.new_shift,
        "cause": change.cause,
    }
