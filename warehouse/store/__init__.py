"""Writes the warehouse. Every change is made to a copy, which then takes the file's place."""

from warehouse.errors import WarehouseBusyError, WarehouseError
from warehouse.store.draft import Draft, open_draft
from warehouse.store.runs import HotelRun

__all__ = [
    "Draft",
    "HotelRun",
    "WarehouseBusyError",
    "WarehouseError",
    "open_draft",
]
