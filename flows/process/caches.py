"""Folders for what innshift keeps between runs, even for a user with no home on a read-only install."""

import atexit
import os
import shutil
import stat
import tempfile
from functools import cache
from pathlib import Path

_SOLVERS = Path(__file__).parents[2] / "solvers"
_USER = os.geteuid() if hasattr(os, "geteuid") else 0  # on Windows, every file's owner is 0


def is_usable(folder: Path) -> bool:
    """Whether the folder, or the place to make it in, is this user's. Root must not fill another's home."""
    nearest = next((place for place in (folder, *folder.parents) if os.path.isdir(place)), None)  # noqa: PTH112
    return bool(nearest and nearest.stat().st_uid == _USER and os.access(nearest, os.W_OK | os.X_OK))


@cache
def cache_folder() -> Path:
    """systemd's CacheDirectory, else the user's cache, else a private folder among the temporary files."""
    usual = os.path.expanduser(os.environ.get("XDG_CACHE_HOME") or "~/.cache")  # noqa: PTH111
    for folder in (Path(os.environ.get("CACHE_DIRECTORY", "").split(":")[0]), Path(usual, "innshift")):
        if folder.is_absolute() and is_usable(folder):
            return folder
    lasting = Path(tempfile.gettempdir(), f"innshift-{_USER}")
    if not os.path.lexists(lasting):
        lasting.mkdir(0o700, exist_ok=True)
    found = lasting.lstat()
    # Anyone could have taken that name first, and Numba runs what it finds in its cache.
    if stat.S_ISDIR(found.st_mode) and found.st_uid == _USER and not found.st_mode & 0o077:
        return lasting
    passing = tempfile.mkdtemp(prefix="innshift-")
    atexit.register(shutil.rmtree, passing, ignore_errors=True)
    return Path(passing)


def give_numba_a_cache() -> None:
    """Points Numba at a cache folder that this user can write.

    Numba caches beside the source if it can. With nowhere to cache, it refuses to compile.
    """
    if chosen := os.environ.get("NUMBA_CACHE_DIR"):
        if os.access(chosen, os.W_OK) or is_usable(Path(chosen)):
            return
    elif all(os.access(folder, os.W_OK) for folder in (_SOLVERS, *_SOLVERS.glob("**/__pycache__"))):
        return
    os.environ["NUMBA_CACHE_DIR"] = str(cache_folder() / "numba")
