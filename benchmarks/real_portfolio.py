"""A portfolio of the two real hotels of Antonio, de Almeida & Nunes (2019), and its true daily counts."""

import csv
import shutil
from datetime import date
from pathlib import Path

from benchmarks.synthetic_team import add_synthetic_team
from warehouse.reading import open_published

AS_OF = date(2017, 6, 7)  # a Wednesday
ROOMS = {"H1": 187, "H2": 226}


def write_real_portfolio(folder: Path, data: Path, *, with_staff: bool, rotating: bool = False) -> Path:
    """The bookings files go in unchanged. These hotels have no staff data, so any staff is synthetic."""
    settings = f'timezone = "Europe/Lisbon"\nlaw = "none"\nsynthetic = {str(with_staff).lower()}\n'
    for hotel, rooms in ROOMS.items():
        (folder / "data" / hotel).mkdir(parents=True)
        shutil.copyfile(data / "antonio" / f"{hotel}.csv.gz", folder / "data" / hotel / "reservations.csv.gz")
        settings += f"\n[hotels.{hotel}]\nrooms = {rooms}\n"
    (folder / "innshift.toml").write_text(settings)
    for hotel in ROOMS if with_staff else ():
        add_synthetic_team(folder, hotel, AS_OF, rotating=rotating)
    return folder


def true_history(data: Path) -> list[tuple]:
    with_hotel = []
    for hotel in ROOMS:
        with (data / "antonio" / f"{hotel}.daily.csv").open() as file:
            with_hotel += [
                (hotel, day, int(row["rooms_occupied"]), int(row["arrivals"]), int(row["departures"]))
                for row in csv.DictReader(file)
                if (day := date.fromisoformat(row["date"])) <= AS_OF
            ]
    return with_hotel


def stored_history(folder: Path) -> list[tuple]:
    with open_published(folder) as warehouse:
        return warehouse.execute(
            "SELECT hotel_id, date, rooms_occupied, arrivals, departures FROM occupancy "
            "WHERE NOT is_forecast ORDER BY ALL"
        ).fetchall()
