"""Reads a file's columns as `schemas.inputs` declares them, so that a kind's reader need not name each."""

import re
from collections.abc import Collection

import polars as pl

from schemas.inputs import INPUT_KINDS
from schemas.inputs.declaration import Cell, Column
from warehouse.readers.tables import values
from warehouse.readers.tables.rows import Rows

_FLAGS = {"yes": ("1", "1.0", "true", "yes", "y"), "no": ("0", "0.0", "false", "no", "n")}
_UNIT_MINUTES = {Cell.MINUTES: 1, Cell.HOURS: 60}


def table(rows: Rows, **particular: pl.Series) -> pl.DataFrame:
    """The `particular` columns, which the caller has read in its own way, and the table's others."""
    found = particular | dates(rows, particular) | values.times(rows, _of_type(rows, Cell.TIME, particular))
    for each in INPUT_KINDS[rows.origin.kind].file_columns:
        if each.in_table and each.name not in found:
            found[each.name] = column(rows, each.name)
    return rows.table(**found)


def dates(rows: Rows, without: Collection[str] = ()) -> dict[str, pl.Series]:
    columns = _of_type(rows, Cell.DATE, without)
    required = [name for name, is_required in columns.items() if is_required]
    return values.dates(rows, required, [name for name in columns if name not in required]) if columns else {}


def column(rows: Rows, name: str) -> pl.Series:
    """Any column but one of dates or of times, which are read together."""
    declared = INPUT_KINDS[rows.origin.kind][name]
    if declared.cell is Cell.ID:
        return rows.ids(name, required=_must_be_filled(rows, declared))
    texts = rows.text(name, required=_must_be_filled(rows, declared))
    match declared.cell:
        case Cell.CODE:
            return _codes(rows, declared)
        case Cell.LIST:
            return pl.Series(list(map(entries, texts)), dtype=pl.List(pl.String))
        case Cell.FLAG:
            return rows.codes(name, _FLAGS, "Write 1 or 0.") == "yes"
        case Cell.COUNT:
            return values.counts(rows, name)
        case Cell.NUMBER | Cell.MINUTES | Cell.HOURS:
            return values.amounts(rows, name, unit_minutes=_UNIT_MINUTES.get(declared.cell))
        case Cell.TOTAL_HOURS:
            return values.hours(rows, name)
        case Cell.MONEY | Cell.LARGE_MONEY:
            return values.money(
                rows, name, beside=declared.beside, is_large=declared.cell is Cell.LARGE_MONEY
            )
    return texts


def entries(cell: str | None) -> list[str]:
    """The items of a list such as `supervisor; porter`."""
    return [entry.strip() for entry in re.findall(r"[^;,|\s][^;,|]*", cell or "")]


def _codes(rows: Rows, declared: Column) -> pl.Series:
    words = {meaning: (meaning, *others) for meaning, others in declared.words.items()}
    write = "Write " + " or ".join(", ".join(words).rsplit(", ", 1))
    if declared.if_unknown:
        advice = f"{declared.if_unknown} {write} to say otherwise."
        return rows.codes(declared.name, words, advice, "warning")
    return rows.codes(declared.name, words, f"{write}.")


def _of_type(rows: Rows, cell: Cell, without: Collection[str]) -> dict[str, bool]:
    """Whether each such column must be filled. A private one is last, so that a message quotes another."""
    columns = sorted(INPUT_KINDS[rows.origin.kind].file_columns, key=lambda each: each.is_private)
    return {
        each.name: _must_be_filled(rows, each)
        for each in columns
        if each.cell is cell and each.name not in without
    }


def _must_be_filled(rows: Rows, declared: Column) -> bool:
    # An export's layout may make a required column out of others, so that it has no header.
    is_there = declared.name in rows.headers or (declared.is_required and not declared.stand_in)
    return is_there and (declared.is_required if declared.is_filled is None else declared.is_filled)
