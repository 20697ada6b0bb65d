"""What every file format is reduced to: rows of text."""

from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import dataclass, field

import polars as pl

Merge = tuple[int, int, int, int]  # first row, first column, last row, last column; all from 0


@dataclass(frozen=True)
class Sheet:
    """A worksheet, a Parquet file, or a text file split at one delimiter."""

    head: Sequence[Sequence[str]]
    """The first rows, among which is the header."""
    blocks: Callable[[int, int], Iterator[pl.DataFrame]]
    """Given a number of rows to skip and a width: frames of `row`, `overflows`, and text in `0`, `1`, ..."""
    name: str | None = None  # only in a workbook
    merges: Sequence[Merge] = ()
    writes_decimal_point: bool = False
    is_header_apart: bool = False  # the first row of `head` is in no block
    cut_row: int | None = None  # the last, if the file ends before that row does


@dataclass(frozen=True)
class Contents:
    """An opened file. A text file has a sheet for each delimiter that might be its own."""

    sheets: Sequence[Sheet]
    sheets_left_out: Mapping[str, str] = field(default_factory=dict)  # with the reason
    guessed_code_page: str | None = None


@dataclass(frozen=True)
class Worksheet:
    """A loaded sheet of a workbook, from its first row and from its first column that has a value."""

    cells: pl.DataFrame
    merges: Sequence[Merge]


def numbered(cells: pl.DataFrame, first_row: int) -> pl.DataFrame:
    """Text columns as a block whose rows count from `first_row`."""
    return cells.rename({name: str(index) for index, name in enumerate(cells.columns)}).with_columns(
        row=pl.int_range(pl.len(), dtype=pl.Int32) + first_row, overflows=pl.lit(False)
    )
