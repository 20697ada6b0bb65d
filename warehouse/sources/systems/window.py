"""Keeps one file of a system's rows: the history is read once, and the days round today every night.

A cursor of changes would miss deletions, and some systems change a booking without dating that.
"""

from collections.abc import Callable, Iterator
from datetime import date, timedelta

import polars as pl

from warehouse.sources.own_layout import write_input
from warehouse.sources.source import written_whole
from warehouse.sources.visit import SourceError, Visit

DAY = timedelta(days=1)
_DAYS_READ_AGAIN = 35  # stays are still corrected after they end
_SPAN_DAYS = 84  # within Mews's three months and OPERA's 94 days


def spans(first: date, last: date) -> Iterator[tuple[date, date]]:
    """The days from `first` to `last`, in parts that any system takes."""
    while first <= last:
        yield first, min(first + (_SPAN_DAYS - 1) * DAY, last)
        first += _SPAN_DAYS * DAY


def refreshed(
    visit: Visit, read: Callable[[date, date], pl.DataFrame], last: date, *, key: str, day: str
) -> pl.DataFrame:
    """All the rows to keep, up to `last`.

    `read` gives at least the rows whose `day` is in a span. A row's `key` stays the same when it changes.
    """
    memory, start, today = visit.memory, visit.history_start, visit.today
    kept = _recalled(visit)
    if kept is None or memory.window_from is None or memory.history_from is None:
        kept = None
        memory.window_from = memory.history_from = today - _DAYS_READ_AGAIN * DAY
    window_from = max(memory.window_from, start)

    def with_rows(older: pl.DataFrame | None, newer: pl.DataFrame) -> pl.DataFrame:
        return newer if older is None else pl.concat([older.join(newer, on=key, how="anti"), newer])

    # Each span of history is kept as it comes, so that a pull that is cut short is not begun again.
    for span in reversed(list(spans(start, memory.history_from - DAY))):
        kept, memory.history_from = with_rows(kept, read(*span)), span[0]
        _keep(visit, kept)
    window = None
    for span in spans(window_from, last):
        window = with_rows(window, read(*span))
    assert window is not None
    rows = with_rows(None if kept is None else kept.filter(pl.col(day) < window_from), window)
    rows = rows.filter(pl.col(day) >= start)
    if rows.is_empty():
        memory.history_from = None
        visit.source.remember(memory)
        raise SourceError(f"It has nothing from {start} to {last}. Check the property.")
    # Days that came back empty stay in the window, in case that was the system's fault.
    if window[day].is_between(window_from, today - DAY).any():
        memory.window_from = today - _DAYS_READ_AGAIN * DAY
    memory.history_from = start
    _keep(visit, rows)
    return rows


def write(visit: Visit, rows: pl.DataFrame) -> str:
    """Writes the source's input file, and gives its name."""
    source = visit.source
    ((hotel_id, hotel),) = source.hotels.items()
    with written_whole(path := source.folder / f"{source.stem}.csv") as draft:
        write_input(draft, rows, source.kind, hotel_id, hotel.files.of(source.kind))
    return path.name


def _recalled(visit: Visit) -> pl.DataFrame | None:
    try:
        return pl.read_parquet(visit.source.memory_file("parquet").read_bytes())
    except (OSError, pl.exceptions.PolarsError):
        return None


def _keep(visit: Visit, rows: pl.DataFrame) -> None:
    with written_whole(visit.source.memory_file("parquet")) as draft:
        rows.write_parquet(draft)
    visit.source.remember(visit.memory)
