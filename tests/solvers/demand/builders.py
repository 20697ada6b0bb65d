"""Small synthetic hotels for the demand and forecast tests."""

from datetime import date, timedelta

import numpy as np
import polars as pl

from schemas.horizon import Horizon
from schemas.inputs import INPUT_COLUMNS, HotelInputs
from schemas.settings.hotel import HotelSettings
from solvers.demand import derive_demand
from solvers.demand.forecast import forecast_occupancy

AS_OF = date(2026, 5, 10)  # a Sunday
DEPARTMENTS = ("housekeeping", "front_office", "engineering")
SERIES = ("rooms_occupied", "arrivals", "departures")


def day(number):
    """The as-of date is day 0."""
    return AS_OF + timedelta(days=int(number))


def hotel(**settings):
    return HotelSettings(**{"rooms": 100, "timezone": "Europe/Lisbon", "law": "none", **settings})


def table(kind, rows):
    rows = [{"file": f"{kind}.csv", "row": number, **row} for number, row in enumerate(rows, 2)]
    return pl.DataFrame(rows, schema=INPUT_COLUMNS[kind])


def totals(days, rooms=60, arrivals=20, departures=20):
    return [
        {"date": day(number), "rooms_occupied": rooms, "arrivals": arrivals, "departures": departures}
        for number in days
    ]


def booking(arrival, nights=1, rooms=1, notice=30, cancelled=None, **more):
    return {
        "arrival": day(arrival),
        "departure": day(arrival + nights),
        "rooms": rooms,
        "status": "confirmed" if cancelled is None else "cancelled",
        "booked_on": None if notice is None else day(arrival - notice),
        "cancelled_on": None if cancelled is None else day(cancelled),
        **more,
    }


def steady_bookings(days):
    """Every night 30 rooms booked a month ahead and 10 the day before; 5 more cancel two days before."""
    return [
        row
        for number in days
        for row in (
            booking(number, rooms=30),
            booking(number, rooms=10, notice=1),
            booking(number, rooms=5, cancelled=number - 2),
        )
    ]


def random_bookings(days, seed=0):
    """About 16 a day, more on Fridays. Those of one agent are far likelier to cancel."""
    random, rows = np.random.default_rng(seed), []
    for number in days:
        for _ in range(random.poisson(24 if day(number).weekday() == 4 else 15)):
            notice, fickle = int(random.exponential(20)), random.random() < 0.3
            cancels = random.random() < (0.8 if fickle else 0.05)
            cancelled = number - random.integers(0, min(notice, 3) + 1) if cancels else None
            segment = "fickle" if fickle else "direct"
            rows.append(booking(number, int(random.integers(1, 5)), 1, notice, cancelled, segment=segment))
    return rows


def inputs_of(**tables):
    return HotelInputs(**{kind: table(kind, rows) for kind, rows in tables.items()})


def nightly_stays(rooms_by_day):
    rows = []
    for number, rooms in rooms_by_day.items():
        rows += totals([number], rooms, rooms, rooms_by_day.get(number - 1, rooms))
    return inputs_of(occupancy=rows)


def forecast(inputs, days=14, as_of=AS_OF, **settings):
    own = hotel(**settings)
    return forecast_occupancy(inputs, own, Horizon(as_of, days, own.timezone))


def future(occupancy):
    return occupancy.table.filter("is_forecast")


def demand(inputs, departments=DEPARTMENTS, days=1, as_of=AS_OF, **settings):
    own = hotel(**settings)
    return derive_demand(inputs, own, Horizon(as_of, days, own.timezone), departments)


def problems(result):
    return " ".join(str(issue) for issue in result.issues)


def assert_series_agree(occupancy, capacity=100):
    rooms, arrivals, departures = occupancy.select(SERIES).to_numpy().T
    np.testing.assert_allclose(rooms[1:], rooms[:-1] + arrivals[1:] - departures[1:], atol=1e-6)
    assert min(rooms.min(), arrivals.min(), departures.min()) >= 0
    assert rooms.max() <= capacity + 1e-9


def as_it_stood(reservations, as_of):
    """The export that the hotel would have made that night."""
    later = (pl.col("cancelled_on") > as_of).fill_null(False)
    return reservations.filter(pl.col("booked_on") <= as_of).with_columns(
        status=pl.when(later).then(pl.lit("confirmed")).otherwise("status"),
        cancelled_on=pl.when(~later).then("cancelled_on"),
    )
