"""Would a head of department post it? Nights in a row, with each night's roster taken as posted and worked.

python benchmarks/comfort.py FOLDER [--data DATA] [--nights 30] [--case inn --case H1-rotating]

The cases are the demo's hotels and, with DATA, the real bookings of H1 and H2 under a fixed and a rotating
synthetic roster. Each first night is also planned for cost alone, and with no roster file. Nights are
planned in this process, with no warehouse, and each hotel by itself. FOLDER keeps every night's demand and
results, so a run that is stopped goes on where it was. After a change to the planner, give a new --label:
the demand is used again.
"""

import argparse
import sys
import time
from collections.abc import Iterator, Mapping, Sequence
from concurrent.futures import ProcessPoolExecutor
from contextlib import nullcontext
from dataclasses import dataclass, replace
from datetime import date, timedelta
from functools import partial
from multiprocessing import get_context
from pathlib import Path
from unittest.mock import patch

import polars as pl
import real_portfolio
from measure import kept, verdict

from flows import demo
from schemas.horizon import Horizon
from schemas.results.night import QUALITY_MEASURES
from schemas.settings.hotel import HotelSettings
from solvers.hotel import hotel_demand, plan_hotel
from solvers.pools import planning
from solvers.problems.department import Department
from solvers.rostering.plan import Plan, Solver
from solvers.workforce.right_sizing import fill_posts
from warehouse.portfolio import load_settings
from warehouse.readers import read_hotel
from warehouse.store.last_posts import posts_in
from warehouse.store.proposals import proposal_rows

DEMO = ("city", "resort", "inn")
REAL = tuple(f"{hotel}-{kind}" for kind in ("fixed", "rotating") for hotel in real_portfolio.ROOMS)
KEPT = ("roster", "team", "plan_totals", "roster_quality", "solves")
COST_ALONE = "[comfort]\nweight = 0\n[replanning]\nchange_price_hours = 0\n"
COMFORT = ("start_moves", "lone_days_off", "short_after_nights")
MOST_WITHOUT_HABITS = dict(zip(COMFORT, (0.10, 0.10, 0.05), strict=True))
SHIFT = ("employee_id", "date", "starts_at", "ends_at")


@dataclass(frozen=True)
class Night:
    tables: dict[str, pl.DataFrame]
    seconds: float
    posted: int = 0  # shifts that the night before gave for tonight's days
    moved: int = 0  # those of them that are gone, or have other times
    year_plan: Mapping[str, pl.DataFrame] | None = None

    def rows(self, table: str, plan: str) -> pl.DataFrame:
        return self.tables[table].filter(plan=plan)


Nights = Sequence[Night]


def portfolio_of(case: str, options: argparse.Namespace) -> tuple[Path, str, date]:
    """The case's folder, written if need be, its hotel and its first as-of date."""
    hotel_id, _, kind = case.partition("-")
    folder = options.folder / (kind or "demo")
    if not folder.exists():
        draft = folder.with_name(f"{folder.name}-{time.time_ns()}")
        if kind:
            rotating = kind == "rotating"
            real_portfolio.write_real_portfolio(draft, options.data, with_staff=True, rotating=rotating)
        else:
            demo.write_demo(draft)
        draft.rename(folder)
    return folder, hotel_id, real_portfolio.AS_OF if kind else demo.AS_OF


def plan_night(
    case: str, options: argparse.Namespace, earlier: Nights, *, cost_alone: bool = False, roster: bool = True
) -> Night:
    folder, hotel_id, first = portfolio_of(case, options)
    as_of = first + timedelta(days=len(earlier))
    settings = options.folder / "cost-alone.toml" if cost_alone else options.settings
    hotel: HotelSettings = load_settings(folder, settings).hotels[hotel_id]
    hotel = hotel.model_copy(update={"as_of": as_of})
    horizon = Horizon(as_of, hotel.days, hotel.timezone)
    inputs = read_hotel(folder, hotel_id, hotel)
    demand = kept(
        options.folder / "demand" / f"{case}-{as_of}.pickle", lambda: hotel_demand(inputs, hotel, horizon)
    )
    if earlier:
        inputs = replace(inputs, last_posts=posts_in(earlier[-1].tables), last_plan=earlier[-1].year_plan)
    began = time.perf_counter()
    with (
        nullcontext()
        if len(earlier) < options.sized_nights
        else patch.object(planning, "right_size", no_posts)
    ):
        result = plan_hotel(
            inputs if roster else replace(inputs, roster=None),
            hotel,
            horizon,
            demand=demand,
            posted=posted_by(earlier, first, hotel.days),
            time_limit=options.time_limit,
        )
    tables = {name: result.tables[name] for name in KEPT}
    night = Night(tables, time.perf_counter() - began, year_plan=result.year_plan or inputs.last_plan)
    if not earlier:
        return night
    before = earlier[-1].rows("roster", "optimized").filter(pl.col("date") > as_of)
    moved = before.join(night.rows("roster", "optimized"), on=SHIFT, how="anti")
    return replace(night, posted=before.height, moved=moved.height)


def no_posts(department: Department, solver: Solver, *_: object) -> Plan:
    """Stands in for `right_sized`, which is slow and changes nothing on later nights."""
    return fill_posts(department, solver, [])


def posted_by(nights: Nights, first_as_of: date, days: int) -> pl.DataFrame | None:
    """What the warehouse would give back: each day as the latest night posted it."""
    parts = []
    for number, night in enumerate(nights):
        first = first_as_of + timedelta(days=number + 1)
        rows = proposal_rows(night.tables, first, first + timedelta(days=days - 1))
        parts.append(rows if night is nights[-1] else rows.filter(date=first))
    return pl.concat(parts).select(nights[0].tables["roster"].columns) if parts else None


def run_case(options: argparse.Namespace, case: str) -> dict[str, list[Night]]:
    results, nights = options.folder / options.label / case, list[Night]()

    def night(name: str, earlier: Nights = (), **variant: bool) -> Night:
        # Kept as plain values, which any process can read back.
        values = kept(results / f"{name}.pickle", lambda: vars(plan_night(case, options, earlier, **variant)))
        print(f"{case} {name}: {described(Night(**values))}", flush=True)
        return Night(**values)

    for number in range(1, options.nights + 1):
        nights.append(night(f"night-{number:02}", nights))
    runs = {"nights": nights}
    if not options.nights_only:
        runs["cost alone"] = [night("cost-alone", cost_alone=True)]
        runs["no roster"] = [night("no-roster", roster=False)]
        runs["no roster, cost alone"] = [night("no-roster-cost-alone", cost_alone=True, roster=False)]
    return runs


def total(nights: Nights, plan: str, column: str, table: str = "plan_totals") -> float:
    return float(sum(night.rows(table, plan)[column].sum() for night in nights))


def share(nights: Nights, plan: str, measure: str) -> float:
    times, chances = (
        total(nights, plan, f"{measure}_{part}", "roster_quality") for part in ("count", "chances")
    )
    return times / max(chances, 1)


def saving(nights: Nights, plan: str) -> float:
    return total(nights, "current", "cost") - total(nights, plan, "cost")


def described(night: Night) -> str:
    one = [night]
    old, new = (total(one, plan, "headcount") for plan in ("current", "right_sized"))
    was, short = (total(one, plan, "short_hours") for plan in ("current", "optimized"))
    shares = "/".join(f"{100 * share(one, 'optimized', measure):.0f}" for measure in QUALITY_MEASURES)
    is_sized = not night.rows("team", "right_sized")["is_carried"].all()
    sized = f"saving {saving(one, 'right_sized'):,.0f}, headcount {old:.0f} to {new:.0f}, "
    return (
        f"{sized * is_sized}optimized_saving {saving(one, 'optimized'):,.0f}, "
        f"short {was:.1f} to {short:.1f} h, "
        f"moved {night.moved / max(night.posted, 1):.1%} of {night.posted}, "
        f"quality {shares}%, {night.seconds:.0f} s"
    )


def judged(runs: dict[str, list[Night]], first_night_counts: bool) -> Iterator[tuple[str, bool | None]]:
    """Each figure, and whether it meets its target. None where it has none."""
    nights, first = runs["nights"], runs["firsts"]
    for measure in COMFORT:
        today, new = (share(nights, plan, measure) for plan in ("current", "optimized"))
        yield (
            f"{measure}: {today:.1%} today, {new:.1%} in optimized (at most 5 points more)",
            new <= today + 0.05,
        )
    unfamiliar = share(nights, "optimized", "unfamiliar")
    yield f"unfamiliar: {unfamiliar:.1%} (at most 3%)", unfamiliar <= 0.03
    worst = max(night.moved / max(night.posted, 1) for night in runs["by night"])
    yield f"posted shifts moved on the worst night: {worst:.1%} (at most 4%)", worst <= 0.04
    changed = share(first, "optimized", "changed")
    yield f"first night, days changed: {changed:.1%} (at most 12%)", _if(first_night_counts, changed <= 0.12)
    yield from _without_habits("right_sized", nights, "right_sized")
    if alone := runs.get("cost alone"):
        saved, most = saving(first, "optimized"), saving(alone, "optimized")
        text = f"first night, saving: {saved:,.0f} against {most:,.0f} for cost alone (at least 90%)"
        yield text, _if(first_night_counts, saved >= most - 0.1 * abs(most))
        short, least = (total(each, "optimized", "short_hours") for each in (first, alone))
        text = f"first night, shortage: {short:.1f} h against {least:.1f} h for cost alone (no more)"
        yield text, _if(first_night_counts, short <= least + 0.01)
        yield _dearer("right_sized", first, alone, "right_sized")
        yield from _without_habits("no roster", runs["no roster"], "optimized")
        yield _dearer("no roster", runs["no roster"], runs["no roster, cost alone"], "optimized")


def _if(counts: bool, is_met: bool) -> bool | None:
    return is_met if counts else None


def _without_habits(title: str, nights: Nights, plan: str) -> Iterator[tuple[str, bool]]:
    for measure, most in MOST_WITHOUT_HABITS.items():
        found = share(nights, plan, measure)
        yield f"{title}, {measure}: {found:.1%} (at most {most:.0%})", found <= most


def _dearer(title: str, nights: Nights, cost_alone: Nights, plan: str) -> tuple[str, bool]:
    more = total(nights, plan, "cost") / total(cost_alone, plan, "cost") - 1
    return f"{title}, cost above a plan for cost alone: {more:.2%} (at most 1%)", more <= 0.01


def together(cases: Sequence[dict[str, list[Night]]]) -> dict[str, list[Night]]:
    """Several hotels as one portfolio."""
    runs = {name: [night for case in cases for night in case[name]] for name in cases[0]}
    runs["firsts"] = [case["nights"][0] for case in cases]
    runs["by night"] = [
        Night({}, 0, sum(night.posted for night in same), sum(night.moved for night in same))
        for same in zip(*(case["nights"] for case in cases), strict=True)
    ]
    return runs


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawTextHelpFormatter)
    parser.add_argument("folder", type=Path)
    parser.add_argument("--data", type=Path, help="the folder that holds antonio/H1.csv.gz and H2.csv.gz")
    parser.add_argument("--case", action="append", choices=DEMO + REAL, help="may be repeated; else all")
    parser.add_argument("--nights", type=int, default=30)
    parser.add_argument(
        "--nights-only", action="store_true", help="no plans for cost alone or with no roster"
    )
    parser.add_argument("--sized-nights", type=int, default=8, help="first nights that solve right_sized too")
    parser.add_argument("--settings", type=Path, help="a scenario file to lay over the settings")
    parser.add_argument("--label", default="results", help="the name under which the results are kept")
    parser.add_argument("--time-limit", type=float, default=30, help="seconds for each solve")
    parser.add_argument("--jobs", type=int, default=1, help="cases at a time")
    options = parser.parse_args()
    cases = list(dict.fromkeys(options.case or DEMO + REAL * bool(options.data)))
    if not options.data and set(cases) - set(DEMO):
        parser.error("H1 and H2 need --data")
    for case in cases:
        portfolio_of(case, options)
    (options.folder / "cost-alone.toml").write_text(COST_ALONE)
    with ProcessPoolExecutor(options.jobs, get_context("spawn")) as pool:
        each = pool.map if options.jobs > 1 else map
        runs = dict(zip(cases, each(partial(run_case, options), cases), strict=True))
    portfolios = {case: [case] for case in cases if case in REAL}
    if in_demo := [case for case in cases if case in DEMO]:
        portfolios = {f"The demo ({', '.join(in_demo)})": in_demo, **portfolios}
    print(f"Quality is that of optimized: {'/'.join(QUALITY_MEASURES)}.")
    verdicts = []
    for title, members in portfolios.items():
        print(f"\n{title}, {options.nights} nights")
        for text, is_met in judged(together([runs[case] for case in members]), members[0] in DEMO):
            print(f"  {text}" if is_met is None else f"  {text}: {verdict(is_met)}")
            verdicts.append(is_met)
    sys.exit(False in verdicts)


if __name__ == "__main__":
    main()
