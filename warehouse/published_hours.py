"""A hotel's recorded hours, as the studies read them from the published warehouse."""

from datetime import date
from pathlib import Path

import polars as pl

from schemas.results.records import VISIT
from warehouse.reading import NoWarehouseError, open_published
from warehouse.store.records import read_recorded_hours

_VISITS = f"""
    SELECT * REPLACE (split_part(role, '@', 1) AS role, '{VISIT}' AS source)
    FROM store.recorded_hours WHERE is_worked AND split_part(role, '@', 2) = ? AND date <= ?
"""


def published_hours(folder: Path, hotel_id: str, as_of: date) -> pl.DataFrame | None:
    """Its rows of `recorded_hours` up to `as_of`, and other hotels' shifts at it. None with no warehouse."""
    try:
        with open_published(folder) as connection:
            own = read_recorded_hours(connection, hotel_id, as_of)
            visits = connection.sql(_VISITS, params=[hotel_id, as_of]).pl()
    except NoWarehouseError:
        return None
    return pl.concat([own, visits.select(own.columns).cast(own.schema)])
