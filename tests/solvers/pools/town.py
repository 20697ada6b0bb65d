"""Hotels of one town, written as they would write their files, and planned in this process."""

import csv
from collections import defaultdict
from datetime import date, timedelta

import polars as pl

from schemas.horizon import Horizon
from solvers.hotel import hotel_demand, plan_hotels
from solvers.pools.gathering import HotelFacts
from solvers.rostering.plan import Solver
from tests.solvers.desk import Desk
from warehouse.portfolio import load_settings
from warehouse.readers import read_hotel
from warehouse.store.proposals import proposal_rows

MON, TUE, WED, THU, FRI, SAT, SUN = WEEK = range(7)
WEEKDAYS = range(5)
MONDAY = date(2027, 1, 4)
DESK, ROOMS = ("front_office", "receptionist"), ("housekeeping", "room_attendant")
SHIFTS = {"early": ("07:00", "15:00"), "late": ("15:00", "23:00")}


class Town:
    """Both departments of each hotel have an early and a late shift of 8 paid hours."""

    def __init__(self, folder, hotels="AB", pool="", settings=""):
        self.folder, self.hotels, self.pool, self.settings = folder, hotels, pool, settings
        self.files, self.posted, self.results, self.names = defaultdict(list), {}, {}, {}

    def add(self, hotel, file, days=(None,), **cells):
        dated = (cells if day is None else {"date": MONDAY + timedelta(day), **cells} for day in days)
        self.files[hotel, file] += dated
        return self

    def employs(self, hotel, person, hours=40, rate=20, job=DESK, **columns):
        terms = {"hourly_rate": rate, "contract_hours": hours, **columns}
        return self.add(hotel, "staff", employee_id=person, department=job[0], role=job[1], **terms)

    def needs(self, hotel, days, shift="early", people=1, job=DESK):
        start, end = SHIFTS[shift]
        place = {"department": job[0], "role": job[1]}
        return self.add(hotel, "demand", days, start=start, end=end, required=people, **place)

    def works(self, hotel, person, days, shift="early", **columns):
        start, end = SHIFTS[shift]
        return self.add(hotel, "roster", days, employee_id=person, start=start, end=end, **columns)

    def write(self):
        for (hotel, kind), rows in self.files.items():
            (self.folder / "data" / hotel).mkdir(parents=True, exist_ok=True)
            with (self.folder / "data" / hotel / f"{kind}.csv").open("w", newline="") as file:
                writer = csv.DictWriter(file, list(dict.fromkeys(name for row in rows for name in row)))
                writer.writeheader()
                writer.writerows(rows)
        tables = [
            f'[[departments.{department}.shifts]]\nname = "{name}"\nstart = "{start}"\nend = "{end}"'
            for department, _ in (DESK, ROOMS)
            for name, (start, end) in SHIFTS.items()
        ]
        if self.pool is not None and len(self.hotels) > 1:
            tables.append(f"[pools.town]\nhotels = {list(self.hotels)}\n{self.pool}")
        head = f'rooms = 20\ntimezone = "Europe/Lisbon"\ndays = 7\nas_of = {MONDAY - timedelta(1)}'
        hotels = (
            f"[hotels.{hotel}]" + f'\nname = "{self.names.get(hotel)}"' * (hotel in self.names)
            for hotel in self.hotels
        )
        (self.folder / "innshift.toml").write_text(
            "\n".join([Desk.no_law(self.settings) + head, self.settings, *tables, *hotels])
        )
        return self

    def read(self, first=MON, without=""):
        """The hotels, the horizon and the pool. The hotels `without` could not be read tonight."""
        settings, horizon = (
            load_settings(self.write().folder),
            Horizon(MONDAY + timedelta(first - 1), 7, "Europe/Lisbon"),
        )
        hotels = {}
        for hotel_id, own in settings.hotels.items():
            if hotel_id not in without:
                hotel = own.model_copy(update={"as_of": horizon.as_of})
                inputs = read_hotel(self.folder, hotel_id, hotel, may_write=False)
                hotels[hotel_id] = HotelFacts(hotel, inputs, hotel_demand(inputs, hotel, horizon))
        return hotels, horizon, settings.pools.get("town")

    def plan(self, first=MON, without=""):
        """Earlier plans count as posted."""
        hotels, horizon, pool = self.read(first, without)
        self.outcomes = plan_hotels(hotels, horizon, pool, self.posted, Solver(10))
        for hotel_id, result in self.outcomes.items():
            if not isinstance(result, Exception):
                self.results[hotel_id] = result
                rows = [proposal_rows(result.tables, horizon.first, horizon.last)]
                rows += (
                    [self.posted[hotel_id].filter(pl.col("date") < horizon.first)]
                    if hotel_id in self.posted
                    else []
                )
                self.posted[hotel_id] = pl.concat(rows)
        return self

    def rows(self, table, *columns, **filters):
        """Sorted rows of every hotel's last good result. The column `day` counts from Monday."""
        frames = (each.tables[table].with_columns(hotel=pl.lit(name)) for name, each in self.results.items())
        frame = pl.concat(frames)
        if "date" in frame.columns:
            frame = frame.with_columns(day=(pl.col("date") - MONDAY).dt.total_days())
        return frame.filter(True, **filters).select(columns).sort(columns).rows()

    def roster(self, plan="optimized"):
        return self.rows("roster", "employee_id", "day", "hotel", plan=plan)

    def total(self, column, plan="optimized", **filters):
        return sum(value for (value,) in self.rows("plan_totals", column, plan=plan, **filters))

    def warnings(self):
        return " ".join(str(issue) for result in self.results.values() for issue in result.issues)


TRAVEL = "travel_minutes = 30\ntransfer_cost = 5"


def idle_next_door(folder, pool=TRAVEL, **terms):
    """P is paid for 40 h at A and needed for 24. B needs Thursday and Friday, and has a casual at 30."""
    town = Town(folder, pool=pool).employs("A", "P", other_hotels="B", **terms).needs("A", [MON, TUE, WED])
    return town.employs("B", "Q", hours=0, rate=30).needs("B", [THU, FRI])


def listed_twice(folder, second_name="Marta Quintela"):
    town = Town(folder).employs("A", "G", hours=20, name="Marta Quintela")
    return town.employs("B", "G", hours=20, name=second_name).needs("A", WEEKDAYS).needs("B", WEEKDAYS)
