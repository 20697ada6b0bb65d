"""Parquet files. Their typed cells become text, so that one set of parsers judges every format."""

from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import IO

import polars as pl
import pyarrow as pa
import pyarrow.parquet

from warehouse.readers.formats import limits
from warehouse.readers.formats.sheet import Sheet, numbered


def parquet_sheet(source: Path | IO[bytes], most_rows: int) -> Sheet:
    with _damage():
        about = pyarrow.parquet.read_metadata(source)
        names = about.schema.to_arrow_schema().names
    limits.refuse_above(about.num_rows, most_rows, "rows")
    limits.refuse_above(len(names), limits.COLUMNS, "columns")
    unpacked = sum(about.row_group(group).total_byte_size for group in range(about.num_row_groups))
    limits.refuse_above(unpacked, limits.FILE_BYTES, "bytes once unpacked")
    # A long text that is stored once stays stored once, however many rows repeat it.
    texts = [column.path for column in about.schema if column.physical_type == "BYTE_ARRAY"]

    def frames(batch_rows: int) -> Iterator[pl.DataFrame]:
        with _damage(), pyarrow.parquet.ParquetFile(source, read_dictionary=texts) as file:
            for batch in file.iter_batches(batch_rows):
                frame = pl.DataFrame(batch.rename_columns([str(index) for index in range(len(names))]))
                yield frame.select(_as_text(name, dtype) for name, dtype in frame.schema.items())

    def blocks(skip: int, width: int) -> Iterator[pl.DataFrame]:
        row = 1  # there is no header row to count
        for frame in frames(2_000_000 // width):
            yield numbered(frame, row)
            row += frame.height

    first = next(frames(limits.HEAD_ROWS), pl.DataFrame())
    head = [names, *([cell or "" for cell in row] for row in first.rows())]
    return Sheet(head, blocks, writes_decimal_point=True, is_header_apart=True)


@contextmanager
def _damage() -> Iterator[None]:
    try:
        yield
    except (pa.ArrowException, pl.exceptions.PolarsError, OSError, ValueError):
        raise limits.UnreadableError(
            "The Parquet file is damaged or cut short.", "Export it again."
        ) from None


def _as_text(name: str, dtype: pl.DataType) -> pl.Expr:
    cells = pl.col(name)
    if dtype.is_float() or dtype.is_decimal():
        # An id must not gain ".0", and a fourth decimal keeps 12.125 from looking like thousands.
        return cells.cast(pl.String).str.replace(r"\.0+$", "").str.replace(r"(\.[0-9]{3})$", "${1}0")
    if dtype == pl.Duration:
        seconds = cells.dt.total_seconds()
        parts = (seconds // 3600, seconds // 60 % 60, seconds % 60)
        return pl.concat_str([part.cast(pl.String).str.zfill(2) for part in parts], separator=":")
    if isinstance(dtype, pl.List) and not dtype.inner.is_nested():
        return cells.cast(pl.List(pl.String), strict=False).list.join(";")
    if dtype.is_nested():
        return pl.repeat(None, pl.len(), dtype=pl.String).alias(name)
    if dtype == pl.Binary:
        return cells.map_elements(lambda raw: raw.decode(errors="replace"), pl.String)
    return cells.cast(pl.String, strict=False)
