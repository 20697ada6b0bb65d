"""Modelled on Protel's daily figures."""

from warehouse.readers.layouts.declaration import Layout

LAYOUT = Layout(
    "Protel",
    "occupancy",
    required={
        "date": "considered_date",
        "rooms_occupied": "no_rooms",
        "arrivals": "arrival_rooms",
        "departures": "departure_rooms",
    },
    optional={"room_revenue": "revenue"},
)
