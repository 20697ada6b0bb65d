"""Modelled on the When I Work schedule export, which gives no end date."""

from warehouse.readers.layouts.declaration import Layout

LAYOUT = Layout(
    "When I Work",
    "roster",
    required={
        "employee_id": "Employee ID",
        "date": "Shift Start Date",
        "start": "Shift Start Time",
        "end": "Shift End Time",
    },
    optional={"name": "First Name", "surname": "Last Name", "role": "Position"},
    is_time_clock=True,
)
