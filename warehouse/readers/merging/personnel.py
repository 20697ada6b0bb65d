"""From the rows of staff, roster and request files to periods of employment, shifts and days of absence.

Unlike the reading of one file, this needs all the hotel's files and its as-of date.
"""

from collections.abc import Mapping, Sequence

import polars as pl

from schemas.errors import DataIssue
from schemas.settings.hotel import HotelSettings
from warehouse.readers.merging import overlap
from warehouse.readers.merging.contracts import with_assumed_hours
from warehouse.readers.merging.employment import merge_staff
from warehouse.readers.merging.leavers import drop_leavers
from warehouse.readers.merging.open_punches import close_punches
from warehouse.readers.merging.request_days import merge_requests, move_absences
from warehouse.readers.names.people import People
from warehouse.readers.tables.parsing import Drop


def merge(
    kind: str, drops: Sequence[Drop], hotel: HotelSettings, people: People, issues: list[DataIssue]
) -> pl.DataFrame | None:
    """The files of one kind, which come oldest first, as one table."""
    if kind == "staff":
        return merge_staff(drops, hotel, issues)
    if kind == "requests":
        return merge_requests(drops, hotel, issues)
    return overlap.merge(kind, drops, people, issues)


def settle(
    tables: dict[str, pl.DataFrame],
    drops: Mapping[str, Sequence[Drop]],
    hotel: HotelSettings,
    issues: list[DataIssue],
) -> None:
    """Completes the merged staff, roster and requests in the light of one another."""
    drop_leavers(tables, drops["staff"], hotel.as_of, issues)
    move_absences(tables)
    if "roster" in tables:
        tables["roster"] = close_punches(
            tables["roster"], drops["roster"], tables.get("staff"), hotel, issues
        )
    if "staff" in tables:
        tables["staff"] = with_assumed_hours(tables["staff"], tables.get("roster"), hotel.pay, issues)
