"""Demand that the hotel states itself."""

import polars as pl

from warehouse.readers.kinds.context import Context
from warehouse.readers.tables import values
from warehouse.readers.tables.rows import Rows


def read(rows: Rows, context: Context) -> pl.DataFrame:
    departments = context.titles.departments(rows.text("department", required=True))
    start, end = values.start_and_end(rows, required=True)
    return rows.table(
        **values.dates(rows, ["date"]),
        start=start,
        end=end,
        department=departments,
        role=context.titles.roles(departments, rows.text("role", required=True)),
        required=values.amounts(rows, "required", required=True),
        shift=context.titles.shifts(departments, rows.text("shift")),
    ).with_columns(end=values.next_passing(pl.col("start"), pl.col("end")))
