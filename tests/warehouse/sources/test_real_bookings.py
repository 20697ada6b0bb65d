"""Two real hotels' bookings, served through each system's stand-in."""

from datetime import date
from functools import cache

import polars as pl
import pytest

from tests.warehouse.sources.builders import daily, pulled, read, system_source, write_settings
from tests.warehouse.sources.stand_ins import SYSTEMS, Booking, Clock, Killed

STATUSES = {"Check-Out": "confirmed", "Canceled": "cancelled", "No-Show": "no_show"}


@cache
def bookings_in(path):
    rows = pl.read_csv(path, infer_schema=False).select(pl.all().str.strip_chars())
    arrival = pl.format(
        "{} {} {}", "ArrivalDateYear", "ArrivalDateMonth", "ArrivalDateDayOfMonth"
    ).str.to_date("%Y %B %d")
    stay = pl.col("StaysInWeekendNights").cast(int) + pl.col("StaysInWeekNights").cast(int)
    table = rows.select(
        arrival=arrival,
        departure=arrival + pl.duration(days=stay),
        booked_on=arrival - pl.duration(days=pl.col("LeadTime").cast(int)),
        status=pl.col("ReservationStatus").replace_strict(STATUSES),
        cancelled_on=pl.when(pl.col("IsCanceled") == "1").then(pl.col("ReservationStatusDate").str.to_date()),
    )
    return [Booking(*row) for row in table.with_row_index(offset=1).rows()]


@pytest.mark.parametrize("system", SYSTEMS)
@pytest.mark.parametrize("hotel", ["H1", "H2"])
def test_every_day_is_exact_through_all_faults(tmp_path, shared_data, hotel, system):
    clock = Clock(date(2017, 9, 1))
    write_settings(tmp_path, system_source(system, history_days=800) + "days_ahead = 30")
    stand_in = system(clock, bookings_in(shared_data / "antonio" / f"{hotel}.csv.gz"))
    stand_in.faults = {2: 429, 4: "time-out", 7: "empty", 9: "repeat", 12: "expire", 14: 503, 20: "kill"}
    with pytest.raises(Killed):
        pulled(tmp_path, clock, stand_in)
    assert not (tmp_path / "data").exists()
    pulled(tmp_path, clock, stand_in)

    ours, true = (
        daily(read(tmp_path, date(2017, 8, 31))),
        pl.read_csv(shared_data / "antonio" / f"{hotel}.daily.csv", try_parse_dates=True),
    )
    assert true.height > 790
    assert [(day, *ours.get(day, (0, 0, 0))) for day in true["date"]] == true.rows()
    assert (stand_in.faults, stand_in.breaches) == ({}, [])
