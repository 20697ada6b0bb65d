"""Clears out a source's old files, so that a year of nights is read as fast as a week of them.

The rows of those files that still count move into one history file for each hotel. No file goes until a
trial reading shows that its hotels' input is the same without it.
"""

import shutil
import threading
from collections.abc import Iterable, Iterator, Mapping, Sequence
from contextlib import contextmanager
from dataclasses import fields
from datetime import datetime, timedelta
from pathlib import Path

import polars as pl

from schemas.inputs import HotelInputs
from warehouse.ownership import make_folders
from warehouse.portfolio.paths import SETTINGS_FILE, data_folder, hotel_folder
from warehouse.readers import read_hotel
from warehouse.readers.files.folder import shown_name
from warehouse.sources.own_layout import write_input
from warehouse.sources.source import Source, written_whole
from warehouse.sources.visit import Visit

_NEWEST_KEPT = 3  # as they came, so that a bad one can be deleted
_CLEARED_AT_ONCE = 7
# The kinds that have a history, each with the column that says when a row is past.
_LAST_DAY = {
    "reservations": "departure",
    "budget": "month",
    **dict.fromkeys(("occupancy", "roster", "hours", "demand", "work_orders"), "date"),
}
_one_at_a_time = threading.Lock()  # reading is heavy, and two sources may share a hotel


def own_files(source: Source) -> list[Path]:
    """The files that came from this source, the oldest first."""
    return sorted(source.folder.glob(f"{source.stem}_*"), key=lambda path: (path.stat().st_mtime, path.name))


def clear_out(visit: Visit) -> int:
    """Removes old files once a week's have gathered, and says how many."""
    with _one_at_a_time:
        _trim_histories(visit)
    old, memory = own_files(visit.source)[:-_NEWEST_KEPT], visit.memory
    start = datetime.fromordinal(visit.history_start.toordinal()).timestamp()
    # Past the history, a file that was needed is tried again.
    memory.needed = {path.name for path in old if path.name in memory.needed and path.stat().st_mtime > start}
    due = [path for path in old if path.name not in memory.needed]
    if len(due) < _CLEARED_AT_ONCE:
        return 0
    _clear(visit, due)
    return sum(not path.exists() for path in due)


def keep_past_of(visit: Visit, path: Path) -> None:
    """Saves the past rows of a file that is about to be replaced, since a rolling export drops them."""
    if last_day := _LAST_DAY.get(visit.source.kind):
        saved_on = datetime.fromtimestamp(path.stat().st_mtime, visit.zone).date()
        _fold(visit, [path], pl.col(last_day) < saved_on, without=[])


def _trim_histories(visit: Visit) -> None:
    """Drops the oldest days, but no more of them than have gone by, which is what the gate lets pass."""
    source, pulled_at = visit.source, visit.memory.pulled_at or visit.network.now()
    gone_by = visit.today - datetime.fromtimestamp(pulled_at, visit.zone).date()
    for hotel_id, hotel in source.hotels.items():
        if gone_by and (path := hotel_folder(source.portfolio, hotel_id) / _history_name(source)).exists():
            rows, column = pl.read_csv(path.read_bytes(), infer_schema=False), _LAST_DAY[source.kind]
            header = next(
                (each for each in hotel.files.of(source.kind).headers.get(column, ()) if each in rows), column
            )
            day = pl.col(header).str.to_date("%Y-%m-%d")
            kept = rows.filter(day >= pl.min_horizontal(day.min() + gone_by, visit.history_start))
            if kept.height < rows.height:
                with written_whole(path, path.stat().st_mtime) as draft:
                    kept.write_csv(draft)


def _clear(visit: Visit, paths: Sequence[Path]) -> None:
    is_folded = _fold(visit, paths, pl.lit(True), without=paths)
    if is_folded is False and len(paths) == 1:
        visit.memory.needed.add(paths[0].name)
    elif is_folded is False:
        _clear(visit, paths[: len(paths) // 2])
        _clear(visit, paths[len(paths) // 2 :])


def _fold(visit: Visit, paths: Sequence[Path], is_kept: pl.Expr, without: Sequence[Path]) -> bool | None:
    """Moves these files' rows to the history and removes those `without`, if that changes no input.

    None while a file cannot be read, since what it will replace once it is mended is not yet known.
    """
    source = visit.source
    modified = own_files(source)[0].stat().st_mtime - 1  # so that every other file wins over the history
    with _one_at_a_time:
        while True:
            files, inputs = _files_now(source), _read(visit, source.portfolio)
            if _is_faulty(source, inputs, own_files(source) if without else paths):
                return None
            histories = _histories(source, inputs, paths, is_kept)
            with _trial_copy(source, files.keys() - without) as copy:
                _write_histories(source, histories, copy, modified)
                trial = _read(visit, copy)
            if all(_is_alike(inputs[hotel_id], trial[hotel_id]) for hotel_id in inputs):
                break
            if files == _files_now(source):  # else another source has brought one meanwhile
                return False
        _write_histories(source, histories, source.portfolio, modified)
        for path in without:
            path.unlink()
    return True


def _files_now(source: Source) -> dict[Path, int]:
    """All that the source's hotels read, with the time of each one's last change."""
    folders = [
        data_folder(source.portfolio),
        *(hotel_folder(source.portfolio, each) for each in source.hotels),
    ]
    return {
        path: path.stat().st_mtime_ns for each in folders for path in each.glob("[!.]*") if path.is_file()
    }


@contextmanager
def _trial_copy(source: Source, files: Iterable[Path]) -> Iterator[Path]:
    """A portfolio with only these input files."""
    copy = source.memory_file("trial")
    shutil.rmtree(copy, ignore_errors=True)  # of a pull that was killed
    make_folders(copy.parent)
    copy.mkdir(mode=0o700)
    try:
        for hotel_id in source.hotels:
            hotel_folder(copy, hotel_id).mkdir(parents=True)
        for path in (source.portfolio / SETTINGS_FILE, *files):
            shutil.copy2(path, copy / path.relative_to(source.portfolio))
        yield copy
    finally:
        shutil.rmtree(copy)


def _read(visit: Visit, portfolio: Path) -> dict[str, HotelInputs]:
    visit.wait()
    yesterday = visit.today - timedelta(days=1)
    return {
        hotel_id: read_hotel(
            portfolio, hotel_id, hotel.model_copy(update={"as_of": hotel.as_of or yesterday})
        )
        for hotel_id, hotel in visit.source.hotels.items()
    }


def _names(source: Source, paths: Sequence[Path]) -> list[str]:
    return [shown_name(path, is_shared=source.hotel_id is None) for path in paths]


def _history_name(source: Source) -> str:
    return f"{source.stem}.history.csv"


def _is_faulty(source: Source, inputs: Mapping[str, HotelInputs], paths: Sequence[Path]) -> bool:
    """Whether these files, or the history itself, cannot be read whole."""
    names = {*_names(source, paths), _history_name(source)}
    return any(error.file in names for each in inputs.values() for error in each.errors)


def _histories(
    source: Source, inputs: Mapping[str, HotelInputs], paths: Sequence[Path], is_kept: pl.Expr
) -> dict[str, pl.DataFrame]:
    """For each hotel, the rows of its history and of these files that no newer file has replaced."""
    file = pl.col("file")
    return {
        hotel_id: table.filter(
            (file == _history_name(source)) | (file.is_in(_names(source, paths)) & is_kept)
        )
        for hotel_id, each in inputs.items()
        if source.kind in _LAST_DAY and (table := getattr(each, source.kind)) is not None
    }


def _write_histories(
    source: Source, histories: Mapping[str, pl.DataFrame], portfolio: Path, modified: float
) -> None:
    for hotel_id, rows in histories.items():
        path = hotel_folder(portfolio, hotel_id) / _history_name(source)
        if rows.is_empty():
            path.unlink(missing_ok=True)
        else:
            with written_whole(path, modified) as draft:
                write_input(draft, rows, source.kind, hotel_id, source.hotels[hotel_id].files.of(source.kind))


def _is_alike(before: HotelInputs, after: HotelInputs) -> bool:
    def contents(value: object) -> object:
        if not isinstance(value, pl.DataFrame) or value.is_empty():
            return None
        # In the history, a booking that an export lacked is plainly cancelled.
        rows = value.drop("file", "row", "series", "is_dropped", strict=False)
        rows = rows.with_columns(pl.selectors.float().round(3)).select(sorted(rows.columns))
        return rows.hash_rows().sort().to_list()

    return len(after.errors) <= len(before.errors) and all(
        contents(getattr(before, each.name)) == contents(getattr(after, each.name)) for each in fields(before)
    )
