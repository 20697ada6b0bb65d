"""The workforce plan, lived through a real year; and its steadiness over the demo's nights.

    python -m benchmarks.workforce lived DATA WORK --release DIR   # DIR: a checkout of release 2174933
    python -m benchmarks.workforce steady DEMO                       # a folder that `innshift demo` wrote

Each week's roster is kept in WORK, so a run that is stopped goes on where it was.
"""

import argparse
import hashlib
import json
import os
import shutil
import subprocess
import sys
import time
from collections.abc import Sequence
from dataclasses import replace
from datetime import date, timedelta
from pathlib import Path

import numpy as np
import polars as pl

from benchmarks.real_portfolio import ROOMS
from benchmarks.synthetic_team import add_synthetic_team
from flows.nightly.request import RunRequest, Unit, hotel_jobs, units_of
from schemas.results.night import RESULT_TABLES
from solvers.actuals.own_pace import own_pace
from solvers.demand import workloads_for
from solvers.engine.kernels import load_kernels
from solvers.hotel import hotel_demand
from solvers.pools.gathering import HotelFacts, gather
from solvers.problems.department_problems import staff_problem
from solvers.problems.team import Contract
from solvers.workforce.year.absences import Absences
from solvers.workforce.year.proof import people_in, quick_roster, week_of
from solvers.workforce.year.roles import Kind, RoleYear
from solvers.workforce.year.staffed import COSTS, Group
from solvers.workforce.year.teams import Post, Team
from solvers.workforce.year.weekly_model import rostered_well
from solvers.workforce.year.weekly_model.model import with_leave_pay
from solvers.workforce.year.weeks import MIDDLE, MONTHS, WEEKS
from solvers.year_plan import plan_years, plans_are_due
from warehouse.portfolio import load_settings
from warehouse.readers import read_hotel

AS_OF = date(2016, 8, 28)
SECONDS = 600.0  # so that no solve is cut short on a busy machine
# Run by the release. Its tables leave out the posts' contracts, so they are taken as it makes them.
RELEASED_SIZE = """
import json, sys
from pathlib import Path
from flows.nightly.request import Request, hotel_jobs
from solvers.studies.sizing import year
from warehouse.portfolio import load_settings
from warehouse.readers import read_hotel

folder, months, rows_of = Path(sys.argv[1]), [], year._planned_rows
def rows(today, month, rostered, offers, core, demand):
    found = list(rows_of(today, month, rostered, offers, core, demand))
    posts = year.posts_of(rostered[0].new)
    for offer, row in zip(offers, found):
        posts[offer.role, offer.contracts[0]] += row["allowance_headcount"]
    months.append([[role, each.kind, each.hours, each.limits, n] for (role, each), n in posts.items()])
    return found
year._planned_rows = rows
[job] = hotel_jobs(Request(folder, hotels=[sys.argv[2]]), load_settings(folder))
years, _ = year.years_to_size(read_hotel(folder, job.hotel_id, job.hotel), job.hotel, job.horizon)
year.size_year(next(each for each in years if each.today.name == "housekeeping"), 600.0)
print(json.dumps(months))
"""


def write_portfolio(folder: Path, data: Path) -> None:
    settings = f'timezone = "Europe/Lisbon"\nlaw = "none"\nsynthetic = true\nas_of = {AS_OF}\n'
    for hotel, rooms in ROOMS.items():
        (folder / "data" / hotel).mkdir(parents=True)
        shutil.copyfile(data / "antonio" / f"{hotel}.csv.gz", folder / "data" / hotel / "reservations.csv.gz")
        settings += f"\n[hotels.{hotel}]\nrooms = {rooms}\n"
    (folder / "innshift.toml").write_text(settings)
    for hotel in ROOMS:
        add_synthetic_team(folder, hotel, AS_OF)


def facts_of(unit: Unit) -> dict[str, HotelFacts]:
    inputs = {job.hotel_id: read_hotel(job.folder, job.hotel_id, job.hotel) for job in unit.jobs}
    return {
        job.hotel_id: HotelFacts(
            job.hotel, inputs[job.hotel_id], hotel_demand(inputs[job.hotel_id], job.hotel, job.horizon)
        )
        for job in unit.jobs
    }


def released_team(folder: Path, hotel: str, release: Path, roles: Sequence[RoleYear]) -> Team:
    """What the release's `size` gives housekeeping. The posts that every month has are permanent."""
    kept = folder.parent / f"released-{hotel}.json"
    if not kept.exists():
        copy = shutil.copytree(folder, folder.parent / "for-the-release", dirs_exist_ok=True)
        command = [sys.executable, "-P", "-c", RELEASED_SIZE, str(copy), hotel]
        kept.write_bytes(subprocess.check_output(command, env={**os.environ, "PYTHONPATH": str(release)}))
    by_name, counts = {role.name.name: role for role in roles}, dict[Kind, np.ndarray]()
    for month, posts in enumerate(json.loads(kept.read_text())):
        for role, kind, hours, limits, count in posts:
            key = Kind(by_name[role].name, Contract(kind, hours, tuple(map(tuple, limits))))
            counts.setdefault(key, np.zeros(MONTHS, np.int64))[month] = count
    absences = {role.name: Absences(role.people, role.department.tonight.hotel.sizing) for role in roles}
    always = np.ones(WEEKS)
    permanent = (
        Post(kind, None, None, always, *absences[kind.role].deal(always))
        for kind, each in counts.items()
        for _ in range(each.min())
    )
    return Team(tuple(permanent), {kind: each - each.min() for kind, each in counts.items()})


def lived(roles: Sequence[RoleYear], team: Team, kept: Path) -> dict[str, float]:
    """A team's real year in one department, by the engine and by the weekly model."""
    names, department = {role.name for role in roles}, roles[0].department
    team = Team(
        tuple(post for post in team.posts if post.kind.role in names),
        {kind: posts for kind, posts in team.seasonal.items() if kind.role in names},
        {pair: people for pair, people in team.trained.items() if pair[0].role in names},
        is_beginning=team.is_beginning,
    )
    weeks = json.loads(kept.read_text()) if kept.exists() else {}
    flexible, short = np.zeros((2, WEEKS))
    for week in range(WEEKS):
        people = list(people_in(roles, team, week))
        key = (
            f"{week} {hashlib.sha256(repr(sorted(repr(each.terms) for each in people)).encode()).hexdigest()}"
        )
        if key not in weeks:
            days = week_of(
                department.workloads[MIDDLE], department.year.horizon, department.year.first_day + 7 * week
            )
            report = quick_roster(staff_problem(department.tonight.repeating(*days), people), SECONDS)
            beyond = {role.name.name: [0.0, 0.0] for role in roles}
            for person in people:
                slip, pay = report.pay[person.id], person.terms[0].pay
                assert pay is not None
                beyond[str(person.role)][0] += slip.paid_hours - pay.contract_minutes / 60
                beyond[str(person.role)][1] += slip.overtime_hours
            weeks[key] = [report.short_hours, beyond]
            kept.with_suffix(".part").write_text(json.dumps(weeks))
            kept.with_suffix(".part").replace(kept)
        short[week], beyond = weeks[key]
        for role in roles:
            hours, overtime = beyond[role.name.name]
            flexible[week] += role.rates[week] * (
                hours * with_leave_pay(role) + overtime * role.overtime_premium
            )
    model, weights = rostered_well(Group(roles), team, (MIDDLE,)), department.year.weights
    seasonal_pay = sum(
        posts[department.year.month_of] * kind.contract.hours * role.rates @ weights
        for role in roles
        for kind, posts in team.seasonal.items()
        if kind.role == role.name
    )
    contracts, fixed = (
        model.yearly(*parts)[MIDDLE] for parts in (["contracts"], ["contracts", "seasonal", "one_off"])
    )
    return {
        "cost": fixed + flexible @ weights,
        "short": short @ weights,
        "model_cost": model.yearly(*COSTS)[MIDDLE],
        "model_short": model.yearly("short")[MIDDLE],
        "flexible": flexible @ weights,
        "model_flexible": model.yearly("flexible")[MIDDLE],
        "bare_cost": contracts
        + seasonal_pay
        + flexible @ weights,  # with no hiring, and no leave for seasonal staff
    }


def live_the_year(data: Path, work: Path, release: Path | None, on_the_way: bool) -> None:
    folder = work / "portfolio"
    if not folder.exists():
        write_portfolio(folder, data)
    settings, rows = load_settings(folder), []
    for unit in units_of(hotel_jobs(RunRequest(folder), settings), settings):
        [job], hotels = unit.jobs, facts_of(unit)
        began = time.process_time()
        plan = plan_years(hotels, gather(hotels, job.horizon, None, {}), SECONDS)[job.hotel_id]
        print(f"{job.hotel_id}: planned in {time.process_time() - began:.1f} s of processor time")
        print(
            plan.tables["year_totals"].drop("^unproven.*$"),
            *plan.tables["workforce_actions"]["action"],
            sep="\n",
        )
        happened = pl.read_csv(data / "antonio" / f"{job.hotel_id}.daily.csv", try_parse_dates=True)
        occupancy = RESULT_TABLES["occupancy"].frame(happened.to_dicts())
        for place, group in plan.departments.items():
            planned = [role for role in group.group.roles if role.name.place == place]
            department, name = planned[0].department, place.department
            real = workloads_for(
                occupancy, hotels[job.hotel_id].inputs, job.hotel, department.year.horizon, [name]
            )
            department = replace(department, workloads=[real[name]] * 3)
            roles = [replace(RoleYear.of(department, role.name.name), loss=role.loss) for role in planned]
            teams = {"today": group.old.team, "plan": group.new.team}
            if on_the_way:
                teams["on the way"] = group.first_year.team
            if release and name == "housekeeping":
                teams["release"] = released_team(folder, job.hotel_id, release, planned)
            for title, team in teams.items():
                keys = {"hotel": job.hotel_id, "department": name, "team": title}
                rows.append(keys | lived(roles, team, work / f"weeks-{job.hotel_id}-{name}.json"))
    figures = pl.DataFrame(rows)
    hotel_totals = (
        figures.filter(pl.col("team") != "release")
        .drop("department")
        .group_by("hotel", "team", maintain_order=True)
        .sum()
    )
    for table in (figures, hotel_totals):
        print(table.with_columns(model_error=100 * (pl.col("model_cost") / pl.col("cost") - 1)))


def over_nights(folder: Path, nights: int, forced: Sequence[int]) -> None:
    """The plan step alone on each night of a demo. On the `forced` nights a plan is made, due or not."""
    settings = load_settings(folder)
    for unit in units_of(hotel_jobs(RunRequest(folder), settings), settings):
        hotels, first = facts_of(unit), unit.jobs[0].horizon
        for night in range(nights + 1):
            horizon = replace(first, as_of=first.as_of + timedelta(days=night))
            for name, hotel in hotels.items():
                demand = replace(hotel.demand, pace=own_pace(hotel.inputs, hotel.settings, horizon))
                hotels[name] = replace(hotel, demand=demand)
            gathered = gather(hotels, horizon, unit.pool, {})
            if not ((is_due := plans_are_due(hotels, gathered)) or night in forced):
                continue
            began = time.process_time()
            plans = plan_years(hotels, gathered, SECONDS)
            seconds = (time.process_time() - began) / len(plans)
            for name, plan in plans.items():
                if is_due:
                    hotels[name] = replace(
                        hotels[name], inputs=replace(hotels[name].inputs, last_plan=plan.tables)
                    )
                totals = plan.tables["year_totals"]
                share = 100 * totals["saving_at_equal_cover"].sum() / totals["old_cost"].sum()
                heads = totals["new_headcount"].to_list()
                why = "due" if is_due else "forced"
                print(f"{name} night {night} {why}: {heads}, saves {share:.2f}%, {seconds:.1f} s", flush=True)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parts = parser.add_subparsers(dest="part", required=True)
    year, steady = parts.add_parser("lived"), parts.add_parser("steady")
    year.add_argument("data", type=Path)
    year.add_argument("work", type=Path)
    year.add_argument("--release", type=Path)
    year.add_argument("--on-the-way", action="store_true", help="live the first year too")
    steady.add_argument("demo", type=Path)
    steady.add_argument("--forced", type=int, nargs="*", default=[15, 30])
    arguments = parser.parse_args()
    load_kernels()
    with pl.Config(
        tbl_rows=-1, tbl_cols=-1, tbl_width_chars=240, float_precision=1, tbl_formatting="NOTHING"
    ):
        if arguments.part == "lived":
            live_the_year(arguments.data, arguments.work, arguments.release, arguments.on_the_way)
        else:
            over_nights(arguments.demo, 30, arguments.forced)


if __name__ == "__main__":
    main()
