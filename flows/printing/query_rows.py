"""What `innshift sql` prints: a table for a reader, or CSV for a program."""

import csv
import io
import shutil
import sys
from collections.abc import Iterable, Sequence
from datetime import datetime
from itertools import islice

from flows.printing import console

_MOST_ROWS_ON_SCREEN = 1000
_NARROWEST_COLUMN = 8

Row = Sequence[object]


def print_csv(headers: Sequence[str], rows: Iterable[Row]) -> None:
    if isinstance(sys.stdout, io.TextIOWrapper):
        sys.stdout.reconfigure(encoding="utf-8", newline="")
    writer = csv.writer(sys.stdout, lineterminator="\n")
    writer.writerow(headers)
    writer.writerows([str(cell).lower() if isinstance(cell, bool) else cell for cell in row] for row in rows)


def print_for_reading(headers: Sequence[str], rows: Iterable[Row]) -> None:
    first_rows = [[_readable(cell) for cell in row] for row in islice(rows, _MOST_ROWS_ON_SCREEN + 1)]
    shown = first_rows[:_MOST_ROWS_ON_SCREEN]
    needed = sum(max(len(header), _NARROWEST_COLUMN) + 2 for header in headers)
    if needed <= shutil.get_terminal_size().columns or not shown:
        console.print_table(headers, shown)
    else:
        # Too wide to read across, as the KPI views are: one line for each column.
        lines = [line for row in shown for line in (*zip(headers, row, strict=True), None)]
        console.print_table(["column", "value"], lines[:-1])
    if len(first_rows) > len(shown):
        console.note(f"Only the first {len(shown):,} rows are shown. Send the output to a file for them all.")
    else:
        console.note(console.count(len(shown), "row"))


def _readable(cell: object) -> object:
    if isinstance(cell, float):
        return f"{cell:z.4f}".rstrip("0").removesuffix(".")
    if isinstance(cell, datetime):
        return cell.isoformat(" ", "seconds")
    return str(cell).lower() if isinstance(cell, bool) else cell
