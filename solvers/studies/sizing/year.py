"""Rosters sample weeks of every month, for today's team and for a core team with seasonal posts."""

from collections import Counter
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from datetime import date
from decimal import Decimal
from typing import Any

import polars as pl

from schemas.errors import DataError, DataIssue
from schemas.horizon import Horizon
from schemas.inputs import HotelInputs, employed_during
from schemas.results.studies import STUDY_TABLES
from schemas.settings.hotel import HotelSettings
from solvers.actuals.pace import compared_days, paces
from solvers.actuals.past import read_past
from solvers.demand import year_demand
from solvers.demand.departments import departments_of
from solvers.model import Workload
from solvers.model.goals import COST
from solvers.pools.agency_cover import has_agencies, with_agency_cover
from solvers.problems.daily_hours import daily_hours
from solvers.problems.department import Department
from solvers.problems.department_problems import staff_problem
from solvers.reports.loans import role_cost
from solvers.reports.saving import Allowance, allowance_for, relief_share, whole_posts
from solvers.rostering.costs import Paid, cents, exact, in_role, total
from solvers.rostering.current import current_plan
from solvers.rostering.plan import OPTIMIZED, Plan, Solver, check_new
from solvers.studies.sizing.samples import Sample, months_of, samples_of, year_horizon
from solvers.workforce.posts import Offer, offer_for
from solvers.workforce.right_sizing import PostKind, fill_posts, posts_of

_SHORTEST_MONTH = 28


@dataclass(frozen=True)
class YearToSize:
    """One department. `today` spans the usual planned days, and gives the rates, contracts and shifts."""

    today: Department
    year: Horizon
    workload: Workload
    best_paces: Mapping[str, float]  # of the roles that have worked hours


@dataclass(frozen=True)
class _Week:
    sample: Sample
    department: Department
    offers: Sequence[Offer]
    old: Plan | None

    def fill(self, solver: Solver, kept: Counter[PostKind], earlier: Plan | None = None) -> Plan:
        """The plan of posts for this sample.

        With an `earlier` plan of fewer posts, the `kept` ones are known to be enough.
        """
        like = earlier or self.old
        plan = fill_posts(self.department, solver, self.offers, kept=kept, may_add=not earlier, like=like)
        return with_agency_cover(self.department, plan, solver)


@dataclass(frozen=True)
class _Rostered:
    sample: Sample
    new: Plan
    old: Plan | None


def years_to_size(
    inputs: HotelInputs, hotel: HotelSettings, horizon: Horizon
) -> tuple[list[YearToSize], tuple[DataIssue, ...]]:
    """Each department's year after the horizon's as-of date, and the warnings met on the way."""
    if inputs.errors:
        raise DataError(inputs.issues)
    year = year_horizon(horizon.as_of, hotel.timezone)
    demand = year_demand(inputs, hotel, year, departments_of(inputs, horizon, hotel))
    past = read_past(inputs, hotel, horizon)
    shown = paces(compared_days(past.hours_used, past.standards, hotel), past.standards)
    # The coming days' absences say nothing of a year; the allowance stands for a year's.
    inputs = replace(inputs, requests=None, staff=_settled(inputs.staff, horizon))
    return [
        YearToSize(
            Department.build(inputs, hotel, horizon, name, Workload(workload.roles)),
            year,
            workload,
            dict(shown.filter(department=name).select("role", "best_pace").iter_rows()),
        )
        for name, workload in demand.workloads.items()
    ], demand.issues


def _settled(staff: pl.DataFrame | None, horizon: Horizon) -> pl.DataFrame | None:
    """The team as it will be on the last planned day, on that day's terms for the whole year."""
    if staff is None:
        return None
    undated = dict.fromkeys(("start_date", "end_date"), pl.lit(None, pl.Date))
    return employed_during(staff, horizon.last, horizon.last).with_columns(**undated)


def size_year(asked: YearToSize, time_limit: float) -> pl.DataFrame:
    """The department's rows of `year_sizing`."""
    today, year, workload = asked.today, asked.year, asked.workload
    solver, current = Solver(time_limit), current_plan(today)
    offers = [offer_for(today, role, current.team) for role in workload.roles]
    hours = {role: daily_hours(workload, role, year) for role in workload.roles}
    together = [sum(float(each[day]) for each in hours.values()) for day in range(year.days)]
    months = {
        days: samples_of(days, _sample_days(today, offers), workload, together, year)
        for days in months_of(year)
    }

    def peak(month: range) -> float:
        first = year.day_of(months[month][0].horizon.first)
        return sum(together[first : first + months[month][0].horizon.days])

    weeks = {month: [_week(today, each, offers, solver) for each in months[month]] for month in months}
    quietest = min((month for month in months if peak(month)), key=peak, default=next(iter(months)))
    core = posts_of(weeks[quietest][0].fill(solver, Counter()))
    rows = []
    for month in months:
        first, rostered = year.date_of(month.start), _with_seasonal_posts(weeks[month], solver, core)
        demand = {role: float(each[month.start : month.stop].sum()) for role, each in hours.items()}
        rows += [
            *(
                row | _unproven(row, rostered, asked.best_paces)
                for row in _planned_rows(today, first, rostered, offers, core, demand)
            ),
            *_carried_rows(today, first, len(month), current),
        ]
    keys = {"as_of": year.as_of, "department": today.name}
    return STUDY_TABLES["year_sizing"].frame({**keys, **row} for row in rows)


def _sample_days(today: Department, offers: Sequence[Offer]) -> int:
    """The length of a sample: a week, unless a rule reaches further."""
    posts = [
        offer.post(today, contract, "", optional=True) for offer in offers for contract in offer.contracts
    ]
    rules = {rule.name for member in (*today.planned, *posts) for rule in member.person.rules}
    if any(name.endswith("_in_plan") for name in rules):
        return min(today.horizon.days, _SHORTEST_MONTH)
    return 14 if "alternate_weekends" in rules else 7


def _week(today: Department, sample: Sample, offers: Sequence[Offer], solver: Solver) -> _Week:
    """One sample, with today's team rostered and the posts on offer.

    Today's casuals work more in a busy week, so the posts' shares may rise as far as theirs do.
    """
    department = today.repeating(sample.horizon, sample.workload)
    old = _todays_team(department, solver)
    if old is not None:
        offers = [_with_shares_up_to(offer, offer_for(today, offer.role, old.team)) for offer in offers]
    return _Week(sample, department, offers, old)


def _with_shares_up_to(offer: Offer, other: Offer) -> Offer:
    most = {share.contracts: share.most for share in other.shares}
    shares = (replace(share, most=max(share.most, most.get(share.contracts, 0))) for share in offer.shares)
    return replace(offer, shares=tuple(shares))


def _with_seasonal_posts(weeks: Sequence[_Week], solver: Solver, core: Counter[PostKind]) -> list[_Rostered]:
    """A month's samples, rostered with the core and seasonal posts.

    A post that any sample needs is paid for the whole month, so an agency may be cheaper for its peak.
    """
    plans, team = [], core
    for week in weeks:
        plans.append(week.fill(solver, team))
        team = posts_of(plans[-1])
    teams = [team]
    if has_agencies(weeks[0].department):
        smaller = (core, *(posts_of(week.fill(solver, core)) for week in weeks[1:]))
        teams += {frozenset(each.items()): each for each in smaller if each != team}.values()
    months = (
        [
            _Rostered(
                week.sample, plan if posts_of(plan) == each else week.fill(solver, each, plan), week.old
            )
            for week, plan in zip(weeks, plans, strict=True)
        ]
        for each in teams
    )
    return min(months, key=_shortage_and_cost)


def _shortage_and_cost(month: Sequence[_Rostered]) -> tuple[float, float]:
    weights = [(each.new, each.sample.stands_for / each.sample.horizon.days) for each in month]
    pay = sum(
        weight * (plan.report.goals.get(COST, 0) + sum(float(loan.cost or 0) for loan in plan.borrowed))
        for plan, weight in weights
    )
    return round(sum(plan.report.short_hours for plan, _ in weights), 2), pay


def _todays_team(department: Department, solver: Solver) -> Plan | None:
    """Today's people at their best, so that none of the saving is for rostering them badly."""
    if not department.has_staff_file:
        return None
    problem = staff_problem(department, [member.person for member in department.planned])
    roster = solver.solve(problem).roster
    report = check_new(problem, roster, department.name)
    return with_agency_cover(department, Plan(OPTIMIZED, problem, roster, report, department.planned), solver)


def _cost(team: Sequence[Paid]) -> Decimal | None:
    return total(paid.slip.cost for paid in team)


def _scaled(amounts: Sequence[Decimal | None], rostered: Sequence[_Rostered]) -> Decimal | None:
    month = total(
        None if amount is None else amount * each.sample.stands_for / each.sample.horizon.days
        for amount, each in zip(amounts, rostered, strict=True)
    )
    return None if month is None else cents(month)


def _short_hours(plans: Sequence[Plan | None], rostered: Sequence[_Rostered], role: str) -> float | None:
    hours = 0.0
    for plan, each in zip(plans, rostered, strict=True):
        if plan is None:
            return None
        if cover := plan.report.cover.get(role):
            hours += cover.short_hours * each.sample.stands_for / each.sample.horizon.days
    return round(hours, 4)


def _further_relief(today: Department, allowance: Allowance, old: Sequence[Paid] | None) -> Decimal | None:
    """The cost of the relief that the new team needs beyond today's.

    Today's people take leave too. What their idle hours could not cover is no cost of the new team.
    """
    if allowance.cost is None or not allowance.hours or not old:
        return allowance.cost
    rostered, idle = (
        sum(getattr(paid.slip, name) for paid in old) for name in ("rostered_hours", "unrostered_hours")
    )
    needed_today = max(relief_share(today.hotel) * rostered - idle, 0)
    return allowance.cost * exact(max(1 - needed_today / allowance.hours, 0))


def _planned_rows(
    today: Department,
    month: date,
    rostered: Sequence[_Rostered],
    offers: Sequence[Offer],
    core: Counter[PostKind],
    demand_hours: dict[str, float],
) -> Iterator[dict[str, Any]]:
    allowances = {
        offer.role: [
            allowance_for(
                today.hotel, in_role(each.new.team, offer.role), (), offer.rate, each.sample.horizon.days
            )
            for each in rostered
        ]
        for offer in offers
    }
    relief = whole_posts({role: max(one.posts for one in each) for role, each in allowances.items()})
    for role, allowance in allowances.items():
        core_posts = sum(count for (own, _), count in core.items() if own == role)
        old = [in_role(each.old.team, role) if each.old else None for each in rostered]
        yield _with_savings(
            role=role,
            month=month,
            demand_hours=demand_hours[role],
            old_headcount=None if old[0] is None else len(old[0]),
            core_posts=core_posts,
            seasonal_posts=len(in_role(rostered[0].new.team, role)) - core_posts,
            allowance_headcount=relief[role],
            old_cost=_scaled(
                [role_cost(each.old, role) if each.old else None for each in rostered], rostered
            ),
            new_cost=_scaled([role_cost(each.new, role) for each in rostered], rostered),
            allowance_cost=_scaled(
                [_further_relief(today, *each) for each in zip(allowance, old, strict=True)], rostered
            ),
            agency_hours=sum(
                loan.hours * each.sample.stands_for / each.sample.horizon.days
                for each in rostered
                for loan in each.new.borrowed
                if loan.duty.role == role
            ),
            old_short_hours=_short_hours([each.old for each in rostered], rostered, role),
            new_short_hours=_short_hours([each.new for each in rostered], rostered, role),
        )


def _unproven(
    row: dict[str, Any], rostered: Sequence[_Rostered], best_paces: Mapping[str, float]
) -> dict[str, Any]:
    """What the month's posts would cost more at the best pace that the hotel has shown."""
    teams = [in_role(each.new.team, row["role"]) for each in rostered]
    hours = _scaled([exact(sum(paid.slip.paid_hours for paid in team)) for team in teams], rostered)
    if row["role"] not in best_paces or row["new_cost"] is None or hours is None:
        return {}
    lacking = max(exact(best_paces[row["role"]] * row["demand_hours"]) - hours, Decimal(0))
    return {"unproven_cost": cents(row["new_cost"] * lacking / (hours or 1))}


def _carried_rows(today: Department, month: date, days: int, current: Plan) -> Iterator[dict[str, Any]]:
    for role in dict.fromkeys(member.role for member in today.carried):
        team = in_role(current.team, role)
        cost = None if (planned := _cost(team)) is None else cents(planned * days / today.horizon.days)
        zero = dict.fromkeys(("demand_hours", "agency_hours", "old_short_hours", "new_short_hours"), 0.0)
        heads = {
            "old_headcount": len(team),
            "core_posts": len(team),
            "seasonal_posts": 0,
            "allowance_headcount": 0,
        }
        costs = {"old_cost": cost, "new_cost": cost, "allowance_cost": Decimal("0.00")}
        yield _with_savings(role=role, month=month, **zero, **heads, **costs)


def _with_savings(**row: Any) -> dict[str, Any]:
    old, new, allowance = row["old_cost"], row["new_cost"], row["allowance_cost"]
    saving = None if old is None or new is None else old - new
    after = None if saving is None or allowance is None else saving - allowance
    return {**row, "saving": saving, "saving_after_allowance": after}
