"""The files behind an atomic publish: a lock, a private copy, and one rename.

A reader keeps the file that it opened, so nobody waits for anybody, and a writer that dies at any
moment leaves only a copy for the next one to delete.
"""

import contextlib
import os
import shutil
import time
from collections.abc import Iterator
from pathlib import Path

from filelock import FileLock, Timeout

from warehouse.errors import WarehouseBusyError

_TRIES = 20
_PAUSE_SECONDS = 0.25


@contextlib.contextmanager
def private_copy(published: Path, wait_seconds: float) -> Iterator[Path]:
    """Holds the writer's lock, and gives the path of a copy. Whatever is not swapped in is deleted."""
    lock = FileLock(published.with_name(f".{published.stem}.lock"), thread_local=False)
    try:
        lock.acquire(timeout=wait_seconds)
    except Timeout:
        raise WarehouseBusyError(
            f"Another innshift run is writing {published}. Nothing was changed; try again when it has ended."
        ) from None
    workshop = published.with_name(f".{published.stem}.draft")
    try:
        shutil.rmtree(workshop, ignore_errors=True)
        workshop.mkdir()
        # Not named *.duckdb, so that nothing that looks for warehouses picks up a half-written one.
        draft = workshop / "draft"
        if published.exists() and published.stat().st_size:
            _copy_at_rest(published, draft)
        yield draft
    finally:
        shutil.rmtree(workshop, ignore_errors=True)
        lock.release()


def swap_in(draft: Path, published: Path) -> None:
    """`draft` must be checkpointed and closed."""
    _flush(draft, os.O_RDWR)
    if published.exists():
        with contextlib.suppress(OSError):
            shutil.copymode(published, draft)
        if hasattr(os, "chown"):
            with contextlib.suppress(OSError):
                os.chown(draft, -1, published.stat().st_gid)
    # The draft holds what this log held. Left here, DuckDB would replay it onto the new file.
    _log_of(published).unlink(missing_ok=True)
    for tries_left in reversed(range(_TRIES)):
        try:
            draft.replace(published)
            break
        except PermissionError:  # Windows cannot replace a file while a reader has it open
            if not tries_left:
                raise
            time.sleep(_PAUSE_SECONDS)
    with contextlib.suppress(OSError):  # not every system can flush a folder
        _flush(published.parent, os.O_RDONLY)


def _copy_at_rest(published: Path, draft: Path) -> None:
    """An analyst may have the file open for writing, with changes of their own still in its log."""
    for _ in range(_TRIES):
        before = _stamps(published)
        _log_of(draft).unlink(missing_ok=True)
        shutil.copyfile(published, draft)
        with contextlib.suppress(FileNotFoundError):
            shutil.copyfile(_log_of(published), _log_of(draft))
        if _stamps(published) == before:
            return
        time.sleep(_PAUSE_SECONDS)
    raise WarehouseBusyError(f"Another program keeps writing to {published}. Close it and try again.")


def _stamps(database: Path) -> list[tuple[int, int]]:
    stamps = []
    for path in (database, _log_of(database)):
        with contextlib.suppress(FileNotFoundError):
            status = path.stat()
            stamps.append((status.st_mtime_ns, status.st_size))
    return stamps


def _log_of(database: Path) -> Path:
    return database.with_name(f"{database.name}.wal")


def _flush(path: Path, mode: int) -> None:
    descriptor = os.open(path, mode)
    try:
        os.fsync(descriptor)
    finally:
        os.close(descriptor)
