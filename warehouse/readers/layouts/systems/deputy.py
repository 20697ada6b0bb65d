"""Modelled on Deputy's timesheet export."""

from warehouse.readers.layouts.declaration import Layout

LAYOUT = Layout(
    "Deputy",
    "roster",
    required={"employee_id": "Employee Export Code", "date": "Date", "start": "Start", "end": "End"},
    optional={"name": "Display Name", "break_minutes": "Mealbreak", "leave": "Leave"},
    aliases={"name": ["Employee Name"]},
    ignores=(
        *("Area", "Area Name", "Area Export Code", "Total Hours", "Total Cost", "Firstname", "Lastname"),
        *("Employee Comment", "Manager's Comment"),
    ),
    day_first_with="./-",
    is_time_clock=True,
)
