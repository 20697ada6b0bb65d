"""What pooling gains, how near its bound it ends, and how long it takes beside the separate solves.

python benchmarks/pools.py FOLDER DATA [--hotels 2 --hotels 5 --hotels 10] [--time-limit 30] [--scale 1]

Each hotel has a share of the real bookings of H1 or H2, moved by some days, and a synthetic team of which
every fourth person is willing to work at the other hotels. FOLDER keeps the hotels, their demand and each
pool's figures, so a run that is stopped goes on where it was.
After a change to the planner, give a new --label. Times are those of the processor, on one thread.
"""

import argparse
import json
import pickle
import shutil
import time
from collections import Counter
from dataclasses import dataclass, field
from datetime import timedelta
from pathlib import Path
from typing import Any

import polars as pl
from captured import willing
from measure import verdict
from real_portfolio import AS_OF, ROOMS, write_real_portfolio

from benchmarks.synthetic_team import add_synthetic_team
from schemas.horizon import Horizon
from schemas.results.night import HotelResult
from schemas.settings.pools import PoolSettings
from solvers.engine.kernels import load_kernels
from solvers.hotel import hotel_demand, plan_hotels
from solvers.model import Problem, Result
from solvers.pools.gathering import HotelFacts
from solvers.rostering.plan import Solver
from warehouse.portfolio import hotel_folder, load_settings
from warehouse.readers import read_hotel

HORIZON = Horizon(AS_OF, 14, "Europe/Lisbon")
SHARES = (1.0, 1.0, 0.6, 0.8, 0.5, 0.7, 0.9, 0.4, 0.75, 0.55)  # of the bookings
DAYS_MOVED = (0, 0, 3, -10, 17, -24, 30, -2, -45, 12)
DATES = ("arrival", "departure", "booked_on", "cancelled_on")
MOST_GAP, MOST_TIMES_SLOWER = 0.01, 3


@dataclass
class TimedSolver(Solver):
    seconds: Counter[bool] = field(default_factory=Counter)  # by whether the problem is a joint one

    def _in_time(self, problem: Problem, *arguments: Any, **options: Any) -> Result:
        began, before = time.process_time(), self.seconds.copy()
        result = super()._in_time(problem, *arguments, **options)
        is_joint = any(person.mobility for person in problem.people)
        self.seconds[is_joint] = before[is_joint] + time.process_time() - began  # type: ignore[assignment]
        return result


def bookings_of(folder: Path, data: Path, source: str) -> pl.DataFrame:
    if not (real := folder / "real").exists():
        write_real_portfolio(real, data, with_staff=False)
    bookings = read_hotel(real, source, load_settings(real).hotels[source]).reservations
    assert bookings is not None
    return bookings.select(*DATES, "rooms", "status")


def hotel_number(number: int, folder: Path, data: Path, scale: float) -> HotelFacts:
    """With its staff as yet unwilling to move."""
    hotel_id, source = f"P{number + 1}", list(ROOMS)[number % len(ROOMS)]
    own, share = folder / f"{hotel_id}-{scale:g}", SHARES[number % len(SHARES)] * scale
    if not (kept := own / "hotel.pickle").exists():
        shutil.rmtree(own, ignore_errors=True)
        hotel_folder(own, hotel_id).mkdir(parents=True)
        bookings = bookings_of(folder, data, source).sample(fraction=share, seed=number)
        bookings = bookings.with_columns(pl.col(DATES) + timedelta(DAYS_MOVED[number % len(DAYS_MOVED)]))
        bookings.write_csv(hotel_folder(own, hotel_id) / "reservations.csv")
        rooms = round(ROOMS[source] * min(1.25 * share, 1))  # a sample's fullest night is above its share
        (own / "innshift.toml").write_text(
            f'synthetic = true\nlaw = "none"\n[hotels.{hotel_id}]\n'
            f'rooms = {rooms}\ntimezone = "{HORIZON.timezone}"\n'
        )
        add_synthetic_team(own, hotel_id, AS_OF, seed=number)
        settings = load_settings(own).hotels[hotel_id]
        kept.write_bytes(pickle.dumps(hotel_demand(read_hotel(own, hotel_id, settings), settings, HORIZON)))
    settings = load_settings(own).hotels[hotel_id]
    return HotelFacts(settings, read_hotel(own, hotel_id, settings), pickle.loads(kept.read_bytes()))


def measure(size: int, options: argparse.Namespace) -> dict[str, float]:
    ids = [f"P{number + 1}" for number in range(size)]
    hotels = {
        each: willing(
            hotel_number(n, options.folder, options.data, options.scale), [o for o in ids if o != each]
        )
        for n, each in enumerate(ids)
    }
    pool, solver = (
        PoolSettings(hotels=tuple(ids), travel_minutes=20, transfer_cost=5),
        TimedSolver(options.time_limit),
    )
    load_kernels()
    results = list(plan_hotels(hotels, HORIZON, pool, {}, solver).values())
    assert all(isinstance(each, HotelResult) for each in results), results
    totals, solves, roster = (
        pl.concat(each.tables[name] for each in results if isinstance(each, HotelResult))
        for name in ("plan_totals", "solves", "roster")
    )
    solves = solves.unique(["department", "plan", "objective"], maintain_order=True)
    print(solves.select("department", "plan", "status", "objective", "gap", "seconds", "method").write_csv())
    figures = {"separate_seconds": solver.seconds[False], "joint_seconds": solver.seconds[True]}
    for plan in ("optimized", "right_sized"):
        own, solved = totals.filter(plan=plan), solves.filter(plan=plan)
        figures |= {
            f"{plan} {column}": own[column].sum()
            for column in ("cost", "pooling_saving", "short_hours", "pooling_short_hours")
        }
        figures[f"{plan} gap"] = 1 - solved["bound"].fill_null(0).sum() / solved["objective"].sum()
        figures[f"{plan} moves"] = roster.filter(plan=plan)["home_hotel_id"].count()
    return {name: float(value) for name, value in figures.items()}


def report(size: int, figures: dict[str, float]) -> bool:
    separate, joint = figures["separate_seconds"], figures["joint_seconds"]
    print(f"{size} hotels: {separate:.0f} s alone, and {joint:.0f} s more together")
    met = [separate + joint <= MOST_TIMES_SLOWER * separate]
    print(f"  {(separate + joint) / separate:.1f} times the time of the separate solves: {verdict(met[-1])}")
    for plan in ("optimized", "right_sized"):
        own = {name.removeprefix(f"{plan} "): value for name, value in figures.items()}
        print(
            f"  {plan}: {own['moves']:.0f} moves save {own['pooling_saving']:,.0f} of "
            f"{own['cost'] + own['pooling_saving']:,.0f} EUR, and remove {own['pooling_short_hours']:.1f} of "
            f"{own['short_hours'] + own['pooling_short_hours']:.1f} short hours"
        )
        met.append(own["gap"] <= MOST_GAP)
        print(f"    {own['gap']:.2%} above its bound: {verdict(met[-1])}")
    return all(met)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawTextHelpFormatter)
    parser.add_argument("folder", type=Path)
    parser.add_argument("data", type=Path)
    parser.add_argument("--hotels", type=int, action="append")
    parser.add_argument("--time-limit", type=float, default=30)
    parser.add_argument(
        "--scale", type=float, default=1, help="A share of every hotel's size, for a quick try."
    )
    parser.add_argument("--label", default="run")
    options = parser.parse_args()
    met = []
    for size in options.hotels or (2, 5, 10):
        kept = options.folder / f"{options.label}-{size}-{options.scale:g}-{options.time_limit:g}.json"
        if not kept.exists():
            kept.write_text(json.dumps(measure(size, options)))
        met.append(report(size, json.loads(kept.read_text())))
    raise SystemExit(not all(met))


if __name__ == "__main__":
    main()
