"""The gate on a year of four real hotels' nightly exports: its false alarms, and the cut files it catches.

python benchmarks/gate.py DATA [--hotels H1 ...] [--cut-nights N]

Each night's export is rebuilt from the days on which its bookings were made and cancelled.
"""

import argparse
import random
import shutil
import tempfile
from collections import Counter
from datetime import date, timedelta
from pathlib import Path

import polars as pl
from polars import col

from flows.printing.console import print_table
from schemas.errors import DataError
from schemas.horizon import Horizon
from schemas.inputs import HotelInputs, SourceFile
from schemas.settings.hotel import HotelSettings
from solvers.hotel import hotel_demand
from solvers.problems.daily_hours import daily_hours
from warehouse.gate import Accepted, judge
from warehouse.gate.loss import REMEMBERED_DAYS
from warehouse.readers import read_hotel

HOTELS = {  # the folder, the rooms and the first night
    "H1": ("antonio", 187, date(2016, 8, 17)),
    "H2": ("antonio", 226, date(2016, 8, 17)),
    "hotel4": ("italy", 45, date(2019, 1, 1)),
    "hotel6": ("italy", 45, date(2019, 1, 1)),
}
FORMS = ("whole", "rolling", "no cancellations")
ORDERS = {
    "as published": col("row"),
    "arrival": col("arrival"),
    "arrival, latest first": -col("arrival").to_physical(),
    "departure": col("departure"),
    "booking": col("booked_on"),
    "booking, latest first": -col("booked_on").to_physical(),
    "guest's name": col("row").hash(),
}
FILES = (SourceFile("reservations.csv", "reservations", "innshift", "", 0),)
NIGHTS, DAYS, MATTERS, DAY = 365, 14, 0.05, timedelta(days=1)


def read_bookings(data, hotel_id, hotel):
    with tempfile.TemporaryDirectory() as scratch:
        folder = Path(scratch, "data", hotel_id)
        folder.mkdir(parents=True)
        shutil.copyfile(data / HOTELS[hotel_id][0] / f"{hotel_id}.csv.gz", folder / "reservations.csv.gz")
        bookings = read_hotel(Path(scratch), hotel_id, hotel, may_write=False).reservations
    return bookings.with_columns(file=pl.lit(FILES[0].name))


def export(bookings, night, form):
    is_gone = col("cancelled_on") <= night
    rows = bookings.filter(col("booked_on") <= night).with_columns(
        status=pl.when(is_gone).then("status").otherwise(pl.lit("confirmed")),
        cancelled_on=pl.when(is_gone).then("cancelled_on"),
    )
    if form == "rolling":
        return rows.filter(col("departure") >= night - 90 * DAY, col("arrival") <= night + 90 * DAY)
    return rows.filter(status="confirmed") if form == "no cancellations" else rows


def as_inputs(rows):
    return HotelInputs(reservations=rows, files=FILES)


def accepted(rows, night, losses=None):
    return Accepted(night, {"reservations": night}, {"reservations": rows}, losses or {})


def false_alarms(bookings, first, form):
    """Each night is judged after the one before it, and also as if it were the hotel's first."""
    alarms, let_through, last = 0, [], None
    for night in (first + number * DAY for number in range(NIGHTS + 1)):
        rows, horizon = export(bookings, night, form), Horizon(night, DAYS, "UTC")
        verdict = judge(as_inputs(rows), last, horizon)
        if errors := verdict.errors or judge(as_inputs(rows), None, horizon).errors:
            print(f"False alarm, {form}, {night}: {errors[0]}")
            alarms += 1
        let_through = [] if errors else [*let_through, verdict.losses][1 - REMEMBERED_DAYS :]
        losses = Counter()
        for each in let_through:
            losses.update(each)
        last = accepted(rows, night, losses)
    return alarms


def demand_hours(rows, hotel, horizon):
    """None where there would be no plan."""
    try:
        workloads = hotel_demand(as_inputs(rows), hotel, horizon).workloads.values()
    except DataError:
        return None
    return sum(daily_hours(each, role, horizon).sum() for each in workloads for role in each.roles)


def cuts(bookings, hotel, night, form, draw):
    """Two cuts for each order, each as whether it is refused and how far it would move the demand.

    One falls anywhere. The other is the deepest that the gate lets through, found by halving.
    """
    horizon, last = Horizon(night, DAYS, "UTC"), accepted(export(bookings, night - DAY, form), night - DAY)
    whole = export(bookings, night, form)
    true_hours = demand_hours(whole, hotel, horizon)
    for order, key in ORDERS.items() if true_hours else ():
        rows = whole.sort(key, maintain_order=True)

        def is_refused(kept, rows=rows):
            return bool(judge(as_inputs(rows.head(kept)), last, horizon).errors)

        refused, passed = 0, rows.height
        while passed - refused > 1 + (rows.height - passed) // 20:
            middle = (refused + passed) // 2
            refused, passed = (middle, passed) if is_refused(middle) else (refused, middle)
        for kept in (draw.randrange(1, rows.height), passed):
            hours = true_hours if kept == rows.height else demand_hours(rows.head(kept), hotel, horizon)
            change = 1.0 if hours is None else abs(hours / true_hours - 1)
            if not (is_caught := is_refused(kept)) and change > MATTERS:
                print(f"Missed, {form}, {night}, by {order}: {kept:,} of {rows.height:,} rows, {change:.1%}")
            yield is_caught, change


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("data", type=Path, help="the folder that holds antonio/ and italy/")
    parser.add_argument("--hotels", nargs="+", choices=HOTELS, default=list(HOTELS))
    parser.add_argument("--cut-nights", type=int, default=6, help="nights of the year on which files are cut")
    parser.add_argument("--seed", type=int, default=0)
    options, table = parser.parse_args(), []
    for hotel_id in options.hotels:
        _, rooms, first = HOTELS[hotel_id]
        hotel, draw = HotelSettings(rooms=rooms, timezone="UTC"), random.Random(f"{hotel_id}{options.seed}")
        bookings = read_bookings(options.data, hotel_id, hotel)
        alarms, found = sum(false_alarms(bookings, first, form) for form in FORMS), []
        for number in range(options.cut_nights):
            night = first + int(NIGHTS * (number + draw.random()) / options.cut_nights) * DAY
            found += cuts(bookings, hotel, night, FORMS[number % len(FORMS)], draw)
        matter = [is_caught for is_caught, change in found if change > MATTERS]
        worst = max((change for is_caught, change in found if not is_caught), default=0)
        nights = f"{alarms} of {len(FORMS) * NIGHTS:,}"
        table.append([hotel_id, nights, len(found), f"{sum(matter)} of {len(matter)}", f"{worst:.1%}"])
        print(table[-1], flush=True)
    print_table(["Hotel", "False alarms", "Cuts", "Over 5%, caught", "Largest change let through"], table)


if __name__ == "__main__":
    main()
