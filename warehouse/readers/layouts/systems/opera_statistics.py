"""Modelled on OPERA's statistics export."""

from warehouse.readers.layouts.declaration import Layout

LAYOUT = Layout(
    "OPERA statistics",
    "occupancy",
    required={
        "date": "DATE",
        "rooms_occupied": "ROOM_OCC",
        "arrivals": "ARRIVAL_ROOMS",
        "departures": "DEPARTURE_ROOMS",
    },
    optional={"room_revenue": "ROOM_REVENUE"},
    day_first_with=".",
)
