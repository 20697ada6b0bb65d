"""The files behind an atomic publish: a private copy, and one rename.

A reader keeps the file that it opened, so nobody waits for anybody, and a writer that dies at any
moment leaves only a copy for the next one to delete.
"""

import contextlib
import os
import shutil
import time
from collections.abc import Iterator
from dataclasses import dataclass
from pathlib import Path
from uuid import uuid4

import duckdb

from warehouse.errors import WarehouseBusyError, WarehouseError
from warehouse.ownership import copy_access, give_to_folder_owner
from warehouse.store.analyst_changes import files_set_aside, set_aside
from warehouse.store.lock import writers_lock
from warehouse.write_ahead_log import has_writer, log_of

_TRIES = 20
_PAUSE_SECONDS = 0.25
_DISK_FAULTS = (
    OSError,
    duckdb.IOException,
    duckdb.FatalException,
    duckdb.TransactionException,
    duckdb.OutOfMemoryException,
)

_Stamp = tuple[int, int] | None


@dataclass(frozen=True)
class Copy:
    """`source` is how the published file and the log that were copied stood at the time."""

    path: Path
    published: Path
    source: tuple[_Stamp, _Stamp]


@contextlib.contextmanager
def private_copy(published: Path, wait_seconds: float) -> Iterator[Copy]:
    """A copy of the warehouse to write to. Holds the writer's lock. Whatever is not swapped in is deleted."""
    workshop = published.with_name(f".{published.stem}.draft")
    with writers_lock(published, wait_seconds):
        try:
            _clear(workshop)
            workshop.mkdir(0o700)
            give_to_folder_owner(workshop)  # who can then clear up after a run that was killed
            # Not named *.duckdb, so that nothing that looks for warehouses picks up a half-written one.
            draft = workshop / "draft"
            is_new = not (published.exists() and published.stat().st_size)
            yield Copy(
                draft, published, (_stamp(published), None) if is_new else _copy_at_rest(published, draft)
            )
        finally:
            shutil.rmtree(workshop, ignore_errors=True)


def swap_in(copy: Copy, run_id: int) -> list[str]:
    """Puts the copy in the warehouse's place.

    The copy must be checkpointed and closed. Gives what the user must be told.
    """
    draft, published, warnings = copy.path, copy.published, []
    if published.exists():
        draft.chmod(0o600)
    _flush(draft, os.O_RDWR)
    if not published.exists():
        give_to_folder_owner(draft)
    elif not copy_access(published, draft):
        warnings.append(
            f"{published} has a new owner or group, because this user cannot give it the old. "
            "Check who can read it."
        )
    is_all_copied = (_stamp(published), _stamp(log_of(published))) == copy.source
    with set_aside(published, run_id, is_all_copied, warnings):
        _replace(draft, published)
    with contextlib.suppress(OSError):  # not every system can flush a folder
        _flush(published.parent, os.O_RDONLY)
    return warnings


@contextlib.contextmanager
def plain_disk_faults(published: Path) -> Iterator[None]:
    """Turns a fault of the disk into an error that tells the user what a run needs."""
    try:
        yield
    except _DISK_FAULTS as error:
        cause = (isinstance(error, OSError) and error.strerror) or str(error).splitlines()[0]
        raise WarehouseError(
            f"{published} could not be written, and is as it was: {cause.rstrip('.')}. "
            "A run needs to write to that folder, and room there for two more copies of the file."
        ) from error


def _replace(draft: Path, published: Path) -> None:
    for _ in range(_TRIES - 1):
        with contextlib.suppress(PermissionError):  # Windows cannot replace a file that a reader has open
            draft.replace(published)
            return
        time.sleep(_PAUSE_SECONDS)
    draft.replace(published)


def _clear(workshop: Path) -> None:
    """Removes the drafts of earlier runs.

    What another user's run left cannot be deleted, but can be moved out of the way.
    """
    for left in workshop.parent.glob(f"{workshop.name}*"):
        shutil.rmtree(left, ignore_errors=True)
    if workshop.exists():
        workshop.rename(workshop.with_name(f"{workshop.name}-{uuid4().hex[:8]}"))


def _copy_at_rest(published: Path, draft: Path) -> tuple[_Stamp, _Stamp]:
    """Copies the file, and any trusted log, at a moment when neither changes.

    An analyst may have the file open for writing, with changes of their own still in its log.
    """
    log = log_of(published)
    for _ in range(_TRIES):
        # While an earlier file is set aside, the log may be that file's.
        is_log_trusted = has_writer(published) and not files_set_aside(published)
        before = _stamp(published), _stamp(log) if is_log_trusted else None
        log_of(draft).unlink(missing_ok=True)
        draft.touch(0o600)
        shutil.copyfile(published, draft)
        if is_log_trusted:
            with contextlib.suppress(FileNotFoundError):
                shutil.copyfile(log, log_of(draft))
        if (_stamp(published), _stamp(log) if is_log_trusted else None) == before:
            return before
        time.sleep(_PAUSE_SECONDS)
    raise WarehouseBusyError(f"Another program keeps writing to {published}. Close it and try again.")


def _stamp(path: Path) -> _Stamp:
    with contextlib.suppress(FileNotFoundError):
        status = path.stat()
        return status.st_mtime_ns, status.st_size
    return None


def _flush(path: Path, mode: int) -> None:
    descriptor = os.open(path, mode)
    try:
        os.fsync(descriptor)
    finally:
        os.close(descriptor)
