"""What every file format is reduced to: rows of text."""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass

import polars as pl

Merge = tuple[int, int, int, int]  # first row, first column, last row, last column; all from 0


@dataclass(frozen=True)
class Sheet:
    """A worksheet, a Parquet file, or a text file split at one delimiter."""

    head: Sequence[Sequence[str]]
    """The first rows, among which is the header."""
    blocks: Callable[[int, int], Iterator[pl.DataFrame]]
    """Given a number of rows to skip and a width: frames of `row`, `overflows`, and text in `0`, `1`, ..."""
    name: str | None = None  # only in a workbook of several sheets
    merges: Sequence[Merge] | None = ()  # None where the format has them but they cannot be seen
    writes_decimal_point: bool = False
    is_encoding_doubtful: bool = False
    is_header_apart: bool = False  # the first row of `head` is in no block


def numbered(cells: pl.DataFrame, first_row: int) -> pl.DataFrame:
    """Text columns as a block whose rows count from `first_row`."""
    return cells.rename({name: str(index) for index, name in enumerate(cells.columns)}).with_columns(
        row=pl.int_range(pl.len(), dtype=pl.Int32) + first_row, overflows=pl.lit(False)
    )
