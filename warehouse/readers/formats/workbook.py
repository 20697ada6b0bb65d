"""Excel workbooks, old and new: which sheets are read, and how large they may be together."""

from collections.abc import Iterator
from contextlib import contextmanager
from functools import partial

import polars as pl

from schemas.settings.files import FileSettings
from schemas.wording import listed
from warehouse.readers.formats import limits
from warehouse.readers.formats.sheet import Contents, Sheet, Worksheet, numbered
from warehouse.readers.formats.xls import XlsWorkbook
from warehouse.readers.formats.xlsx import XlsxWorkbook
from warehouse.readers.words import fold

_SMALLER = "Delete stray cells far from the data, hide the sheets that are not input, or export less."


def workbook_contents(content: bytes, most_rows: int, settings: FileSettings, *, is_zip: bool) -> Contents:
    with _damage():
        workbook = XlsxWorkbook(content) if is_zip else XlsWorkbook(content)
        left_out = _left_out(workbook.is_visible, settings)
        chosen = [name for name in workbook.is_visible if name not in left_out]
        cells = 0
        for name in chosen:
            cells += workbook.cells(name)
            limits.refuse_above(
                cells, limits.WORKBOOK_CELLS, "cells in a sheet, or in all together", _SMALLER
            )
        loaded = {name: workbook.load(name) for name in chosen}
    for name, worksheet in loaded.items():
        limits.refuse_above(worksheet.cells.height - limits.HEAD_ROWS, most_rows, "rows")
        limits.refuse_above(worksheet.cells.width, limits.COLUMNS, "columns", _SMALLER)
        if not worksheet.cells.width:
            left_out[name] = "empty"
    return Contents([_sheet(name, each) for name, each in loaded.items() if name not in left_out], left_out)


def _left_out(is_visible: dict[str, bool], settings: FileSettings) -> dict[str, str]:
    wanted, ignored = set(map(fold, settings.sheets)), set(map(fold, settings.ignore_sheets))
    if wanted and not wanted & set(map(fold, is_visible)):
        raise limits.UnreadableError(
            f"The setting sheets names {listed(map(repr, settings.sheets))}, "
            f"but the sheets are {listed(map(repr, is_visible))}.",
            "Correct the setting.",
        )
    reasons = {}
    for name, is_shown in is_visible.items():
        if fold(name) in ignored or (wanted and fold(name) not in wanted):
            reasons[name] = "left out in the settings"
        elif not is_shown and not wanted:
            reasons[name] = "hidden"
    return reasons


@contextmanager
def _damage() -> Iterator[None]:
    try:
        yield
    except limits.UnreadableError:
        raise
    except BaseException as error:
        # A damaged workbook fails in many ways, a panic in the compiled reader among them.
        if not isinstance(error, Exception) and type(error).__name__ != "PanicException":
            raise
        raise limits.UnreadableError(
            "This is not a workbook that can be opened: it is damaged, has a password, or is another format.",
            "Save it as xlsx or CSV, without a password.",
        ) from None


def _sheet(name: str, worksheet: Worksheet) -> Sheet:
    cells = worksheet.cells
    head = [[(cell or "").strip() for cell in row] for row in cells.head(limits.HEAD_ROWS).rows()]
    return Sheet(head, partial(_blocks, cells), name, worksheet.merges, writes_decimal_point=True)


def _blocks(cells: pl.DataFrame, skip: int, width: int) -> Iterator[pl.DataFrame]:
    yield numbered(cells.slice(skip), skip + 1)
