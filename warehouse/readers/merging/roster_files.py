"""Whether a newer roster file is a new issue of the roster, or corrects a few of its days."""

from collections.abc import Sequence
from dataclasses import replace
from datetime import date

import polars as pl
from polars import col

from schemas.inputs import INPUT_COLUMNS
from warehouse.readers.drops import Drop, with_rows

_NO_ROWS = pl.DataFrame(schema=INPUT_COLUMNS["roster"])
_DAY = ["employee_id", "date"]
_DAYS_OF_A_LINE = 3  # someone with as many days in a file has their whole line there
_DAYS_OF_A_WEEK = 5


def without_drafts(drops: Sequence[Drop], as_of: date | None) -> tuple[list[Drop], pl.DataFrame | None]:
    """The files with only their rows that are in force, and each person's newest drafts for coming days.

    A draft replaces nothing. Nor do the past days of a rota that innshift wrote, where a clock has them.
    """
    kept, drafts = list[Drop](), _NO_ROWS
    for drop in drops:
        rows = drop.table
        if "is_draft" in rows.columns:
            is_draft = col("is_draft").fill_null(False)
            new = rows.filter(is_draft, col("end") > col("start"), col("date") > (as_of or date.min))
            if new.height:
                older = drafts.join(new, on=_DAY, how="anti")
                drafts = pl.concat([older, new], how="diagonal_relaxed")
            rows = rows.filter(~is_draft)
        if as_of and rows["is_plan"].any():
            for other in drops:
                records = other.table.filter(~col("is_plan").fill_null(False), col("date") <= as_of)
                rows = rows.join(records.filter("is_clock"), on="date", how="anti", maintain_order="left")
        kept.append(replace(drop, table=rows))
    return with_rows(kept), drafts if drafts.height else None


def with_size_judged(older: pl.DataFrame, newer: pl.DataFrame, departments: dict[str, str]) -> pl.DataFrame:
    """The newer rows, with `is_small` and `is_correction`, each department by itself.

    A small file has at most half as many people's days as the older ones have for its dates, or for the same
    weekdays before. A correction is a small one with only a day or two of each person.
    """
    department = col("employee_id").replace_strict(departments, default="", return_dtype=pl.String)
    old, new = (
        rows.select("employee_id", "date", department=department).drop_nulls().unique()
        for rows in (older, newer)
    )
    counts = old.group_by("department", "date").len("usual").with_columns(weekday=col("date").dt.weekday())
    own = new.group_by("department").agg(
        date=pl.date_range(pl.min("date"), pl.max("date")),
        days=pl.len(),
        people=col("employee_id").n_unique(),
    )
    sizes = (
        own.explode("date")
        .with_columns(weekday=col("date").dt.weekday())
        .sort("date")
        .join_asof(counts.sort("date"), on="date", by=["department", "weekday"], check_sortedness=False)
        .group_by("department")
        .agg(
            is_small=2 * col("days").first() <= col("usual").sum(),
            is_brief=col("days").first() < _DAYS_OF_A_LINE * col("people").first(),
        )
    )
    found = newer.select(department=department).join(
        sizes, on="department", how="left", maintain_order="left"
    )
    return newer.with_columns(
        is_small=found["is_small"].fill_null(False),
        is_correction=(found["is_small"] & found["is_brief"]).fill_null(False),
    )


def reissued_rows(newer: pl.DataFrame, is_same_export: bool) -> pl.DataFrame:
    """The rows by which the newer file speaks for all its dates, so that a shift which it lacks is removed.

    A file of a few days does so only as a time clock's, or as the next drop of one export.
    """
    whole = newer.filter(~col("is_small"), ~col("is_open").fill_null(False))
    span = (col("date").max() - col("date").min()).dt.total_days() + 1
    return (
        whole
        if is_same_export
        else whole.filter((span >= _DAYS_OF_A_WEEK) | col("is_clock").fill_null(False))
    )
