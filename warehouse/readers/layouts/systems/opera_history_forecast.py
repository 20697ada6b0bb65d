"""Modelled on OPERA's History and Forecast export. Its `NO_ROOMS` is the rooms occupied."""

from warehouse.readers.layouts.declaration import Layout

LAYOUT = Layout(
    "OPERA History and Forecast",
    "occupancy",
    required={
        "record_type": "REC_TYPE_DESC",
        "date": "CONSIDERED_DATE",
        "rooms_occupied": "NO_ROOMS",
        "arrivals": "ARRIVAL_ROOMS",
        "departures": "DEPARTURE_ROOMS",
    },
    optional={"room_revenue": "REVENUE"},
    footer="SUMNO_ROOMSPERREPORT",
    day_first_with=".",
)
