"""Modelled on the Cloudbeds reservations export, which lists all of a booking's rooms in one cell."""

import polars as pl

from warehouse.readers.layouts.declaration import Layout

_ROOMS_LISTED = pl.col("room_numbers").str.count_matches(r"[^,;\s][^,;]*")

LAYOUT = Layout(
    "Cloudbeds",
    "reservations",
    required={
        "reservation_id": "Reservation Number",
        "arrival": "Check in Date",
        "departure": "Check out Date",
        "status": "Status",
    },
    optional={
        "room_numbers": "Room Number",
        "booked_on": "Reservation Date",
        "cancelled_on": "Cancelation Date",
        "room_revenue": "Accommodation Total",
    },
    derived={"rooms": _ROOMS_LISTED.cast(pl.String)},
)
