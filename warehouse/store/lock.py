"""The lock that lets one run at a time write a warehouse."""

import contextlib
import sys
import time
from collections.abc import Iterator
from pathlib import Path

from filelock import FileLock, Timeout

from warehouse.errors import WarehouseBusyError, WarehouseError
from warehouse.ownership import give_to_folder_owner

_PAUSE_SECONDS = 0.1


@contextlib.contextmanager
def writers_lock(published: Path, wait_seconds: float) -> Iterator[None]:
    path = published.with_name(f".{published.stem}.lock")
    with contextlib.ExitStack() as held:
        try:
            try:
                held.enter_context(FileLock(path, wait_seconds, thread_local=False))
                give_to_folder_owner(path)
            except PermissionError:
                if not path.exists():
                    raise
                held.enter_context(_lock_of_another_user(path, wait_seconds))
        except Timeout:
            raise WarehouseBusyError(
                f"Another innshift run is writing {published}. Nothing was changed; "
                "try again when it has ended."
            ) from None
        yield


@contextlib.contextmanager
def _lock_of_another_user(path: Path, wait_seconds: float) -> Iterator[None]:
    """Takes the lock through a file that this user cannot write.

    filelock opens the file for writing, but the same lock can be taken on a file that is only read.
    """
    refusal = WarehouseError(f"{path} belongs to another user. If no run is going on, delete it.")
    if sys.platform == "win32":
        raise refusal
    import fcntl

    give_up = time.monotonic() + wait_seconds
    try:
        file = path.open("rb")
    except PermissionError:
        raise refusal from None
    with file:
        while True:
            with contextlib.suppress(BlockingIOError):
                fcntl.flock(file, fcntl.LOCK_EX | fcntl.LOCK_NB)
                break
            if time.monotonic() >= give_up:
                raise Timeout(str(path))
            time.sleep(_PAUSE_SECONDS)
        yield
