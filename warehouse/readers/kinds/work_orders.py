"""Jobs to be done within a window."""

import polars as pl

from schemas.horizon import MINUTES_PER_DAY
from schemas.settings.departments import MAIN_ROLES
from warehouse.readers.kinds.context import Context
from warehouse.readers.tables import declared, values
from warehouse.readers.tables.rows import Rows, spread


def read(rows: Rows, context: Context) -> pl.DataFrame:
    """The table has `department_title` too, for messages, and `status` as yet unapplied."""
    department_titles = rows.text("department").fill_null("engineering")
    departments = context.titles.departments(department_titles)
    roles = context.titles.roles(departments, rows.text("role")).fill_null(
        spread(departments, MAIN_ROLES, pl.String)
    )
    rows.flag("role", roles.is_null(), "This department has no main role to do the job.", "Name the role.")
    table = declared.table(
        rows,
        department=departments,
        department_title=department_titles,
        role=roles,
        status=declared.column(rows, "status"),
    )
    table = table.with_columns(pl.col("start").fill_null(0), pl.col("end").fill_null(MINUTES_PER_DAY))
    stated_end = pl.col("end") + (pl.col("end_date") - pl.col("date")).dt.total_days() * MINUTES_PER_DAY
    implied_end = values.next_passing(pl.col("start"), pl.col("end"))
    return table.with_columns(end=pl.coalesce(stated_end, implied_end).cast(pl.Int32))
