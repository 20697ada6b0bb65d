"""A roster or a time clock's report, with a row for each shift."""

from dataclasses import replace

import polars as pl

from schemas.horizon import MINUTES_PER_DAY
from warehouse.readers.cells.times import read_break
from warehouse.readers.kinds.context import Context
from warehouse.readers.kinds.punches import join_punches
from warehouse.readers.tables import declared, values
from warehouse.readers.tables.rows import Origin, Rows
from warehouse.readers.words import listed, toml_list, toml_table


def read(rows: Rows, context: Context) -> pl.DataFrame:
    is_time_clock = rows.layout.is_time_clock
    rows = _worked_rows(_with_later_breaks(rows) if is_time_clock else rows)
    breaks = rows.parsed("break_minutes", read_break, pl.Int32)
    table = declared.table(
        rows,
        **context.people.of_rows(rows),
        # A clock that records breaks and has none for a shift says that none was taken.
        break_minutes=breaks.fill_null(0) if is_time_clock and "break_minutes" in rows.headers else breaks,
        is_open=rows.text("end").is_null(),
    ).with_columns(
        pl.col("is_open") & pl.all_horizontal(pl.col("start", "date", "employee_id").is_not_null()),
        is_clock=is_time_clock,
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
    table = with_known_roles(table.drop("end_date"), rows.origin, context)
    return join_punches(table, rows.origin.hotel.files.roster.longest_break_minutes)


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
    """Without the rows that are no shift of anybody's."""
    start, end = rows.text("start"), rows.text("end")
    left_out = (start.str.to_lowercase() == "off").fill_null(False)
    if rows.layout.is_time_clock:
        is_blank = start.is_null() & end.is_null()
        problem = "The row has no times, so it is left out."
        rows.flag("start", is_blank, problem, "Add them if it was a shift.", "warning", 5)
        is_nobodys = rows.text("employee_id").is_null() & rows.text("name").is_null() & ~is_blank
        is_nobodys = is_nobodys & (not is_nobodys.all())  # a file without any ids is an error
        problem = "The shift is nobody's, so it is left out."
        rows.flag("employee_id", is_nobodys, problem, "Add the id, unless it is an open shift.", "warning", 5)
        left_out = left_out | is_blank | is_nobodys
    return replace(rows, cells=rows.cells.filter(~left_out))


def _one_row_a_shift(table: pl.DataFrame) -> pl.DataFrame:
    """Time clocks repeat a shift for each of its breaks."""
    shift, unpaid = ("employee_id", "date", "start", "end"), pl.col("break_minutes")
    summed = pl.when(unpaid.is_not_null()).then(unpaid.sum().over(shift))
    return table.with_columns(break_minutes=summed).filter(pl.struct(shift).is_first_distinct())


def _role_elsewhere(title: str, other_roles: set[str], context: Context) -> str | None:
    """The person's role in another department that has this title."""
    for other in sorted(other_roles):
        department, _, role = other.partition(".")
        if role and context.titles.known_role(department, title) == role:
            return other
    return None


def with_known_roles(table: pl.DataFrame, origin: Origin, context: Context) -> pl.DataFrame:
    """A role stays only where it is a known one and not the person's own, or at another `@hotel`."""
    people = context.people
    roles: list[str | None] = []
    unknown: dict[str, dict[str, int]] = {}
    own_roles: dict[str, str] = {}
    for employee_id, cell, row in table.select("employee_id", "role", "row").iter_rows():
        title, _, host = (part.strip() for part in (cell or "").partition("@"))
        department = people.department_of.get(employee_id)
        role = context.titles.known_role(department, title) if title and department else None
        if title and department and role is None:
            role = _role_elsewhere(title, people.other_roles_of[employee_id], context)
        if title and department and role is None:
            unknown.setdefault(department, {}).setdefault(title, row)
            own_roles.setdefault(department, people.role_of[employee_id] or "role")
        is_own = role == people.role_of.get(employee_id) and employee_id not in people.changes_role
        own = role or people.role_of.get(employee_id)
        roles.append(f"{own}@{host}" if own and host else None if is_own else role)
    for department, titles in unknown.items():
        origin.note(
            "warning",
            f"No role in {department} is called {listed(map(repr, titles))}, so those shifts count in each "
            "person's own role.",
            "List each title under its role, this one or another:\n"
            f"{toml_table('departments', department, 'roles', own_roles[department])}\n"
            f"titles = {toml_list(list(titles)[:20])}",
            min(titles.values()),
            "role",
        )
    return table.with_columns(role=pl.Series(roles, dtype=pl.String))
