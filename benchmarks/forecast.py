"""The forecast's error beside additive pickup's, its interval and its speed, on four real hotels.

python benchmarks/forecast.py DATA [--sets antonio italy] [--weekdays sun wed ...] [--weeks N] [--years Y ...]

The truth and the baseline are counted here from the raw files, with none of innshift's code.
"""

import argparse
import csv
import gzip
import shutil
import tempfile
import time
from dataclasses import replace
from datetime import date, datetime
from pathlib import Path

import numpy as np
from measure import verdict
from real_portfolio import ROOMS, write_real_portfolio

from schemas.horizon import Horizon
from solvers.demand.forecast import forecast_occupancy
from solvers.workings import Workings
from warehouse.portfolio import load_settings
from warehouse.readers import read_hotel

LEADS = 14
FIRST_SUNDAY, LAST_ORIGIN = date(2016, 9, 4), date(2017, 8, 17)  # H1's and H2's files end on 31 August
ITALIAN_ROOMS = {"hotel4": 45, "hotel6": 45}  # not published; more than either ever sold online
ITALIAN_SEASON_WEEKS = 30  # from the start of April
WEEKDAYS = ("sun", "mon", "tue", "wed", "thu", "fri", "sat")
SERIES = ("rooms_occupied", "arrivals", "departures")
NEVER = date.max.toordinal()


def antonio_booking(row):
    written = " ".join(row[f"ArrivalDate{part}"] for part in ("Year", "Month", "DayOfMonth"))
    arrival = datetime.strptime(written, "%Y %B %d").toordinal()
    nights = int(row["StaysInWeekendNights"]) + int(row["StaysInWeekNights"])
    gone = day_of(row["ReservationStatusDate"]) if row["IsCanceled"] == "1" else NEVER
    return arrival, arrival + nights, arrival - int(row["LeadTime"]), gone


def italian_booking(row):
    gone = day_of(row["cancelled_on"]) if row["status"] == "cancelled" else NEVER
    return day_of(row["arrival"]), day_of(row["departure"]), day_of(row["booked_on"]), gone


def day_of(text):
    return date.fromisoformat(text).toordinal()


def read_bookings(file, booking):
    """Arrival, departure, day made and day cancelled × bookings, as ordinal days."""
    with gzip.open(file, "rt") as text:
        return np.array([booking(row) for row in csv.DictReader(text)]).T


def on_the_books(bookings, night, day):
    """The three series of `day` as they stood at the end of `night`. With no night, what happened."""
    arrival, departure, made, gone = bookings
    standing = gone == NEVER if night is None else (made <= night) & (night < gone)
    series = ((arrival <= day) & (day < departure), arrival == day, departure == day)
    return np.array([np.count_nonzero(standing & each) for each in series])


def truth_and_pickup(bookings, origin):
    """Each series × leads. Pickup is the books plus the mean gain of the last eight such weekdays."""
    near = bookings[:, (bookings[0] <= origin + LEADS) & (bookings[1] >= origin - 56)]
    truth, pickup = [], []
    for lead in range(1, LEADS + 1):
        like_days = [day for day in range(origin + lead, origin - 56, -7) if day <= origin]
        gains = [on_the_books(near, None, day) - on_the_books(near, day - lead, day) for day in like_days]
        pickup.append(np.maximum(on_the_books(near, origin, origin + lead) + np.mean(gains, axis=0), 0))
        truth.append(on_the_books(near, None, origin + lead))
    return np.transpose(truth), np.transpose(pickup)


def forecasts(folder, hotel_id, origins, age):
    """Origins × (forecast, low, high) × series × leads, and the CPU seconds of each."""
    hotel = load_settings(folder).hotels[hotel_id]
    inputs = read_hotel(folder, hotel_id, hotel)
    results, seconds = [], []
    for origin in (origins[0], *origins):  # the first only loads the libraries
        horizon, workings = Horizon(date.fromordinal(origin), LEADS, hotel.timezone), Workings()
        if age:
            earlier = Workings(date.fromordinal(origin - age))
            forecast_occupancy(inputs, hotel, replace(horizon, as_of=earlier.as_of), workings=earlier)
            workings = Workings(horizon.as_of, earlier=earlier.new)
        began = time.process_time()
        days = forecast_occupancy(inputs, hotel, horizon, workings=workings).table.filter("is_forecast")
        seconds.append(time.process_time() - began)
        results.append([[days[name + side] for name in SERIES] for side in ("", "_low", "_high")])
    return np.array(results[1:]), seconds[1:]


def report(title, folder, bookings, origins, most_ratio, age):
    print(f"\n{title}: {len(origins)} origins, leads 1-{LEADS}")
    print(f"{'':22}{'pickup WAPE':>12}{'innshift WAPE':>15}{'ratio':>8}{'in interval':>13}")
    ratios, covered, seconds = [], [], []
    for hotel_id, own in bookings.items():
        result, times = forecasts(folder, hotel_id, origins, age)
        truth, pickup = np.array([truth_and_pickup(own, origin) for origin in origins]).swapaxes(0, 1)
        middle, low, high = result.swapaxes(0, 1)
        theirs, ours = (np.abs(each - truth).sum((0, 2)) / truth.sum((0, 2)) for each in (pickup, middle))
        inside = ((low <= truth) & (truth <= high)).mean((0, 2))
        for name, base, error, share in zip(SERIES, theirs, ours, inside, strict=True):
            print(f"{hotel_id:7}{name:15}{base:12.2%}{error:15.2%}{error / base:8.3f}{share:13.1%}")
        ratios += list(ours / theirs)
        covered += list(inside)
        seconds += times
    mean, share = np.mean(ratios), np.mean(covered)
    print(f"Mean ratio {mean:.3f}, at most {most_ratio}: {verdict(mean <= most_ratio)}")
    print(f"Worst ratio {max(ratios):.3f}, at most 1: {verdict(max(ratios) <= 1)}")
    print(f"In the 80% interval {share:.1%}, from 75% to 85%: {verdict(0.75 <= share <= 0.85)}")
    slowest = max(seconds)
    print(f"CPU a forecast: median {np.median(seconds):.2f} s, most {slowest:.2f} s: {verdict(slowest <= 2)}")


def antonio(folder, arguments):
    write_real_portfolio(folder, arguments.data, with_staff=False)
    bookings = {
        hotel: read_bookings(arguments.data / "antonio" / f"{hotel}.csv.gz", antonio_booking)
        for hotel in ROOMS
    }
    for weekday in arguments.weekdays:
        first = FIRST_SUNDAY.toordinal() + WEEKDAYS.index(weekday)
        origins = range(first, LAST_ORIGIN.toordinal() + 1, 7)[: arguments.weeks]
        report(f"H1 and H2 on {weekday}", folder, bookings, origins, 0.72, arguments.age)


def italy(folder, arguments):
    settings, bookings = 'timezone = "Europe/Rome"\n', {}
    for hotel, rooms in ITALIAN_ROOMS.items():
        file = arguments.data / "italy" / f"{hotel}.csv.gz"
        (folder / "data" / hotel).mkdir(parents=True)
        shutil.copyfile(file, folder / "data" / hotel / "reservations.csv.gz")
        settings += f"[hotels.{hotel}]\nrooms = {rooms}\n"
        bookings[hotel] = read_bookings(file, italian_booking)
    (folder / "innshift.toml").write_text(settings)
    weeks = range(min(ITALIAN_SEASON_WEEKS, arguments.weeks))
    origins = [date(year, 4, 1).toordinal() + 7 * week for year in arguments.years for week in weeks]
    report("The Italian hotels", folder, bookings, origins, 1, arguments.age)


def main():
    sets = {"antonio": antonio, "italy": italy}
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("data", type=Path, help="the folder that holds antonio/ and italy/")
    parser.add_argument("--sets", nargs="+", choices=sets, default=list(sets))
    parser.add_argument("--weekdays", nargs="+", choices=WEEKDAYS, default=["sun", "wed"], help="for antonio")
    parser.add_argument("--weeks", type=int, default=50)
    parser.add_argument("--age", type=int, default=0, help="days since the trees were fitted, up to 6")
    # The blend's constants were chosen on 2013, 2015, 2017 and 2019.
    parser.add_argument("--years", nargs="+", type=int, default=[2014, 2016, 2018], help="for italy")
    arguments = parser.parse_args()
    for name in arguments.sets:
        with tempfile.TemporaryDirectory() as scratch:
            sets[name](Path(scratch), arguments)


if __name__ == "__main__":
    main()
