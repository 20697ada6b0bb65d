"""The night of a hotel or a pool: demand, the three plans of each department, and the result tables."""

from collections.abc import Mapping, Sequence
from dataclasses import replace

import polars as pl

from schemas.errors import DataError, DataIssue, InnshiftError
from schemas.horizon import Horizon
from schemas.inputs import HotelInputs
from schemas.law.advice import law_warnings, missing_figures, require_law
from schemas.results.night import RESULT_TABLES, HotelResult, HotelTimeline
from schemas.results.timeline import TIMELINE
from schemas.settings.hotel import HotelSettings
from schemas.settings.pools import PoolSettings
from solvers.actuals.look_back import with_actuals
from solvers.actuals.own_pace import standing_pace
from solvers.actuals.past import Past
from solvers.actuals.work_elsewhere import Employer, WorkElsewhere, lent_hours, read_pasts
from solvers.demand import HotelDemand, derive_demand
from solvers.demand.departments import departments_of
from solvers.model import Place
from solvers.pools.gathering import HotelFacts, gather
from solvers.pools.planning import PoolPlans, Progress
from solvers.posting.board import Boards
from solvers.posting.packing import packed
from solvers.posting.rows import timeline_rows
from solvers.posting.standby import standby_rows
from solvers.problems.days_solved import later_days
from solvers.reports.boards import boards_of
from solvers.reports.change_groups import ChangeGroup, change_groups
from solvers.reports.notes import notes_on, unfinished_solves
from solvers.reports.tables import department_tables
from solvers.rostering.plan import CURRENT, OPTIMIZED, Solver
from solvers.workings import Workings
from solvers.year_plan import tonights_plans


def hotel_facts(
    hotel_id: str, pool: Mapping[str, tuple[HotelInputs, HotelSettings]], horizon: Horizon
) -> HotelFacts:
    """One hotel with its demand. `pool` holds it, and any others whose people may have worked there."""
    inputs, hotel = pool[hotel_id]
    visits = lent_hours(hotel_id, pool, horizon) if len(pool) > 1 else None
    return HotelFacts(hotel, inputs, hotel_demand(inputs, hotel, horizon, visits))


def hotel_demand(
    inputs: HotelInputs, hotel: HotelSettings, horizon: Horizon, visits: pl.DataFrame | None = None
) -> HotelDemand:
    if inputs.errors:
        raise DataError(inputs.issues)
    require_law(hotel)
    workings, later = Workings.of(inputs, hotel, horizon.as_of), later_days(hotel, horizon)
    pace = standing_pace(inputs, hotel, horizon, visits, workings)
    departments = departments_of(inputs, horizon, hotel)
    demand = derive_demand(inputs, pace.applied_to(hotel), horizon, departments, later, workings)
    return replace(demand, pace=pace)


def plan_hotel(
    inputs: HotelInputs,
    hotel: HotelSettings,
    horizon: Horizon,
    *,
    demand: HotelDemand | None = None,
    hotel_id: str = "",
    posted: pl.DataFrame | None = None,
    time_limit: float = 30.0,
    deadline: float | None = None,
    threads: int = 1,
    progress: Progress | None = None,
) -> HotelResult:
    """One hotel's result tables. Its `demand` is derived, unless it is given.

    `time_limit` is for each solve, and `deadline`, a `time.time()`, for them all.
    """
    demand = demand or hotel_demand(inputs, hotel, horizon)
    hotels, solver = {hotel_id: HotelFacts(hotel, inputs, demand)}, Solver(time_limit, deadline, threads)
    [result] = plan_hotels(
        hotels, horizon, None, {} if posted is None else {hotel_id: posted}, solver, progress
    ).values()
    if isinstance(result, InnshiftError):
        raise result
    return result


def plan_hotels(
    hotels: Mapping[str, HotelFacts],
    horizon: Horizon,
    pool: PoolSettings | None,
    posted: Mapping[str, pl.DataFrame],
    solver: Solver,
    progress: Progress | None = None,
) -> dict[str, HotelResult | InnshiftError]:
    """The result of each hotel of a pool, or of one hotel, by id. One with a fault gets that instead.

    The rest go on without it.
    """
    gathered = gather(hotels, horizon, pool, posted)
    plans, issues = PoolPlans(gathered.sites, solver, progress or (lambda _: None)), {}
    solver.solves_left = plans.solves()
    try:
        for hotel_id, hotel in hotels.items():
            departments = [site.department for site in gathered.sites_at(hotel_id)]
            notes = notes_on(departments, gathered.inputs[hotel_id])
            issues[hotel_id] = [*hotel.demand.issues, *gathered.issues[hotel_id], *notes]
            issues[hotel_id] += _law_issues(hotel)
            if any(issue.severity == "error" for issue in issues[hotel_id]):
                raise DataError(issues[hotel_id])
        years, plans.teams = tonights_plans(hotels, gathered, solver)
        for hotel_id in hotels:
            issues[hotel_id] += years[hotel_id].issues
            if years[hotel_id].tables:
                hotels[hotel_id].demand.workings.earlier.clear()
            for site in gathered.sites_at(hotel_id):
                plans.plan_alone(site.place)
    except InnshiftError as fault:
        others = {each: hotel for each, hotel in hotels.items() if each != hotel_id}
        return {
            hotel_id: fault,
            **(plan_hotels(others, horizon, pool, posted, solver, progress) if others else {}),
        }
    plans.plan_together()
    pasts = read_pasts(
        {name: _employer(hotel, gathered.inputs[name]) for name, hotel in hotels.items()}, horizon
    )
    groups = {
        place: change_groups(plans.sites[place].department, current, plans.plans[OPTIMIZED][place])
        for place, current in plans.plans[CURRENT].items()
    }
    boards = boards_of(plans, groups)
    results: dict[str, HotelResult | InnshiftError] = {}
    for name, hotel in hotels.items():
        past, earlier = pasts[name], posted.get(name)
        own = _result(name, hotel, horizon, plans, groups, boards, issues[name], past, earlier)
        records = {**own.records, "recorded_workings": hotel.demand.workings.table()}
        results[name] = replace(own, year_plan=years[name].tables, records=records)
    return results


def _law_issues(hotel: HotelFacts) -> list[DataIssue]:
    """Whoever never chose the law may not know that a rule of theirs gives less, so each night says so."""
    staff = () if hotel.inputs.staff is None else hotel.inputs.staff.iter_rows(named=True)
    looser = [] if hotel.settings.names_its_law else law_warnings(hotel.settings, staff)
    return [*looser, *missing_figures(hotel.settings)]


def _employer(hotel: HotelFacts, at_home: HotelInputs) -> Employer:
    people = () if at_home.staff is None else at_home.staff["employee_id"]
    return Employer(hotel.inputs, hotel.settings, frozenset(people))


def _result(
    hotel_id: str,
    hotel: HotelFacts,
    horizon: Horizon,
    plans: PoolPlans,
    groups: Mapping[Place, Sequence[ChangeGroup]],
    boards: Boards,
    issues: list[DataIssue],
    past: tuple[Past, WorkElsewhere],
    posted: pl.DataFrame | None,
) -> HotelResult:
    frames = {name: [hotel.demand.tables.get(name, table.frame())] for name, table in RESULT_TABLES.items()}
    sites = [site for place, site in plans.sites.items() if place.hotel == hotel_id]
    departments = [site.department for site in sites]
    for site in sites:
        department, own = site.department, plans.of(site.place)
        issues += unfinished_solves(department, own.values())
        changes, grouped = plans.changes[site.place], groups.get(site.place, ())
        for name, frame in department_tables(department, own, changes, grouped):
            frames[name].append(frame)
    frames["standby"].append(RESULT_TABLES["standby"].frame(standby_rows(boards, hotel_id)))
    at_home = [board for place, board in boards.items() if place.hotel == hotel_id]
    timeline = HotelTimeline(
        TIMELINE.frame(row for each in at_home for row in timeline_rows(each)), packed(at_home)
    )
    result = HotelResult(
        {name: pl.concat(parts) for name, parts in frames.items()}, tuple(issues), timeline=timeline
    )
    return with_actuals(
        result, hotel.inputs, hotel.settings, horizon, departments, boards, hotel.demand, *past, posted
    )
