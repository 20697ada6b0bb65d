"""DuckDB's write-ahead log, which lies beside the file and is found by name alone.

A client that had the warehouse open for writing when a run replaced it goes on with the old file, but puts
its log beside the new one. Replayed there, it points at the wrong blocks. So a log is trusted only while
the client that writes it is seen to hold the very file that it lies beside.
"""

import contextlib
import os
import shutil
import sys
import tempfile
from collections.abc import Iterator
from pathlib import Path
from uuid import uuid4


def log_of(database: Path) -> Path:
    return database.with_name(f"{database.name}.wal")


def has_writer(database: Path) -> bool:
    """Whether any program has the file open for writing."""
    if sys.platform == "win32":
        return False  # there, a file that is open can be neither copied nor replaced
    import fcntl

    # A process is not kept out by its own locks, so its open files are looked at instead.
    wanted = database.stat()
    for name in os.listdir("/dev/fd"):  # noqa: PTH208
        with contextlib.suppress(OSError):
            is_same = os.path.samestat(os.fstat(int(name)), wanted)
            if is_same and fcntl.fcntl(int(name), fcntl.F_GETFL) & os.O_ACCMODE != os.O_RDONLY:
                return True
    with database.open("rb") as file:
        try:
            fcntl.lockf(file, fcntl.LOCK_SH | fcntl.LOCK_NB)
        except (BlockingIOError, PermissionError):
            return True
    return False


@contextlib.contextmanager
def away_from_log(database: Path) -> Iterator[Path]:
    """A name under which to open the file without replaying a log. DuckDB has no option for that."""
    if sys.platform == "win32" or not log_of(database.resolve()).exists() or has_writer(database):
        yield database
        return
    with tempfile.TemporaryDirectory(prefix="innshift-") as private:
        alias = database.resolve().with_name(f".{database.stem}.{uuid4().hex}")
        try:
            alias.hardlink_to(database.resolve())
        except OSError:  # this user may only read here
            alias = Path(shutil.copyfile(database, Path(private, "copy")))
        try:
            yield alias
        finally:
            alias.unlink()
