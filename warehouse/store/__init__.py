"""Writes the warehouse. Every change is made to a copy, which then takes the file's place."""

from warehouse.errors import WarehouseBusyError, WarehouseError
from warehouse.store.draft import Draft, open_draft, open_snapshot
from warehouse.store.runs import Entry, HotelRun

__all__ = [
    "Draft",
    "Entry",
    "HotelRun",
    "WarehouseBusyError",
    "WarehouseError",
    "open_draft",
    "open_snapshot",
]
