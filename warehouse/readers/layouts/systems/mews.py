"""Modelled on the Mews reservation report, which has a row for each room."""

from warehouse.readers.layouts.declaration import Layout

LAYOUT = Layout(
    "Mews",
    "reservations",
    required={"reservation_id": "Number", "status": "Status", "arrival": "Arrival", "departure": "Departure"},
    optional={"booked_on": "Created", "cancelled_on": "Canceled", "room_number": "Space number"},
)
