"""Modelled on OPERA Cloud's occupancy report. Protel's has the same headers, in lower case."""

from warehouse.readers.layouts.declaration import Layout

LAYOUT = Layout(
    "OPERA Cloud occupancy",
    "occupancy",
    required={
        "date": "CONSIDERED_DATE",
        "rooms_occupied": "NO_ROOMS",
        "arrivals": "ARRIVAL_ROOMS",
        "departures": "DEPARTURE_ROOMS",
    },
    optional={"room_revenue": "REVENUE"},
    day_first_with=".",
)
