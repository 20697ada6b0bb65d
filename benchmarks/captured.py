"""Hotel problems, captured from first and second nights that are planned in this process.

The hotels whose problems the engine is tuned on are not those that are reported.
"""

from collections.abc import Callable, Iterable, Iterator
from dataclasses import dataclass, field, replace
from datetime import date, timedelta
from functools import partial
from pathlib import Path
from typing import Any

import polars as pl
import real_portfolio
from measure import kept

from flows import demo
from schemas.horizon import Horizon
from schemas.results.night import HotelResult
from schemas.settings.pools import PoolSettings
from solvers.hotel import hotel_demand, plan_hotels
from solvers.model import Problem, Result, Roster
from solvers.pools.gathering import HotelFacts
from solvers.rostering.plan import GAP, Solver
from warehouse.portfolio import load_settings
from warehouse.readers import read_hotel
from warehouse.store.last_posts import posts_in
from warehouse.store.proposals import proposal_rows


@dataclass(frozen=True)
class Source:
    portfolio: str
    hotels: tuple[str, ...]  # several are a pool
    law: str = ""  # in place of their own


TUNED = {
    "town": Source("demo", ("city", "townhouse")),
    "resort": Source("demo", ("resort",)),
    "inn": Source("demo", ("inn",)),
    "H1": Source("fixed", ("H1",)),
}
REPORTED = {
    "H2": Source("fixed", ("H2",)),
    "H2-DE": Source("rotating", ("H2",), "DE"),
    "H2-US-CA": Source("fixed", ("H2",), "US-CA"),
    "varied-1": Source("varied", ("hotel-001",)),
    "varied-2": Source("varied", ("hotel-002",)),
    "varied-3": Source("varied", ("hotel-003",)),
    "pool": Source("varied", ("hotel-003", "hotel-006")),
}


@dataclass(frozen=True)
class Captured:
    name: str
    problem: Problem
    start: Roster
    options: dict[str, Any]  # the further arguments of `Solver.solve`


@dataclass
class _Recorder(Solver):
    titles: list[str] = field(default_factory=list)
    calls: dict[str, tuple[Problem, Roster, dict[str, Any]]] = field(default_factory=dict)

    def solve(self, problem: Problem, start: Roster = (), **options: Any) -> Result:
        # The last solve gives the published roster. Of the joint ones it is the pool's and not the hotel's.
        if self.titles and options.get("enough", GAP) <= GAP:
            self.calls[self.titles[-1]] = problem, start, options
        return super().solve(problem, start, **options)


def _folder_of(portfolio: str, work: Path, data: Path) -> Path:
    real = partial(real_portfolio.write_real_portfolio, data=data, with_staff=True)
    writers: dict[str, Callable[[Path], object]] = {
        "demo": demo.write_demo,
        "varied": partial(demo.write_demo, count=6),
        "fixed": real,
        "rotating": partial(real, rotating=True),
    }
    if not (folder := work / portfolio).exists():
        writers[portfolio](work / f"{portfolio}.new")
        (work / f"{portfolio}.new").rename(folder)
    return folder


def _hotels_of(
    source: Source, folder: Path, as_of: date
) -> tuple[dict[str, HotelFacts], PoolSettings | None]:
    scenario = folder / "law.toml"
    scenario.write_text(f'law = "{source.law}"\npay.minimum_wage = 14\n' if source.law else "")
    settings, hotels = load_settings(folder, scenario), {}
    pool = settings.pools.get(settings.pool_of(source.hotels[0]) or "")
    for hotel_id in source.hotels:
        hotel = settings.hotels[hotel_id].model_copy(update={"as_of": as_of})
        inputs, horizon = read_hotel(folder, hotel_id, hotel), Horizon(as_of, hotel.days, hotel.timezone)
        demand = kept(folder / f"{hotel_id}-{as_of}.pickle", partial(hotel_demand, inputs, hotel, horizon))
        hotels[hotel_id] = HotelFacts(hotel, inputs, demand)
    if pool is None and len(hotels) > 1:
        pool = PoolSettings(hotels=source.hotels, travel_minutes=20, transfer_cost=5)
        hotels = {each: willing(hotels[each], [o for o in hotels if o != each]) for each in hotels}
    return hotels, pool


def willing(hotel: HotelFacts, others: list[str]) -> HotelFacts:
    """The hotel with every fourth person willing to work at the others."""
    staff = hotel.inputs.staff
    assert staff is not None
    cells = pl.Series([others * (row % 4 == 0) for row in range(staff.height)], dtype=pl.List(pl.String))
    return replace(hotel, inputs=replace(hotel.inputs, staff=staff.with_columns(other_hotels=cells)))


def _two_nights(name: str, source: Source, work: Path, data: Path) -> list[tuple[Any, ...]]:
    folder, found, posted, posts, years = _folder_of(source.portfolio, work, data), [], {}, {}, {}
    first = demo.AS_OF if source.portfolio in ("demo", "varied") else real_portfolio.AS_OF
    for night in (1, 2):
        as_of, solver = first + timedelta(days=night - 1), _Recorder(30)
        hotels, pool = _hotels_of(source, folder, as_of)
        hotels = {
            h: replace(own, inputs=replace(own.inputs, last_posts=posts.get(h), last_plan=years.get(h)))
            for h, own in hotels.items()
        }
        settings = next(iter(hotels.values())).settings
        horizon = Horizon(as_of, settings.days, settings.timezone)
        for hotel_id, result in plan_hotels(
            hotels, horizon, pool, posted, solver, solver.titles.append
        ).items():
            assert isinstance(result, HotelResult), result
            rows = proposal_rows(result.tables, horizon.first, horizon.last)
            posted[hotel_id] = rows.select(result.tables["roster"].columns)
            posts[hotel_id] = posts_in(result.tables)
            years[hotel_id] = result.year_plan or years.get(hotel_id)
        for title, call in solver.calls.items():
            if call[0].people and (name != "pool" or "together" in title):
                found.append((f"{name}, night {night}, {title}", *call))
    return found


def captured(sources: dict[str, Source], work: Path, data: Path) -> Iterator[Captured]:
    work.mkdir(parents=True, exist_ok=True)
    for name, source in sources.items():
        path = work / "problems" / f"{name}.pickle"
        yield from (Captured(*each) for each in kept(path, partial(_two_nights, name, source, work, data)))


def sample(problems: Iterable[Captured], every: int) -> list[Captured]:
    """The two plans alternate, so whole pairs are taken."""
    return [each for number, each in enumerate(problems) if number // 2 % every == 0]
