"""The hours of people who have left. No plan needs them, but without them the past would look cheap."""

from collections.abc import Sequence

import polars as pl

from schemas.errors import DataIssue
from schemas.horizon import MINUTES_PER_DAY
from schemas.wording import listed
from warehouse.readers.drops import Drop
from warehouse.readers.kinds.punches import TOUCH_MINUTES

_PLACE = ("department", "role")


def leavers_shifts(tables: dict[str, pl.DataFrame], staff_drops: Sequence[Drop]) -> pl.DataFrame | None:
    """The finished shifts of people whom the staff file lacks, with the department and role if known."""
    if "roster" not in tables or "staff" not in tables:
        return None
    length = pl.col("end") - pl.col("start")
    shifts = (
        tables["roster"]
        .join(tables["staff"], on="employee_id", how="anti")
        .filter(pl.col("date").is_not_null(), length.is_between(TOUCH_MINUTES + 1, MINUTES_PER_DAY))
    )
    shifts = shifts.select(
        "employee_id",
        "date",
        "start",
        "end",
        "break_minutes",
        "role",
        "file",
        "is_plan",
        "is_open",
        "is_correction",
    )
    return (
        _placed(shifts.with_columns(department=pl.lit(None, pl.String)), staff_drops)
        if shifts.height
        else None
    )


def place_leavers_hours(
    tables: dict[str, pl.DataFrame], staff_drops: Sequence[Drop], issues: list[DataIssue]
) -> None:
    """Gives the rows of the hours file whose people have left the department of an older staff file."""
    if "hours" not in tables or "staff" not in tables:
        return
    hours, person = tables["hours"], pl.col("employee_id")
    has_left = person.is_not_null() & ~person.is_in(tables["staff"]["employee_id"].implode())
    leavers = _placed(hours.filter(has_left), staff_drops)
    tables["hours"] = pl.concat([hours.filter(~has_left), leavers]).sort("file", "row")
    if (unknown := leavers.filter(pl.col("department").is_null())).height:
        people = listed(unknown["employee_id"].unique(maintain_order=True), 8)
        problem = (
            f"The staff file lacks {people}, so nothing says in which department these hours were worked."
        )
        advice = "Correct the id or name, give the department and role, or list them with an end_date."
        issues.append(
            DataIssue("warning", problem, advice, unknown["file"][0], unknown["row"][0], "employee_id")
        )


def _placed(rows: pl.DataFrame, staff_drops: Sequence[Drop]) -> pl.DataFrame:
    lists = [drop.table.select("employee_id", *_PLACE) for drop in staff_drops]
    last_listed = pl.concat(lists).unique("employee_id", keep="last")
    return (
        rows.join(last_listed, on="employee_id", how="left", suffix="_listed", maintain_order="left")
        .with_columns(pl.coalesce(name, f"{name}_listed") for name in _PLACE)
        .select(rows.columns)
    )
