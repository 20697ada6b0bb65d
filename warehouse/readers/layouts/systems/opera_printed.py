"""Modelled on OPERA's printed History and Forecast report, whose sections have those words as titles."""

from warehouse.readers.layouts.declaration import Layout

LAYOUT = Layout(
    "OPERA printed report",
    "occupancy",
    required={
        "date": "Date",
        "rooms_occupied": "Total Occ.",
        "arrivals": "Arr. Rooms",
        "departures": "Dep. Rooms",
    },
    optional={"room_revenue": "Room Revenue"},
    day_first_with=".",
)
