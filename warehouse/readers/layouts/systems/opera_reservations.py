"""Modelled on OPERA's reservation reports, which repeat a booking for each guest, note or charge."""

import polars as pl

from warehouse.readers.layouts.declaration import Layout

# SHORT_RESV_STATUS. For a booking that is yet to arrive, it shows how the booking is guaranteed.
_SHORT_STATUSES = {
    **dict.fromkeys(("GRD", "GTD", "NON", "CC", "CO", "DP", "TA", "4PM", "6PM"), "reserved"),
    **{"DUIN": "due in", "CKIN": "checked in", "DUOT": "due out", "CKOT": "checked out"},
    **{"CXL": "cancelled", "NS": "no show", "NOSH": "no show"},
}

LAYOUT = Layout(
    "OPERA reservations",
    "reservations",
    required={"reservation_id": "CONFIRMATION_NO", "arrival": "ARRIVAL", "departure": "DEPARTURE"},
    optional={
        "status": "RESV_STATUS",
        "rooms": "NO_OF_ROOMS",
        "room_category": "ROOM_CATEGORY_LABEL",
        "room_number": "ROOM",
        "booked_on": "INSERT_DATE",
        "cancelled_on": "CANCELLATION_DATE",
    },
    aliases={"reservation_id": ["RESV_NAME_ID"], "status": ["SHORT_RESV_STATUS"]},
    derived={"status": pl.col("status").replace(_SHORT_STATUSES)},
    day_first_with=".",
    repeats_bookings=True,
)
