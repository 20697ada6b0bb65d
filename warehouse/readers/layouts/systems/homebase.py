"""Modelled on the Homebase timesheet export."""

import polars as pl

from warehouse.readers.layouts.declaration import Layout

_IS_PAID = pl.col("break_type").str.contains(r"(?i)\bpaid\b")
_ONE_MEAL = pl.when(_IS_PAID).then(pl.lit("0")).otherwise("break_minutes")
# The total of a shift's unpaid breaks, in hours, is on its first row. Any further rows list more breaks.
_TOTAL = pl.col("unpaid_total").str.replace(r"^[\d.,]+$", "$0 h")
_IS_FIRST = pl.col("date").is_not_null() & pl.struct("name", "date", "start").is_first_distinct()
_HAS_TOTAL = pl.when(_IS_FIRST).then(_TOTAL.is_not_null()).forward_fill() & pl.any_horizontal(
    pl.col("date", "break_minutes").is_not_null()
)
_UNPAID = pl.when(_HAS_TOTAL).then(pl.when(_IS_FIRST).then(_TOTAL).otherwise(pl.lit("0")))

LAYOUT = Layout(
    "Homebase",
    "roster",
    required={"name": "Name", "date": "Clock in date", "start": "Clock in time", "end": "Clock out time"},
    optional={
        "employee_id": "Payroll ID",
        "end_date": "Clock out date",
        "break_minutes": "Break length",
        "break_type": "Break type",
        "unpaid_total": "Unpaid breaks",
        "role": "Role",
    },
    derived={"break_minutes": _UNPAID.otherwise(_ONE_MEAL)},
    ignores=(
        *("Wage rate", "Break start", "Break end", "Scheduled hours", "Actual hours", "Actual vs. scheduled"),
        *("Total paid hours", "Regular hours", "OT hours", "Double OT"),
    ),
    is_time_clock=True,
)
