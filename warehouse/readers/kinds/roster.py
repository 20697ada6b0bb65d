"""A roster or a time clock's report, with a row for each shift."""

from dataclasses import replace

import polars as pl

from schemas.horizon import MINUTES_PER_DAY
from warehouse.readers import values
from warehouse.readers.cells.times import read_break
from warehouse.readers.kinds.context import Context
from warehouse.readers.rows import Origin, Rows
from warehouse.readers.words import listed, toml_list, toml_table


def read(rows: Rows, context: Context) -> pl.DataFrame:
    is_time_clock = rows.layout.is_time_clock
    rows = _worked_rows(_with_later_breaks(rows) if is_time_clock else rows)
    start, end = values.start_and_end(rows, required=True)
    breaks = rows.parsed("break_minutes", read_break, pl.Int32)
    table = rows.table(
        employee_id=context.people.of_rows(rows),
        **values.dates(rows, ["date"], ["end_date"]),
        start=start,
        end=end,
        # A clock that records breaks and has none for a shift says that none was taken.
        break_minutes=breaks.fill_null(0) if is_time_clock and "break_minutes" in rows.headers else breaks,
        role=rows.text("role"),
    )
    begins, ends = pl.col("start"), pl.col("end")
    days_later = (pl.col("end_date") - pl.col("date")).dt.total_days()
    stated_end = pl.when(ends == MINUTES_PER_DAY).then(ends).otherwise(ends + days_later * MINUTES_PER_DAY)
    implied_end = pl.when(ends == begins).then(ends).otherwise(values.next_passing(begins, ends))
    table = table.with_columns(end=pl.coalesce(stated_end, implied_end).cast(pl.Int32))
    if is_time_clock:
        is_instant = (table["start"] == table["end"]).fill_null(False)
        problem = "The punch in and the punch out are in the same minute, so the row is left out."
        rows.flag("end", is_instant, problem, "Correct it if it was a shift.", "warning", 5)
        table = _one_row_a_shift(table.filter(~is_instant))
    return with_known_roles(table.drop("end_date"), rows.origin, context)


def _with_later_breaks(rows: Rows) -> Rows:
    """A row with nothing but a break belongs to the shift above it."""
    if "break_minutes" not in rows.headers:
        return rows
    is_break = (
        pl.all_horizontal(pl.col("date", "start", "end").is_null()) & pl.col("break_minutes").is_not_null()
    )
    source = pl.when(~is_break).then(pl.int_range(pl.len())).forward_fill().fill_null(0)
    return replace(rows, cells=rows.cells.with_columns(pl.exclude("row", "break_minutes").gather(source)))


def _worked_rows(rows: Rows) -> Rows:
    """Without the rows that are no finished shift of anybody's."""
    start, end = rows.text("start"), rows.text("end")
    left_out = (start.str.to_lowercase() == "off").fill_null(False)
    if rows.layout.is_time_clock:
        is_open = end.is_null() & ~left_out
        problem = "The shift has no end, so it is left out."
        rows.flag("end", is_open, problem, "Add the time, unless the person is still at work.", "warning", 5)
        is_nobodys = rows.text("employee_id").is_null() & rows.text("name").is_null() & ~is_open
        is_nobodys = is_nobodys & (not is_nobodys.all())  # a file without any ids is an error
        problem = "The shift is nobody's, so it is left out."
        rows.flag("employee_id", is_nobodys, problem, "Add the id, unless it is an open shift.", "warning", 5)
        left_out = left_out | is_open | is_nobodys
    return replace(rows, cells=rows.cells.filter(~left_out))


def _one_row_a_shift(table: pl.DataFrame) -> pl.DataFrame:
    """Time clocks repeat a shift for each of its breaks."""
    shift, unpaid = ("employee_id", "date", "start", "end"), pl.col("break_minutes")
    summed = pl.when(unpaid.is_not_null()).then(unpaid.sum().over(shift))
    return table.with_columns(break_minutes=summed).filter(pl.struct(shift).is_first_distinct())


def with_known_roles(table: pl.DataFrame, origin: Origin, context: Context) -> pl.DataFrame:
    """A role stays only where it is a known one and not the person's own."""
    people = context.people
    roles: list[str | None] = []
    unknown: dict[str, dict[str, int]] = {}
    for employee_id, title, row in table.select("employee_id", "role", "row").iter_rows():
        department = people.department_of.get(employee_id)
        role = context.titles.known_role(department, title) if title and department else None
        if title and department and role is None:
            unknown.setdefault(department, {}).setdefault(title, row)
        roles.append(None if role == people.role_of.get(employee_id) else role)
    for department, titles in unknown.items():
        origin.note(
            "warning",
            f"No role in {department} is called {listed(map(repr, titles))}, so those shifts count in each "
            "person's own role.",
            f"If that is wrong, map the titles:\n{toml_table('departments', department, 'roles', 'ROLE')}\n"
            f"titles = {toml_list(list(titles)[:20])}",
            min(titles.values()),
            "role",
        )
    return table.with_columns(role=pl.Series(roles, dtype=pl.String))
