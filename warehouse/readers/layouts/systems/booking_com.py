"""Modelled on the reservations that Booking.com's extranet downloads, as xls or CSV."""

from warehouse.readers.layouts.declaration import Layout

LAYOUT = Layout(
    "Booking.com",
    "reservations",
    required={
        "reservation_id": "Book number",
        "arrival": "Check-in",
        "departure": "Check-out",
        "status": "Status",
    },
    optional={"booked_on": "Booked on", "rooms": "Rooms", "cancelled_on": "Cancellation date"},
)
