"""The forecast's error beside additive pickup's, its interval and its speed, on the two real hotels.

python benchmarks/forecast.py DATA [--weekdays sun wed ...] [--weeks N]

The truth and the baseline are counted here from the raw files, with none of innshift's code.
"""

import argparse
import csv
import gzip
import tempfile
import time
from datetime import date, datetime, timedelta
from pathlib import Path

import numpy as np
from measure import verdict
from real_portfolio import ROOMS, write_real_portfolio

from schemas.horizon import Horizon
from solvers.demand.forecast import forecast_occupancy
from warehouse.portfolio import load_settings
from warehouse.readers import read_hotel

DAY_ZERO, DAYS, LEADS = date(2015, 7, 1), 900, 14
FIRST_SUNDAY = (date(2016, 9, 4) - DAY_ZERO).days
LAST_ORIGIN = (date(2017, 8, 17) - DAY_ZERO).days  # the files end on 31 August
WEEKDAYS = ("sun", "mon", "tue", "wed", "thu", "fri", "sat")
SERIES = ("rooms_occupied", "arrivals", "departures")


def nightly_books(file):
    """Nights × series × days: what was on the books at the end of each night. The last is the truth."""
    bookings = []
    with gzip.open(file, "rt") as text:
        for row in csv.DictReader(text):
            written = " ".join(row[f"ArrivalDate{part}"] for part in ("Year", "Month", "DayOfMonth"))
            arrival = (datetime.strptime(written, "%Y %B %d").date() - DAY_ZERO).days
            nights = int(row["StaysInWeekendNights"]) + int(row["StaysInWeekNights"])
            changed = (date.fromisoformat(row["ReservationStatusDate"]) - DAY_ZERO).days
            gone = changed if row["IsCanceled"] == "1" else DAYS
            bookings.append((arrival, arrival + nights, arrival - int(row["LeadTime"]), gone))
    arrival, departure, made, gone = np.array(bookings).T
    books = []
    for night in range(DAYS):
        standing = (made <= night) & (night < gone)
        coming, going = (np.bincount(day[standing], minlength=DAYS) for day in (arrival, departure))
        books.append([np.cumsum(coming - going), coming, going])
    return np.array(books)


def additive_pickup(books, origin):
    """Series × leads: the books plus the mean pickup of the last eight such weekdays."""
    forecast = []
    for lead in range(1, LEADS + 1):
        like_days = [day for day in range(origin + lead, origin - 56, -7) if day <= origin]
        pickups = [books[-1, :, day] - books[day - lead, :, day] for day in like_days]
        forecast.append(books[origin, :, origin + lead] + np.mean(pickups, axis=0))
    return np.transpose(forecast)


def forecasts(folder, hotel_id, origins):
    """Origins × (forecast, low, high) × series × leads, and the CPU seconds of each."""
    hotel = load_settings(folder).hotels[hotel_id]
    inputs = read_hotel(folder, hotel_id, hotel)
    results, seconds = [], []
    for origin in (origins[0], *origins):  # the first only loads the libraries
        began = time.process_time()
        horizon = Horizon(DAY_ZERO + timedelta(days=origin), LEADS, hotel.timezone)
        days = forecast_occupancy(inputs, hotel, horizon).table.filter("is_forecast")
        seconds.append(time.process_time() - began)
        results.append([[days[name + side] for name in SERIES] for side in ("", "_low", "_high")])
    return np.array(results[1:]), seconds[1:]


def report(weekday, origins, books, results):
    print(f"\n{len(origins)} origins on {weekday}, leads 1-{LEADS}")
    print(f"{'':18}{'pickup WAPE':>12}{'innshift WAPE':>15}{'ratio':>8}{'in interval':>13}")
    ratios, covered = [], []
    for hotel_id, (result, _) in results.items():
        truth = np.array([books[hotel_id][-1, :, origin + 1 : origin + 1 + LEADS] for origin in origins])
        pickup = np.array([additive_pickup(books[hotel_id], origin) for origin in origins])
        middle, low, high = result.swapaxes(0, 1)
        theirs, ours = (np.abs(each - truth).sum((0, 2)) / truth.sum((0, 2)) for each in (pickup, middle))
        inside = ((low <= truth) & (truth <= high)).mean((0, 2))
        for name, base, own, share in zip(SERIES, theirs, ours, inside, strict=True):
            print(f"{hotel_id} {name:15}{base:12.2%}{own:15.2%}{own / base:8.3f}{share:13.1%}")
        ratios += list(ours / theirs)
        covered += list(inside)
    mean, share = np.mean(ratios), np.mean(covered)
    seconds = [each for _, times in results.values() for each in times]
    print(f"Mean ratio {mean:.3f}, at most 0.75: {verdict(mean <= 0.75)}")
    print(f"Worst ratio {max(ratios):.3f}, at most 1: {verdict(max(ratios) <= 1)}")
    print(f"In the 80% interval {share:.1%}, from 75% to 85%: {verdict(0.75 <= share <= 0.85)}")
    slowest = max(seconds)
    print(f"CPU a forecast: median {np.median(seconds):.2f} s, most {slowest:.2f} s: {verdict(slowest <= 2)}")


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("data", type=Path, help="the folder that holds antonio/")
    parser.add_argument("--weekdays", nargs="+", choices=WEEKDAYS, default=["sun", "wed"])
    parser.add_argument("--weeks", type=int, default=50)
    arguments = parser.parse_args()
    books = {hotel_id: nightly_books(arguments.data / "antonio" / f"{hotel_id}.csv.gz") for hotel_id in ROOMS}
    with tempfile.TemporaryDirectory() as scratch:
        folder = write_real_portfolio(Path(scratch), arguments.data, with_staff=False)
        for weekday in arguments.weekdays:
            origins = range(FIRST_SUNDAY + WEEKDAYS.index(weekday), LAST_ORIGIN + 1, 7)[: arguments.weeks]
            results = {hotel_id: forecasts(folder, hotel_id, origins) for hotel_id in ROOMS}
            report(weekday, origins, books, results)


if __name__ == "__main__":
    main()
