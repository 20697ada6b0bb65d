"""Each department's budget, month by month."""

import re
from contextlib import suppress
from dataclasses import replace

import polars as pl

from warehouse.readers.cells.dates import read_date
from warehouse.readers.cells.error import CellError
from warehouse.readers.kinds.context import Context
from warehouse.readers.tables import declared, values
from warehouse.readers.tables.rows import Rows


def read(rows: Rows, context: Context) -> pl.DataFrame:
    """The table has `department_title` too, for messages."""
    months = rows.text("month")
    as_days = months.replace({text: _first_day(text) for text in months.drop_nulls().unique()})
    days = values.dates(replace(rows, cells=rows.cells.with_columns(month=as_days)), ["month"])
    department_titles = declared.column(rows, "department")
    table = declared.table(
        rows,
        month=days["month"].dt.month_start(),
        department=context.titles.departments(department_titles),
        department_title=department_titles,
    )
    return table.filter(pl.struct(pl.exclude("row")).is_first_distinct())


def _first_day(text: str) -> str:
    """`2026-05`, `05/2026` and `May 26` as a date. Anything else is left to be read as one."""
    if found := re.fullmatch(r"((?:19|20)\d\d)[-/. ]?(0?[1-9]|1[0-2])", text):
        return f"{found[1]}-{found[2]:0>2}-01"
    if found := re.fullmatch(r"(0?[1-9]|1[0-2])[-/. ](\d{4})", text):
        return f"{found[2]}-{found[1]:0>2}-01"
    is_named = re.fullmatch(r"[^\W\d]+[-/.' ]*(\d\d|\d{4})", text)
    with suppress(CellError):
        reading = read_date(f"1 {text}" if is_named else text)
        # 01/05/2026 is May whichever comes first in the hotel's dates: a budget has no 5 January.
        return next(
            (str(day) for day in (reading.day_first, reading.month_first) if day and day.day == 1), text
        )
    return text
