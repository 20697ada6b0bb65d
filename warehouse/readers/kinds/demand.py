"""Demand that the hotel states itself."""

import polars as pl

from warehouse.readers.kinds.context import Context
from warehouse.readers.tables import declared, values
from warehouse.readers.tables.rows import Rows


def read(rows: Rows, context: Context) -> pl.DataFrame:
    departments = context.titles.departments(declared.column(rows, "department"))
    return declared.table(
        rows,
        department=departments,
        role=context.titles.roles(departments, declared.column(rows, "role")),
        shift=context.titles.shifts(departments, rows.text("shift")),
    ).with_columns(end=values.next_passing(pl.col("start"), pl.col("end")))
