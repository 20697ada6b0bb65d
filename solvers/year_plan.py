"""The workforce plan of a hotel or a pool: when it is due, what is planned together, and its tables."""

import math
import time
from collections import Counter, defaultdict
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from datetime import date
from importlib.metadata import version
from typing import Any

import polars as pl

from schemas.digest import digest
from schemas.errors import DataIssue, InnshiftError
from schemas.results.year import YEAR_TABLES
from solvers.demand import OwnPace, YearDemand, forecast_year
from solvers.model import Place, Placed
from solvers.pools.agencies import agencies_of
from solvers.pools.gathering import Gathered, HotelFacts
from solvers.pools.sites import Site, linked
from solvers.rostering.current import current_plan
from solvers.rostering.plan import Solver
from solvers.workforce.year.choice import GroupPlan, TeamChoice
from solvers.workforce.year.figures import DepartmentFigures
from solvers.workforce.year.roles import DepartmentYear, Kind, RoleYear, employments
from solvers.workforce.year.staffed import Group, Supply
from solvers.workforce.year.stored_team import posts_during, standing_team
from solvers.workforce.year.tables import year_tables
from solvers.workforce.year.teams import Post, Standing, Team, todays_and_possible, trainings
from solvers.workforce.year.transition import ASSUMED_TURNOVER, measured_turnover
from solvers.workforce.year.weeks import PlanYear

Tables = Mapping[str, pl.DataFrame]

# Settings that bear on no plan for a year, or change every night.
_NOT_OF_THE_YEAR = {"as_of", "days", "name", "files", "replanning", "comfort"}
_SHARE_OF_THE_TIME = 0.05  # that is left of the night, for one solve
_CUT_SHORT = DataIssue(
    "warning",
    "A solve of the workforce plan was cut short, so a better team than right_sized's may exist.",
    "The next run tries again. Allow more time with --time-limit.",
)


@dataclass(frozen=True)
class YearPlan:
    """A hotel's `YEAR_TABLES`, which are empty if no department has a year, and what its forecast met."""

    tables: Tables
    issues: tuple[DataIssue, ...]
    departments: Mapping[Place, GroupPlan] = field(default_factory=dict)  # what the figures were read from


def made_from(hotels: Mapping[str, HotelFacts], gathered: Gathered) -> str:
    """A digest of the teams and the settings of the hotels that are planned together."""
    parts: list[object] = [version("innshift"), [site.pool for site in gathered.sites.values()][:1]]
    for hotel_id, hotel in hotels.items():
        staff = gathered.inputs[hotel_id].staff
        rows = [] if staff is None else staff.drop("file", "row", "name", "birth_date", strict=False).rows()
        parts += [
            hotel.demand.pace.applied_to(hotel.settings).model_dump(exclude=_NOT_OF_THE_YEAR),
            sorted(map(repr, rows)),
        ]
    return digest(*parts)


def plans_are_due(hotels: Mapping[str, HotelFacts], gathered: Gathered) -> bool:
    """Whether a night makes new plans. A pool keeps those that it has while one of its hotels is missing."""
    site, standing = (
        next(iter(gathered.sites.values()), None),
        [each.inputs.last_plan for each in hotels.values()],
    )
    if site is None or not any(standing):
        return site is not None
    if site.pool and len(hotels) < len(site.pool.hotels):
        return False
    source = made_from(hotels, gathered)
    return any(_is_due(plan, site.department.horizon.as_of, source) for plan in standing if plan)


def _is_due(last_plan: Tables, as_of: date, source: str) -> bool:
    """An approved plan stands until its year is over."""
    plan = last_plan["year_plans"].row(0, named=True)
    made = plan["as_of"]
    months = 12 * (as_of.year - made.year) + as_of.month - made.month
    if plan["is_approved"]:
        return bool(months > 12)
    is_old = months - (as_of.day < made.day) >= 1
    return bool(is_old or as_of < made or plan["is_cut_short"] or plan["made_from"] != source)


def tonights_plans(
    hotels: Mapping[str, HotelFacts], gathered: Gathered, solver: Solver
) -> tuple[dict[str, YearPlan], dict[Place, list[Kind]]]:
    """The plans that a night makes, by hotel, and each department's team on the planned days.

    Rosters come first, so a night that is short of time leaves the plan to the next.
    """
    made, standing = (
        dict.fromkeys(hotels, YearPlan({}, ())),
        {name: each.inputs.last_plan for name, each in hotels.items()},
    )
    if not solver.is_hurried and plans_are_due(hotels, gathered):
        left = math.inf if solver.deadline is None else (solver.deadline - time.time()) * _SHARE_OF_THE_TIME
        try:
            plans = plan_years(hotels, gathered, min(solver.time_limit, left))
        except InnshiftError as fault:
            # Each hotel of a pool is told, and the fault may quote any of them.
            cause = fault if len(hotels) == 1 else "The cause is in one of the pool's hotels."
            issue = DataIssue("warning", f"No workforce plan was made. {cause}", "innshift size says more.")
            made = dict.fromkeys(hotels, YearPlan({}, (issue,)))
        else:
            made |= {name: plan for name, plan in plans.items() if plan.tables}
            standing = {name: plan.tables for name, plan in plans.items()}
    teams = {
        place: posts_during(
            tables["year_team"].filter(department=place.department).to_dicts(), place, site.department.horizon
        )
        for place, site in gathered.sites.items()
        if (tables := standing[place.hotel])
    }
    return made, teams


def plan_years(hotels: Mapping[str, HotelFacts], gathered: Gathered, seconds: float) -> dict[str, YearPlan]:
    """Each hotel's plan. `seconds` is the most for one solve."""
    demands, departments = {}, dict[Place, DepartmentYear]()
    for hotel_id, hotel in hotels.items():
        if sites := gathered.sites_at(hotel_id):
            year, names = (
                PlanYear.of(hotel.settings, sites[0].department.horizon),
                list(hotel.demand.workloads),
            )
            demands[hotel_id] = forecast_year(
                hotel.inputs, hotel.demand.pace.applied_to(hotel.settings), year.horizon, names
            )
            departments |= _departments(sites, gathered, year, demands[hotel_id])
    turnover = {hotel_id: _turnover(hotels[hotel_id], gathered, hotel_id) for hotel_id in demands}
    plans: dict[Place, GroupPlan] = {}
    for choice in team_choices(
        departments, hotels, gathered, {name: rate for name, (rate, _) in turnover.items()}, seconds
    ):
        plans |= dict.fromkeys((role.name.place for role in choice.group.roles), choice.plan())
    years = {hotel_id: YearPlan({}, ()) for hotel_id in hotels}
    for hotel_id, demand in demands.items():
        own = {place: each for place, each in departments.items() if place.hotel == hotel_id}
        if not own:
            years[hotel_id] = YearPlan({}, tuple(dict.fromkeys(demand.without_year.values())))
            continue
        rate, is_assumed = turnover[hotel_id]
        rows = _rows(own, plans, hotels[hotel_id].demand.pace, rate)
        notes = [
            f"{name} has no year, and is left out. {issue.problem}"
            for name, issue in demand.without_year.items()
        ]
        if is_assumed and any(
            row["kind"] in ("do_not_replace", "change_contract") for row in rows["workforce_actions"]
        ):
            notes.append(f"A turnover of {rate:.0%} a year is assumed.")
        last = hotels[hotel_id].inputs.last_plan
        plan = {
            "as_of": next(iter(own.values())).year.tonight.as_of,
            "is_approved": False,
            "is_cut_short": any(plans[place].is_cut_short for place in own if place in plans),
            "note": " ".join(notes) or None,
            "made_from": made_from(hotels, gathered),
            "real_made_from": last["year_plans"]["real_made_from"][0] if last else None,
            "scenario_changes": "\n".join(hotels[hotel_id].settings.scenario_changes) or None,
        }
        rows["year_plans"] = [plan]
        tables = {name: table.frame(rows[name]) for name, table in YEAR_TABLES.items()}
        issues = (*demand.issues, *[_CUT_SHORT] * bool(plan["is_cut_short"]))
        years[hotel_id] = YearPlan(tables, issues, {place: plans[place] for place in own if place in plans})
    return years


def _rows(
    departments: Mapping[Place, DepartmentYear],
    plans: Mapping[Place, GroupPlan],
    pace: OwnPace,
    turnover: float,
) -> dict[str, list[dict[str, Any]]]:
    rows = defaultdict[str, list[dict[str, Any]]](list)
    for place, department in departments.items():
        for name, own in year_tables(DepartmentFigures(department, plans.get(place), pace, turnover)).items():
            rows[name] += own
    return rows


def _departments(
    sites: Sequence[Site], gathered: Gathered, year: PlanYear, demand: YearDemand
) -> dict[Place, DepartmentYear]:
    """A hotel's departments that have a year; none, unless one of those has demand."""
    if not any(workload.roles for workload in demand.middle.values()):
        return {}
    departments = {}
    for site in (site for site in sites if site.place.department in demand.middle):
        tonight, inputs = site.department, gathered.inputs[site.place.hotel]
        departments[site.place] = DepartmentYear(
            tonight,
            year,
            [each[tonight.name] for each in (demand.low, demand.middle, demand.high)],
            list(employments(inputs.staff, tonight)),
            current_plan(tonight).team if tonight.has_staff_file else (),
            inputs.demand is None or inputs.demand.filter(department=tonight.name).is_empty(),
        )
    return departments


def _turnover(hotel: HotelFacts, gathered: Gathered, hotel_id: str) -> tuple[float, bool]:
    """The share of the team that leaves in a year, and whether that is only assumed."""
    rate = hotel.settings.sizing.turnover
    if rate is None:
        rate = measured_turnover(hotel.inputs.staff, gathered.sites_at(hotel_id)[0].department.horizon.as_of)
    return (ASSUMED_TURNOVER, True) if rate is None else (rate, False)


def team_choices(
    departments: Mapping[Place, DepartmentYear],
    hotels: Mapping[str, HotelFacts],
    gathered: Gathered,
    turnover: Mapping[str, float],
    seconds: float,
) -> Iterator[TeamChoice]:
    """A choice for each set of departments that share people or an agency, or could."""
    roles = [RoleYear.of(each, role) for each in departments.values() for role in each.workloads[1].roles]
    if not roles:
        return
    today, possible = list[Post](), list[Post]()
    for role in roles:
        own, new = todays_and_possible(role)
        today, possible = today + own, possible + new
    sites = [gathered.sites[place] for place in departments]
    hosts = frozenset(site.place for site in sites if site.takes_visitors)

    def is_open(home: Placed, other: Placed) -> bool:
        is_shared = home.place.hotel == other.place.hotel or gathered.sites[home.place].shares_posts
        return home.place == other.place or (other.place in hosts and is_shared)

    taught = [
        (kind, other) for kind, other in trainings(roles, Team(tuple(today))) if is_open(kind.role, other)
    ]
    agencies = [Supply(each.settings, each.roles) for each in agencies_of(sites)]
    links: dict[Place, set[Place]] = {role.name.place: set() for role in roles}
    for kind, other in (*taught, *((post.kind, other) for post in today for other in post.kind.other_roles)):
        links[kind.role.place].add(other.place)
    for agency in agencies:
        served = {role.place for role in agency.roles}.intersection(links)
        for place in served if agency.settings.max_people_per_day is not None else ():
            links[place] |= served
    for places in linked(links):
        yield TeamChoice(
            Group([role for role in roles if role.name.place in places], agencies, sites[0].pool, hosts),
            Team(tuple(post for post in today if post.kind.role.place in places)),
            [post for post in possible if post.kind.role.place in places],
            [each for each in taught if each[0].role.place in places],
            _standing(places, hotels, today, roles[0].department.year),
            turnover,
            seconds,
        )


def _standing(
    places: Sequence[Place], hotels: Mapping[str, HotelFacts], today: Sequence[Post], year: PlanYear
) -> Standing | None:
    rows = {}
    for place in places:
        if (last := hotels[place.hotel].inputs.last_plan) is None:
            return None
        rows[place] = last["year_team"].filter(department=place.department).to_dicts()
    return standing_team(rows, Counter(post.kind for post in today if post.last is None), year)
