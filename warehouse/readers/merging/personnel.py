"""From the rows of staff, roster and request files to periods of employment, shifts and days of absence.

Unlike the reading of one file, this needs all the hotel's files and its as-of date.
"""

from collections.abc import Mapping, Sequence
from datetime import date

import polars as pl

from schemas.errors import DataIssue
from schemas.settings.hotel import HotelSettings
from warehouse.readers.drops import Drop
from warehouse.readers.merging import overlap
from warehouse.readers.merging.bookings import merge_bookings
from warehouse.readers.merging.contracts import with_assumed_hours
from warehouse.readers.merging.employment import merge_staff
from warehouse.readers.merging.inactive import end_inactive
from warehouse.readers.merging.leavers import drop_leavers
from warehouse.readers.merging.open_punches import close_punches
from warehouse.readers.merging.request_days import merge_requests, move_absences
from warehouse.readers.names.people import People


def merge(
    kind: str, drops: Sequence[Drop], hotel: HotelSettings, people: People, issues: list[DataIssue]
) -> pl.DataFrame | None:
    """The files of one kind, which come oldest first, as one table."""
    if kind == "staff":
        return merge_staff(drops, hotel, issues)
    if kind == "requests":
        return merge_requests(drops, hotel, issues)
    if kind == "reservations":
        return merge_bookings(drops, hotel, issues)
    table = overlap.merge(kind, drops, people, issues)
    if kind == "work_orders" and table is not None:
        # A job that is done was work on its days, but is none on those to come.
        is_over = pl.col("date") + pl.duration(minutes=pl.col("end") - 1) <= (hotel.as_of or date.max)
        status = pl.col("status").fill_null("open")
        table = table.filter((status == "open") | ((status == "done") & is_over))
    return table


def settle(
    tables: dict[str, pl.DataFrame],
    drops: Mapping[str, Sequence[Drop]],
    hotel: HotelSettings,
    issues: list[DataIssue],
) -> None:
    """Completes the merged staff, roster and requests in the light of one another."""
    move_absences(tables, "hours")
    drop_leavers(tables, drops["staff"], hotel.as_of, issues)
    move_absences(tables, "roster")
    if "roster" in tables:
        tables["roster"] = close_punches(
            tables["roster"], drops["roster"], tables.get("staff"), hotel, issues
        )
    if "staff" in tables:
        end_inactive(tables, hotel.as_of or date.today(), issues)
        tables["staff"] = with_assumed_hours(tables["staff"], tables.get("roster"), hotel.pay, issues)
