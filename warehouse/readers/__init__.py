"""A hotel's files in, `HotelInputs` out."""

from warehouse.readers.hotel import read_hotel

__all__ = ["read_hotel"]
