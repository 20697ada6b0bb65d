"""A department's plans as result tables. Carried people go into every plan as `current` has them."""

from collections import defaultdict
from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import asdict
from decimal import Decimal
from typing import Any

import polars as pl

from schemas.results.night import RESULT_TABLES
from schemas.settings.departments import MAIN_ROLES
from solvers.model import HERE
from solvers.problems.department import Department
from solvers.reports import loans, plan_rows
from solvers.reports.change_groups import ChangeGroup, group_rows, proposed_rows
from solvers.reports.cover_tables import PlanCover, RoleCover, cover_of
from solvers.reports.quality import quality_rows
from solvers.reports.relief import allowances_of
from solvers.reports.saving import Allowance, Staffing, split_saving
from solvers.rostering.changes import Change
from solvers.rostering.costs import Paid, cents, exact, in_role, total
from solvers.rostering.current import carried_shifts
from solvers.rostering.plan import CURRENT, OPTIMIZED, RIGHT_SIZED, Plan


def department_tables(
    department: Department,
    plans: Mapping[str, Plan],
    changes: Sequence[Change],
    groups: Sequence[ChangeGroup],
) -> Iterator[tuple[str, pl.DataFrame]]:
    """One department's result tables, by name."""
    lines: list[dict[str, Any]] = []  # the shifts of its own people, wherever they are worked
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
        roster = tuple(one for one in roster if one.shift.day in department.days)
        violations = [
            each for each in plan.report.violations if each.day not in plan.problem.calendar.unplanned
        ]
        if name == CURRENT and {*department.whole_weeks} - department.given.days - department.repeated.days:
            # A day that the file lacks would break every rule that asks for work.
            worked = {(one.person, one.shift.day) for one in plan.roster}
            violations = [each for each in violations if (each.person, each.day) in worked]
        totals = _totals(department, plan, [paid for paid, _ in team], covers[name])
        if name == RIGHT_SIZED:
            _add_allowance(totals, department, allowances_of(department, plans))
        here = tuple(one for one in roster if one.shift.venue == HERE)
        own = list(plan_rows.roster_rows(department, here))
        away = plan_rows.roster_rows(department, tuple(one for one in roster if one.shift.venue != HERE))
        lines += ({"plan": name, **row} for row in (*own, *away))
        add("roster", (*own, *loans.visitor_rows(department, plan)), plan=name)
        worked_here, people = (*here, *(each.duty for each in plan.borrowed)), [paid for paid, _ in team]
        add("breaks", plan_rows.break_rows(department, worked_here), plan=name)
        add("team", plan_rows.team_rows(department, team), plan=name)
        add("violations", plan_rows.violation_rows(department, violations), plan=name)
        add("solves", plan_rows.solve_rows(plan.result), plan=name)
        add("plan_totals", totals.values(), plan=name)
        add("plan_days", plan_rows.day_rows(department, totals, roster, people, plan), plan=name)
        add("unrelieved_breaks", covers[name].unrelieved_breaks, plan=name)
        yield "coverage", covers[name].coverage
        yield "shortages", covers[name].shortages
    add("absences", plan_rows.absence_rows(department, current))
    add("roster_changes", (_change_row(department, change) for change in changes))
    add("roster_quality", quality_rows(lines, plans, department.horizon.zone))
    if current:
        add("change_groups", group_rows(department, groups))
        add("proposed_changes", proposed_rows(department, groups))
        add("saving_parts", _saving_rows(department, plans, covers))
    yield from ((name, RESULT_TABLES[name].frame(table)) for name, table in rows.items())


def _totals(
    department: Department, plan: Plan, team: Sequence[Paid], cover: PlanCover
) -> dict[str, dict[str, Any]]:
    workload = department.workload
    full_time = department.hotel.pay.full_time_hours * department.horizon.days / 7
    totals, alone = {}, loans.short_hours_alone(department, plan) if plan.alone else {}
    for role in dict.fromkeys((*workload.roles, *(member.role for member in department.carried))):
        holders, hours = in_role(team, role), cover.roles.get(role, RoleCover())
        sums = loans.with_loans(plan_rows.hours_and_cost(holders), plan, role)
        unrostered = sums["unrostered_hours"] if role in workload.roles else 0.0
        totals[role] = {
            "role": role,
            "headcount": plan_rows.headcount(department, holders),
            "fte": round((sums["paid_hours"] - sums["agency_hours"]) / full_time, 9),
            **sums,
            "demand_hours": hours.demand_hours,
            "short_hours": hours.short_hours,
            "idle_hours": None if hours.idle_hours is None else max(hours.idle_hours + unrostered, 0),
            "cost_above_bound": _above_bound(plan, sums["cost"], role in workload.roles),
            "pooling_saving": loans.pooling_saving(plan, role),
            "pooling_short_hours": round(alone[role] - (hours.short_hours or 0), 4) + 0
            if role in alone
            else 0.0,
            "rooms_cleaned": workload.rooms_cleaned if role == MAIN_ROLES["housekeeping"] else None,
        }
    return totals


def _above_bound(plan: Plan, cost: Decimal | None, is_solved: bool) -> Decimal | None:
    if plan.name != RIGHT_SIZED or cost is None:
        return None
    gap = plan.pay_gap if is_solved else 0.0
    return None if gap is None else cents(cost * exact(gap))


def _add_allowance(
    totals: dict[str, dict[str, Any]],
    department: Department,
    allowances: Mapping[str, Allowance],
) -> None:
    full_time = department.hotel.pay.full_time_hours * department.horizon.days / 7
    for role, row in totals.items():
        allowance = allowances.get(role, Allowance())
        row |= {
            "allowance_fte": allowance.hours / full_time,
            "allowance_headcount": allowance.posts,
            "allowance_cost": allowance.cost,
        }


def _saving_rows(
    department: Department, plans: Mapping[str, Plan], covers: Mapping[str, PlanCover]
) -> Iterator[dict[str, Any]]:
    def staffing(name: str, role: str) -> Staffing:
        plan = plans[name].alone or plans[name]
        short = alone[name][role] if name in alone else covers[name].roles[role].short_hours
        return Staffing(in_role(plan.team, role), short, loans.net_cost(plan, role))

    if any(paid.slip.cost is None for paid in plans[CURRENT].team):
        return
    # The other parts are those of the hotel by itself.
    alone = {name: loans.short_hours_alone(department, plan) for name, plan in plans.items() if plan.alone}
    pooling = total(loans.pooling_saving(plans[RIGHT_SIZED], role) for role in department.workload.roles)
    roles = [
        (staffing(CURRENT, role), staffing(OPTIMIZED, role), staffing(RIGHT_SIZED, role))
        for role in department.workload.roles
    ]
    if (parts := split_saving(department.hotel, roles)) and pooling is not None:
        if (compliance := plans[CURRENT].compliance_cost) is not None:
            parts |= {"better_timing": parts["better_timing"] + compliance, "keeping_the_law": 0 - compliance}
        for part, amount in (parts | ({"pooling": pooling} if alone else {})).items():
            yield {"part": part, "amount": amount}


def _change_row(department: Department, change: Change) -> dict[str, Any]:
    return {**asdict(change), "employee_id": change.person, "date": department.horizon.date_of(change.day)}
