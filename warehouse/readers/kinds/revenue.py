"""Room revenue, which no plan depends on."""

from dataclasses import replace

import polars as pl

from schemas.errors import DataIssue
from warehouse.readers.tables import values
from warehouse.readers.tables.rows import Rows

_PLAIN = r"^-?[0-9]{1,9}(\.[0-9]{1,2})?$"
_MOST_WARNINGS = 3


def read_revenue(rows: Rows, column: str = "room_revenue") -> pl.Series:
    """A system's export has the column unasked, so there a bad cell is unknown and stops no hotel."""
    texts = rows.text(column)
    if texts.str.contains(_PLAIN).all():  # a million different amounts are slow to read one by one
        return texts.cast(pl.Float64)
    if column in rows.origin.settings.columns or rows.headers.get(column) == "room_revenue":
        return values.money(rows, column, beside=())
    found: list[DataIssue] = []
    amounts = values.money(replace(rows, origin=replace(rows.origin, issues=found)), column, beside=())
    rows.origin.issues.extend(
        replace(issue, severity="warning", problem=f"{issue.problem} The revenue is unknown.")
        if issue.severity == "error"
        else issue
        for issue in found[:_MOST_WARNINGS]
    )
    return amounts
