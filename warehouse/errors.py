"""Faults of the warehouse file. None of them changes what is published."""

from schemas.errors import InnshiftError


class WarehouseError(InnshiftError):
    """The warehouse cannot be read or written."""


class WarehouseBusyError(WarehouseError):
    """Another process is writing the warehouse."""


class NoWarehouseError(WarehouseError):
    """Nothing has been published yet."""
