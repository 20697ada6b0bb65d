"""Writes the warehouse. Every change is made to a copy, which then takes the file's place."""

import contextlib
from collections.abc import Mapping
from pathlib import Path

import polars as pl

from schemas.settings.portfolio import Settings
from warehouse.errors import NoWarehouseError, WarehouseBusyError, WarehouseError
from warehouse.reading import open_published
from warehouse.store.draft import Draft, open_draft
from warehouse.store.runs import HotelRun

__all__ = [
    "Draft",
    "HotelRun",
    "WarehouseBusyError",
    "WarehouseError",
    "check_warehouse",
    "open_draft",
    "publish_studies",
]


def check_warehouse(folder: Path) -> None:
    """Raises now, rather than after long work, if the file is damaged or of a newer format."""
    with contextlib.suppress(NoWarehouseError, WarehouseBusyError):
        open_published(folder).close()


def publish_studies(
    folder: Path, settings: Settings, studies: Mapping[str, Mapping[str, pl.DataFrame]]
) -> None:
    """Publishes `STUDY_TABLES` by hotel and name. A study is slow to redo, so it waits out a night's run."""
    with open_draft(folder, settings, wait_seconds=60 * settings.operations.deadline_minutes) as draft:
        for hotel_id, tables in studies.items():
            draft.add_studies(hotel_id, tables)
        draft.publish()
