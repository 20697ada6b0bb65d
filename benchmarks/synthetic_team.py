"""A synthetic team, sized as the demo's are, to set beside real bookings."""

from datetime import date
from pathlib import Path

import numpy as np
import polars as pl

from benchmarks.rotation import rotating_weeks
from flows.demo.bookings import daily_occupancy
from flows.demo.team import write_team
from schemas.errors import DataError, InnshiftError
from warehouse.portfolio import hotel_folder, load_settings
from warehouse.readers import read_hotel


def add_synthetic_team(
    folder: Path, hotel_id: str, as_of: date, seed: int = 0, *, rotating: bool = False
) -> None:
    """Gives a hotel of the portfolio, which has bookings but no staff, a team sized to its last six weeks."""
    hotel = load_settings(folder).hotels[hotel_id]
    inputs = read_hotel(folder, hotel_id, hotel, may_write=False)
    if inputs.errors:
        raise DataError(inputs.issues)
    if any(table is not None for table in (inputs.staff, inputs.roster, inputs.requests)):
        raise InnshiftError(f"{hotel_id} has staff files of its own, which are left as they are.")
    if inputs.reservations is not None:
        occupancy = daily_occupancy(inputs.reservations, date.min, as_of)
    elif inputs.occupancy is not None:
        occupancy = inputs.occupancy.filter(pl.col("date") <= as_of)
    else:
        raise InnshiftError(f"{hotel_id} has no reservations or occupancy from which to size a team.")
    rotation = (lambda weeks: rotating_weeks(weeks, np.random.default_rng(0))) if rotating else None
    data, random = hotel_folder(folder, hotel_id), np.random.default_rng(seed)
    write_team(data, hotel, occupancy, as_of, random, rotation=rotation, id_prefix=f"{hotel_id}-")
