"""Whether an export is still being written. A file at rest is never waited for."""

import os
import time
from collections.abc import Callable, Collection, Iterable, Iterator
from contextlib import suppress
from pathlib import Path

from schemas.errors import DataIssue
from schemas.inputs import HotelInputs
from warehouse.portfolio.paths import data_folder, files_in, hotel_folder

_FRESH_SECONDS = 600  # a program that has held a file open for longer without a change is not exporting
# A half-written one cannot be opened at all, and a spreadsheet program keeps a whole one open.
_WORKBOOKS = (".xlsx", ".xlsm", ".xls")


class FileWatch:
    """A hotel's files, and the group's, as they were just before they were read."""

    def __init__(self, portfolio: Path, hotel_id: str) -> None:
        self._paths = {f"data/{path.name}": path for path in _entries(data_folder(portfolio), files_in)}
        self._paths |= {path.name: path for path in _entries(hotel_folder(portfolio, hotel_id))}
        self._before = {name: _facts(path) for name, path in self._paths.items()}

    def unfinished(self, inputs: HotelInputs) -> list[DataIssue]:
        """An error for each file read that is open for writing, or has been written to since.

        One that a whole new file has replaced was whole too.
        """
        names, fresh = [], {}
        for name in (file.name for file in inputs.files):
            if not (before := self._before.get(name)) or not (now := _facts(self._paths[name])):
                continue
            is_changed = (before.st_size, before.st_mtime_ns) != (now.st_size, now.st_mtime_ns)
            if is_changed and os.path.samestat(before, now):
                names.append(name)
            elif time.time() - now.st_mtime < _FRESH_SECONDS and not name.lower().endswith(_WORKBOOKS):
                fresh[str(self._paths[name].resolve())] = name
        names += [fresh[path] for path in set(_open_for_writing(fresh))] if fresh else []
        advice = "Run again when it is done. Best, export under a name that ends in .part, then rename it."
        return [
            DataIssue("error", "The file is still being written.", advice, name) for name in sorted(names)
        ]


def _open_for_writing(paths: Collection[str]) -> Iterator[str]:
    """As far as Linux shows this user. A link under /proc has the mode in which its file was opened."""
    for process in _entries(Path("/proc")):
        for link in _entries(process / "fd") if process.name.isdigit() else ():
            with suppress(OSError):
                if (path := str(link.readlink())) in paths and link.lstat().st_mode & 0o200:
                    yield path


def _facts(path: Path) -> os.stat_result | None:
    with suppress(OSError):
        return path.stat()
    return None


def _entries(folder: Path, listing: Callable[[Path], Iterable[Path]] = Path.iterdir) -> list[Path]:
    with suppress(OSError):
        return list(listing(folder))
    return []
