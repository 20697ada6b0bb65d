"""Writes the warehouse. Every change is made to a copy, which then takes the file's place."""

import contextlib
from pathlib import Path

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
]


def check_warehouse(folder: Path) -> None:
    """Raises now, rather than after long work, if the file is damaged or of a newer format."""
    with contextlib.suppress(NoWarehouseError, WarehouseBusyError):
        open_published(folder).close()
