"""Modelled on the 7shifts worked-hours export."""

from warehouse.readers.layouts.declaration import Layout

LAYOUT = Layout(
    "7shifts",
    "roster",
    required={"employee_id": "Employee ID", "date": "Date", "start": "In Time", "end": "Out Time"},
    optional={"name": "First", "surname": "Last", "role": "Role"},
    is_time_clock=True,
)
