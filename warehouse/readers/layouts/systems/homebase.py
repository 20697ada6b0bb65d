"""Modelled on the Homebase timesheet export."""

import polars as pl

from warehouse.readers.layouts.declaration import Layout

_IS_PAID = pl.col("break_type").str.contains(r"(?i)\bpaid\b")

LAYOUT = Layout(
    "Homebase",
    "roster",
    required={"name": "Name", "date": "Clock in date", "start": "Clock in time", "end": "Clock out time"},
    optional={
        "employee_id": "Payroll ID",
        "end_date": "Clock out date",
        "break_minutes": "Break length",
        "break_type": "Break type",
        "role": "Role",
    },
    derived={"break_minutes": pl.when(_IS_PAID).then(pl.lit("0")).otherwise("break_minutes")},
    ignores=("Wage rate",),
    is_time_clock=True,
)
