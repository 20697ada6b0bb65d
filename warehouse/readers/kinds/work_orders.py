"""Jobs to be done within a window."""

import polars as pl

from schemas.horizon import MINUTES_PER_DAY
from schemas.settings.departments import MAIN_ROLES
from warehouse.readers.kinds.context import Context
from warehouse.readers.tables import values
from warehouse.readers.tables.rows import Rows, spread


def read(rows: Rows, context: Context) -> pl.DataFrame:
    """The table has `department_title` too, for messages."""
    department_titles = rows.text("department").fill_null("engineering")
    departments = context.titles.departments(department_titles)
    roles = context.titles.roles(departments, rows.text("role")).fill_null(
        spread(departments, MAIN_ROLES, pl.String)
    )
    rows.flag("role", roles.is_null(), "This department has no main role to do the job.", "Name the role.")
    start, end = values.start_and_end(rows, required=False)
    table = rows.table(
        work_order_id=rows.ids("work_order_id"),
        **values.dates(rows, ["date"], ["end_date", "created_on"]),
        start=start.fill_null(0),
        end=end.fill_null(MINUTES_PER_DAY),
        minutes=values.amounts(rows, "minutes", required=True, unit_minutes=1),
        department=departments,
        department_title=department_titles,
        role=roles,
    )
    stated_end = pl.col("end") + (pl.col("end_date") - pl.col("date")).dt.total_days() * MINUTES_PER_DAY
    implied_end = values.next_passing(pl.col("start"), pl.col("end"))
    return table.with_columns(end=pl.coalesce(stated_end, implied_end).cast(pl.Int32))
