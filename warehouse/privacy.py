"""Keeps what is written in a portfolio no more readable than its inputs."""

import os
import stat
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from functools import cache
from pathlib import Path

from warehouse.ownership import ACCESS_LIST
from warehouse.portfolio.paths import POSTINGS_FILE, SETTINGS_FILE, WAREHOUSE_FILE, data_folder

_GROUP, _OTHERS = stat.S_IRWXG, stat.S_IRWXO
_WRITTEN = (f"{WAREHOUSE_FILE}*", f"{POSTINGS_FILE}*", "exports")


@contextmanager
def as_private_as_inputs(folder: Path, *, pulls: bool = False) -> Iterator[None]:
    """Meanwhile, every file that the process makes is closed to those who cannot read some input.

    What `pulls` fetch took a key or a password, so it is not for every user.
    """
    closed = (_closed_to(folder) | _OTHERS * pulls) if hasattr(os, "geteuid") else 0
    usual = os.umask(0o077)
    os.umask(usual | closed)
    try:
        _close_what_all_can_read(folder, closed)
        yield
    finally:
        os.umask(usual)
        _close_what_all_can_read(folder, closed)  # a folder's default ACL outranks the umask


def _close_what_all_can_read(folder: Path, closed: int) -> None:
    """A file that only a group or an ACL opens was shared on purpose, and stays so."""
    for path in (path for pattern in _WRITTEN for path in folder.glob(pattern)):
        with suppress(OSError):  # another user's
            if (mode := stat.S_IMODE(path.stat().st_mode)) & stat.S_IROTH & closed:
                path.chmod(mode & ~closed)


def _closed_to(folder: Path) -> int:
    """The permissions of a new file's group, and of all others, if they cannot read every input."""
    folder = folder.resolve()
    if not folder.is_dir():
        return 0
    home = folder.stat()
    group = home.st_gid if os.geteuid() == 0 or home.st_mode & stat.S_ISGID else os.getegid()

    @cache
    def barred(path: Path) -> int:
        if folder.is_relative_to(path):  # it guards what is written just as well
            return 0
        try:
            status = path.stat()
        except OSError:  # it will not be read either
            return 0
        needed = stat.S_IXOTH if stat.S_ISDIR(status.st_mode) else stat.S_IROTH
        is_open = bool(status.st_mode & needed)
        # Under an ACL, the group's bits are only the most that any entry may give.
        is_plain_group = status.st_gid == group and not _has_access_list(path)
        is_open_to_group = bool(status.st_mode & needed << 3) if is_plain_group else is_open
        return _OTHERS * (not is_open) | _GROUP * (not is_open_to_group) | barred(path.parent)

    closed = 0
    for path in _inputs(folder):
        closed |= barred(Path(os.path.realpath(path))) | barred(path.parent)
    return closed


def _inputs(folder: Path) -> Iterator[Path]:
    yield folder / SETTINGS_FILE
    visited = set()
    for parent, folders, names in os.walk(data_folder(folder), followlinks=True):
        is_new = (real := os.path.realpath(parent)) not in visited  # a link may lead in a circle
        visited.add(real)
        folders[:] = [name for name in folders if is_new and not name.startswith(".")]
        yield Path(parent)
        yield from (Path(parent, name) for name in names if not name.startswith("."))


def _has_access_list(path: Path) -> bool:
    with suppress(OSError, AttributeError):
        return ACCESS_LIST in os.listxattr(path)
    return False
