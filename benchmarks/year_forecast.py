"""The year's forecast beside the same week of last year, with its range, steadiness and speed.

python benchmarks/year_forecast.py DATA

The truth and the baseline are counted from the raw files, with none of innshift's code.
"""

import argparse
import shutil
import tempfile
import time
from datetime import date, timedelta
from itertools import pairwise
from pathlib import Path

import numpy as np
from forecast import ITALIAN_ROOMS, antonio_booking, italian_booking, on_the_books, read_bookings
from real_portfolio import ROOMS

from flows.printing.console import print_table
from schemas.horizon import Horizon
from schemas.settings.departments import MAIN_ROLES
from solvers.demand import forecast_year
from solvers.demand.forecast.year import year_occupancy
from warehouse.portfolio import load_settings
from warehouse.readers import read_hotel

YEAR = 364
AS_OF, LAST_KNOWN = date(2016, 8, 28), date(2017, 8, 31)
# The files begin in July 2015 and end in August 2017, so later origins are judged on less than a year.
OTHER_ORIGINS = [AS_OF + timedelta(weeks=weeks) for weeks in (-6, -3, 4, 8, 12, 16, 20, 24)]
TUNING_YEARS, TEST_YEARS = (2013, 2015, 2017), (2014, 2016, 2018)
NIGHTS = 30


class Hotel:
    def __init__(self, folder, file, rooms, booking):
        self.name = file.name.split(".")[0]
        (folder / "data" / self.name).mkdir(parents=True)
        shutil.copyfile(file, folder / "data" / self.name / "reservations.csv.gz")
        (folder / "innshift.toml").write_text(f'timezone = "UTC"\n[hotels.{self.name}]\nrooms = {rooms}\n')
        self.settings = load_settings(folder).hotels[self.name]
        self.inputs = read_hotel(folder, self.name, self.settings)
        bookings = read_bookings(file, booking)
        self.first = int(bookings[0].min())
        days = range(self.first, int(bookings[1].max()) + 1)
        self.truth = np.array([on_the_books(bookings, None, day) for day in days]).T

    def real(self, origin, days):
        start = origin.toordinal() + 1 - self.first
        return self.truth[:, start : start + days]

    def forecast(self, origin):
        """Low, middle and high × series × days."""
        years = year_occupancy(self.inputs, self.settings, Horizon(origin, YEAR, "UTC"))
        series = ("rooms_occupied", "arrivals", "departures")
        return np.array([each.select(series).to_numpy().T for each in (years.low, years.middle, years.high)])


def weekly(days):
    return days.reshape(*days.shape[:-1], -1, 7).sum(axis=-1)


def judged(hotel, origins):
    """Errors in weekly rooms and departures, last year's first; the total's error; and the range."""
    errors, totals, misses, inside, widths = np.zeros((2, 3)), np.zeros(3), [], 0, []
    for origin in origins:
        days = min(YEAR, (LAST_KNOWN - origin).days // 7 * 7) if hotel.name in ROOMS else YEAR
        real, before = (weekly(hotel.real(origin - timedelta(days=back), days)) for back in (0, YEAR))
        low, middle, high = weekly(hotel.forecast(origin)[..., :days])
        errors += [np.abs(each - real).sum(axis=1) for each in (before, middle)]
        totals += real.sum(axis=1)
        misses.append(abs(middle[0].sum() / real[0].sum() - 1))
        inside += low[0].sum() <= real[0].sum() <= high[0].sum()
        widths.append((high[0].sum() - low[0].sum()) / 2 / middle[0].sum())
    shares = [*(errors / totals)[:, 0], *(errors / totals)[:, 2], np.mean(misses), np.mean(widths)]
    return [*(f"{share:.1%}" for share in shares), f"{inside} of {len(origins)}"]


def quarters(years):
    return [date(year, month, 1) for year in years for month in (2, 5, 8, 11)]


def steadiness_and_speed(hotel):
    rooms = [hotel.forecast(AS_OF + timedelta(days=night))[1, 0] for night in range(NIGHTS + 1)]
    moves = [abs(after[:-1].sum() / before[1:].sum() - 1) for before, after in pairwise(rooms)]
    began = time.process_time()
    forecast_year(hotel.inputs, hotel.settings, Horizon(AS_OF, YEAR, "UTC"), list(MAIN_ROLES))
    print(
        f"{hotel.name}: each night, the same days' rooms move by {np.mean(moves):.2%}, and at "
        f"most {max(moves):.2%}. Three years of three departments take {time.process_time() - began:.2f} s."
    )


def read_hotels(data, scratch):
    return [
        Hotel(scratch / name, data / source / f"{name}.csv.gz", rooms, booking)
        for source, hotels, booking in (
            ("antonio", ROOMS, antonio_booking),
            ("italy", ITALIAN_ROOMS, italian_booking),
        )
        for name, rooms in hotels.items()
    ]


def cases(hotel):
    if hotel.name in ROOMS:
        return {str(AS_OF): [AS_OF], "8 others": OTHER_ORIGINS}
    return {"odd years": quarters(TUNING_YEARS), "even years": quarters(TEST_YEARS)}


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("data", type=Path, help="the folder that holds antonio/ and italy/")
    with tempfile.TemporaryDirectory() as scratch:
        hotels = read_hotels(parser.parse_args().data, Path(scratch))
    rows = [
        [each.name, name, *judged(each, origins)] for each in hotels for name, origins in cases(each).items()
    ]
    errors = ["Rooms, last year", "innshift", "Departures, last year", "innshift"]
    print_table(["Hotel", "Origins", *errors, "Total", "Range ±", "Inside"], rows)
    for hotel in hotels[: len(ROOMS)]:
        steadiness_and_speed(hotel)


if __name__ == "__main__":
    main()
