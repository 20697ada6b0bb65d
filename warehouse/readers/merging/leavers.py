"""People who are in a roster or the requests, but no longer on the staff."""

from collections.abc import Sequence
from datetime import date

import polars as pl
from polars import col

from schemas.errors import DataIssue
from schemas.inputs.expectation import MOST_ALIKE
from schemas.wording import listed
from warehouse.readers.drops import Drop
from warehouse.readers.names.people import UNKNOWN_NAME

_KINDS = ("roster", "requests")


def drop_leavers(
    tables: dict[str, pl.DataFrame], staff_drops: Sequence[Drop], as_of: date | None, issues: list[DataIssue]
) -> None:
    """Someone who is only in a replaced staff file, or only in past rows, has left. Their rows go."""
    if "staff" not in tables:
        return
    on_staff = set(tables["staff"]["employee_id"])
    once = {person for drop in staff_drops for person in drop.table["employee_id"]}
    leavers = once - on_staff
    for kind in (kind for kind in _KINDS if kind in tables):
        table = tables[kind]
        if as_of is not None:
            is_off = col("absence") == "off" if "absence" in table.columns else pl.lit(False)
            strangers = table.filter(~col("employee_id").is_in(on_staff | leavers), ~is_off.fill_null(False))
            gone = strangers.filter(col("date").max().over("employee_id") <= as_of)
            if gone.height:
                issues.append(_taken_to_have_left(gone))
                leavers.update(gone["employee_id"])
        table = table.filter(~col("employee_id").is_in(leavers).fill_null(False))
        tables[kind] = _without_unknown_names(table, issues)


def _taken_to_have_left(rows: pl.DataFrame) -> DataIssue:
    people = listed(rows["employee_id"].unique(maintain_order=True), 8)
    return DataIssue(
        "warning",
        f"The staff file lacks {people}, whose rows are all in the past. They are taken to have left, "
        "or to be visitors.",
        "If they have not, correct the id or name, or add them to the staff file.",
        rows["file"][0],
        rows["row"][0],
    )


def _without_unknown_names(table: pl.DataFrame, issues: list[DataIssue]) -> pl.DataFrame:
    if "unknown_name_in" not in table.columns:
        return table
    unknown = table.drop_nulls("unknown_name_in").select("file", "row", "unknown_name_in", "employee_id")
    places = unknown.unique(maintain_order=True).head(MOST_ALIKE).rows()
    issues += [DataIssue("error", *UNKNOWN_NAME, *place) for place in places]
    return table.filter(col("unknown_name_in").is_null())
