"""A roster or a time clock's report, with a row for each shift."""

from dataclasses import replace

import polars as pl

from schemas.horizon import MINUTES_PER_DAY
from schemas.wording import listed
from warehouse.readers.cells.rota import absence_of
from warehouse.readers.kinds.context import Context
from warehouse.readers.kinds.leave import absences
from warehouse.readers.kinds.punches import join_punches
from warehouse.readers.tables import declared, values
from warehouse.readers.tables.rows import Origin, Rows, spread
from warehouse.readers.words import toml_list, toml_table

_DATED = r"^(20\d\d-\d\d-\d\d|\d\d?[./]\d\d?[./]20\d\d)[T ]\d"
_LONGEST_LEAVE_MINUTES = 12 * 60  # longer times only say that it is the whole day


def read(rows: Rows, context: Context) -> pl.DataFrame:
    """A day of leave has an `absence` and no times of work, as in a rota."""
    is_time_clock = rows.layout.is_time_clock
    rows = _without_repeats(_with_end_dates(rows))
    rows = _worked_rows(_with_later_breaks(rows) if is_time_clock else rows)
    breaks, is_away = values.breaks(rows, "break_minutes"), rows.cells["absence"].is_not_null()
    problem = "The row has no start."
    rows.flag("start", rows.text("start").is_null() & ~is_away, problem, "Fill it in, or remove the row.")
    table = declared.table(
        rows,
        **context.people.of_rows(rows),
        **values.times(rows, {"start": False, "end": False}),
        # A clock that records breaks and has none for a shift says that none was taken.
        break_minutes=breaks.fill_null(0) if is_time_clock and "break_minutes" in rows.headers else breaks,
        is_open=rows.text("end").is_null() & ~is_away,
        absence=rows.cells["absence"],
        is_draft=(declared.column(rows, "status") == "draft") | ~declared.column(rows, "published"),
        start_offset=values.utc_offsets(rows, "start"),
        end_offset=values.utc_offsets(rows, "end"),
    )
    begins, ends = pl.col("start"), pl.col("end")
    days_later = (pl.col("end_date") - pl.col("date")).dt.total_days()
    stated_end = pl.when(ends == MINUTES_PER_DAY).then(ends).otherwise(ends + days_later * MINUTES_PER_DAY)
    implied_end = pl.when(ends == begins).then(ends).otherwise(values.next_passing(begins, ends))
    # A row in error must not become part of a sound one.
    table = table.with_columns(
        pl.col("is_open") & pl.all_horizontal(pl.col("start", "date", "employee_id").is_not_null()),
        end=pl.when(~rows.is_faulty).then(pl.coalesce(stated_end, implied_end)).cast(pl.Int32),
        is_clock=is_time_clock,
    ).with_columns(pl.col("is_open") & ~rows.is_faulty)
    table = table.with_columns(is_written_off=pl.col("absence") == "off", is_plan=False, is_correction=False)
    table = _with_days_of_leave(table) if is_away.any() else table.drop("absence")
    table = _one_row_a_shift(table) if is_time_clock else table
    table = with_known_roles(table.drop("end_date"), rows.origin, context)
    return join_punches(table, rows.origin.hotel.files.roster.longest_break_minutes)


def _with_end_dates(rows: Rows) -> Rows:
    """Where one stamp gives the day and the time of the start, another gives both of the end."""
    if "end_date" in rows.headers or rows.header("date") != rows.header("start"):
        return rows
    ends = pl.when(pl.col("end").str.contains(_DATED)).then("end")
    return replace(rows, cells=rows.cells.with_columns(end_date=ends))


def _without_repeats(rows: Rows) -> Rows:
    is_first = pl.struct(pl.exclude("row")).is_first_distinct()
    is_repeat = rows.cells.select(~is_first & pl.col("start").is_not_null()).to_series()
    problem, advice = "The row repeats an earlier one, so it counts once.", "Remove it."
    rows.flag("start", is_repeat, problem, advice, "warning", 5)
    return replace(rows, cells=rows.cells.filter(~is_repeat))


def _with_days_of_leave(table: pl.DataFrame) -> pl.DataFrame:
    """The times of leave move to `away_start`, `away_end` and `away_hours`. A range has a row a day."""
    is_away, length = pl.col("absence").is_not_null(), pl.col("end") - pl.col("start")
    is_timed = is_away & length.is_between(1, _LONGEST_LEAVE_MINUTES)
    ends_at_midnight = (pl.col("end") % MINUTES_PER_DAY == 0).fill_null(False)
    days = (pl.col("end_date") - pl.col("date")).dt.total_days() - ends_at_midnight
    further = pl.when(is_away & (length > _LONGEST_LEAVE_MINUTES).fill_null(True)).then(days.clip(0, 366))
    return (
        table.with_columns(
            pl.when(~is_away).then(pl.col("start", "end", "break_minutes")).name.keep(),
            away_start=pl.when(is_timed).then("start"),
            away_end=pl.when(is_timed).then("end"),
            away_hours=pl.when(is_timed).then((length - pl.col("break_minutes").fill_null(0)) / 60),
            later=pl.int_ranges(further.fill_null(0) + 1),
        )
        .explode("later")
        .with_columns(pl.col("date") + pl.duration(days="later"))
        .drop("later")
    )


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
    """Without the rows that are no shift of anybody's, and with the `absence` of those that are leave."""
    words = {text: absence_of(text) for text in rows.text("start").drop_nulls().unique()}
    in_place_of_times = spread(rows.text("start"), words, pl.String)
    is_cancelled = (declared.column(rows, "status") == "cancelled").fill_null(False)
    cells = rows.cells.with_columns(
        pl.when(in_place_of_times.is_null() & ~is_cancelled).then(pl.col("start", "end")).name.keep(),
        absence=pl.when(is_cancelled)
        .then(pl.lit("off"))
        .otherwise(absences(rows).fill_null(in_place_of_times)),
    )
    rows = replace(rows, cells=cells)
    # A day off must replace what an older file has for the day, unless it is nobody's.
    left_out = (
        (cells["absence"] == "off").fill_null(False)
        & rows.text("employee_id").is_null()
        & rows.text("name").is_null()
    )
    if rows.layout.is_time_clock:
        is_blank = cells["start"].is_null() & cells["end"].is_null() & cells["absence"].is_null()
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
    is_first = pl.struct(shift).is_first_distinct() | pl.col("start").is_null()
    return table.with_columns(break_minutes=summed).filter(is_first)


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
