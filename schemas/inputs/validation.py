"""Holds the input tables to their columns' checks, to the hotel's size and to the staff list."""

from collections.abc import Mapping

import polars as pl
from polars import col

from schemas.errors import DataIssue
from schemas.inputs import INPUT_KINDS, capacity
from schemas.inputs.expectation import HERE, Expectation, failures

_ABOUT_STAFF = ("roster", "requests")


def validate(
    tables: Mapping[str, pl.DataFrame], rooms: int, *, is_staff_whole: bool = True
) -> list[DataIssue]:
    """Every problem at once. A cell that could not be read is null by now, and has been reported.

    If a staff file could not be read, nobody is called unknown.
    """
    issues = []
    for name, table in tables.items():
        kind = INPUT_KINDS[name]
        checks = [(column.name, check) for column in kind.columns for check in column.expectations]
        if name in _ABOUT_STAFF and "staff" in tables and is_staff_whole:
            checks.append(("employee_id", _is_on_staff(tables["staff"])))
        if name == "occupancy":
            checks += capacity.expectations(rooms)
        if kind.key:
            table = table.with_columns(first_place=HERE.first().over(kind.key))
        issues += failures(kind.with_facts(table) if kind.with_facts else table, kind.schema, checks)
    if "reservations" in tables:
        issues += capacity.overbooked_nights(tables["reservations"], rooms)
    if "staff" not in tables and is_staff_whole:
        problem = "Without a staff file, this file is not used."
        unused = (tables[name] for name in _ABOUT_STAFF if name in tables)
        issues += [
            DataIssue("warning", problem, "Add one.", each["file"][0]) for each in unused if each.height
        ]
    return issues


def _is_on_staff(staff: pl.DataFrame) -> Expectation:
    return Expectation(
        col("employee_id").is_in(staff["employee_id"].implode()),
        "Employee {employee_id} is not in the staff file.",
        "Correct the id, or add the person to the staff file.",
    )
