"""What the input tables must satisfy, each alone and with one another. Pandera does the checking."""

from collections.abc import Mapping

import polars as pl

from schemas.errors import DataIssue
from schemas.inputs import INPUT_COLUMNS
from schemas.tables import across, capacity, within
from schemas.tables.expectation import failures


def validate(
    tables: Mapping[str, pl.DataFrame], rooms: int, *, is_staff_whole: bool = True
) -> list[DataIssue]:
    """Every problem at once. A cell that could not be read is null by now, and has been reported.

    If a staff file could not be read, nobody is called unknown.
    """
    issues = []
    for kind, table in tables.items():
        table, expectations = within.with_facts(kind, table), [*within.EXPECTATIONS[kind]]
        if kind == "requests":
            table = across.with_absences(table)
            expectations += across.PINS
        if kind in ("roster", "requests") and "staff" in tables and is_staff_whole:
            expectations.append(across.is_on_staff(tables["staff"]))
        if kind == "occupancy":
            expectations += capacity.expectations(rooms)
        issues += failures(table, INPUT_COLUMNS[kind], expectations)
    if "reservations" in tables:
        issues += capacity.overbooked_nights(tables["reservations"], rooms)
    if "staff" not in tables and is_staff_whole:
        issues += across.unused_without_staff(tables)
    return issues
