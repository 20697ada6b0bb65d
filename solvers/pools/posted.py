"""What was posted and proposed throughout a pool, sorted by whose it is.

A shift is stored with the hotel at which it is worked. It binds the person at their home.
"""

from collections import defaultdict
from collections.abc import Collection, Mapping
from dataclasses import dataclass, field
from typing import Any

import polars as pl

from schemas.horizon import Horizon
from solvers.model import Place
from solvers.problems.role_columns import ROLE_COLUMNS, role_cells

Entry = dict[str, Any]


@dataclass
class PoolPosted:
    """Rows of `EARLIER_DAYS`, by hotel."""

    lines: dict[str, pl.DataFrame] = field(default_factory=dict)  # of its own people, wherever they work
    orders: dict[str, list[Entry]] = field(default_factory=lambda: defaultdict(list))  # from agencies
    # Shifts that people of a hotel which is not planned tonight are to work here.
    stranded: dict[str, list[Entry]] = field(default_factory=lambda: defaultdict(list))


def people_of(
    posted: Mapping[str, pl.DataFrame], hotels: Collection[str], horizon: Horizon
) -> dict[str, str]:
    """The people on these hotels' own posted rosters for the planned days, each with their hotel."""
    return {
        entry["employee_id"]: hotel
        for hotel in hotels
        if hotel in posted
        for entry in posted[hotel].filter(pl.col("date") >= horizon.first).iter_rows(named=True)
        if not entry.get("agency") and entry.get("home_hotel_id") in (None, hotel)
    }


def sort_posted(
    posted: Mapping[str, pl.DataFrame],
    homes: Mapping[str, Place],
    planned: Collection[str],
    absent: Collection[str],
) -> PoolPosted:
    """The posted shifts, sorted into each hotel's own lines, orders and visits.

    `homes` are tonight's, by employee id. The `absent` hotels of the pool are not planned tonight.
    """
    found, lines = PoolPosted(), defaultdict(list)
    for hotel, frame in posted.items():
        for entry in frame.iter_rows(named=True):
            if entry.get("agency"):
                found.orders[hotel].append(entry)
                continue
            is_binding = not entry.get("is_proposal")
            if host := entry.get("worked_at"):  # a hotel that has left the pool
                role = Place(host, entry["department"]).full(entry["role"])
                lines[hotel].append(entry | {"department": entry["home_department"], **role_cells(role)})
                continue
            place = Place(hotel, entry["department"])
            home = Place(
                entry.get("home_hotel_id") or hotel, entry.get("home_department") or place.department
            )
            tonight = homes.get(entry["employee_id"], home)
            if tonight.hotel != home.hotel and home.hotel not in absent:
                home = tonight
            if home == place:
                lines[hotel].append(entry)
            elif entry["shift"] is not None and home.hotel in absent:
                found.stranded[hotel] += [entry] * is_binding
            elif entry["shift"] is not None:
                lines[home.hotel].append(
                    entry | {"department": home.department, **role_cells(place.full(entry["role"]))}
                )
    schema = {name: kind for frame in posted.values() for name, kind in frame.schema.items()} | ROLE_COLUMNS
    found.lines = {hotel: pl.DataFrame(lines[hotel], schema=schema) for hotel in planned if lines[hotel]}
    return found
