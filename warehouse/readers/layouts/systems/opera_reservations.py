"""Modelled on OPERA's reservation reports, which repeat a booking for each guest, note or charge."""

import polars as pl

from warehouse.readers.layouts.declaration import Layout

# Posting masters and interface rooms are accounts, not bedrooms.
_PSEUDO_ROOMS = ["PM", "PI"]

LAYOUT = Layout(
    "OPERA reservations",
    "reservations",
    required={"reservation_id": "CONFIRMATION_NO", "arrival": "ARRIVAL", "departure": "DEPARTURE"},
    optional={
        "status": "RESV_STATUS",
        "rooms": "NO_OF_ROOMS",
        "room_category": "ROOM_CATEGORY_LABEL",
        "booked_on": "INSERT_DATE",
        "cancelled_on": "CANCELLATION_DATE",
    },
    keeps=~pl.col("room_category").str.to_uppercase().is_in(_PSEUDO_ROOMS).fill_null(False),
    day_first_with=".",
    repeats_bookings=True,
)
