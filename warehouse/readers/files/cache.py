"""What has been parsed before, kept by the file's contents so that it is not parsed again.

The cache is only ever a saving of time: an entry that is missing, damaged or out of reach is made afresh.
"""

import hashlib
import io
import os
import re
import tempfile
import time
import zipfile
from collections.abc import Callable, Collection, Hashable, Iterable, Iterator, Mapping, Sequence
from contextlib import ExitStack, contextmanager, suppress
from functools import cache
from pathlib import Path
from typing import Any, TypeVar, cast

import polars as pl
from filelock import FileLock
from pydantic import TypeAdapter

import schemas
from schemas.digest import digest as digest_of
from warehouse.portfolio.paths import CACHE_FOLDER

About = TypeVar("About")

_GROUP = ".group"  # no hotel's id begins with a dot
_OURS = re.compile(r"[0-9a-f]{24}[-.].*")
_WORTH_A_NOTE_BYTES = 4_000_000  # a smaller file is hashed faster than its hash is looked up
_SETTLED_SECONDS = 2.0  # a file system's clock may not show a second change within this time
_UNUSED_SECONDS = 86_400.0
_FAULTS = (OSError, ValueError, KeyError, EOFError, NotImplementedError, RuntimeError, zipfile.BadZipFile)

# The group's entries that could not, or may not, go to disk. They serve this process's other hotels.
_in_memory: dict[Path, bytes] = {}


def packed(frame: pl.DataFrame) -> bytes:
    file = io.BytesIO()
    frame.write_parquet(file, compression="lz4", statistics=False)
    return file.getvalue()


def stamp(path: Path) -> tuple[int, ...]:
    """What changes whenever a file does."""
    facts = path.stat()
    return facts.st_size, facts.st_mtime_ns, facts.st_ctime_ns, facts.st_ino


class Shelf:
    """The entries of one hotel, or of the files that all hotels share."""

    def __init__(self, portfolio: Path, hotel_id: str | None, *, may_write: bool) -> None:
        self._root = portfolio / CACHE_FOLDER
        self._folder = self._root / (_GROUP if hotel_id is None else hotel_id)
        self._is_shared = hotel_id is None
        self.may_write = may_write and _is_ours_to_write(portfolio)
        self._sources: set[str] = set()
        self._used: set[str] = set()

    def digest(self, path: Path) -> str:
        """A file's SHA-256. A large one that all hotels share is hashed by the first of them."""
        before = stamp(path)
        is_noted = self._is_shared and before[0] > _WORTH_A_NOTE_BYTES
        note = self.name(digest_of(path.name, before), "digest")
        if is_noted and (found := self.load(note, str)):
            return found[0]
        is_settled = abs(time.time() - max(before[1:3]) / 1e9) > _SETTLED_SECONDS
        with path.open("rb") as stream:
            digest = hashlib.file_digest(stream, "sha256").hexdigest()
        if is_noted and is_settled and stamp(path) == before:
            self.save(note, digest)
        return digest

    def name(self, digest: str, *depends_on: object) -> str:
        """The name of the entry that is made from a file of this digest and from those other things."""
        self.keep(digest)
        return f"{digest[:24]}-{digest_of(_code_digest(), *depends_on)[:24]}"

    def keep(self, digest: str) -> None:
        """Say that a file of this digest is still there."""
        self._sources.add(digest[:24])

    def load(
        self, name: str, kind: type[About], wanted: Callable[[About], Iterable[int]] = lambda about: ()
    ) -> tuple[About, Mapping[int, pl.DataFrame]] | None:
        """An entry's record, and those of its frames that are `wanted`."""
        path = self._folder / name
        self._used.add(name)
        with (
            suppress(*_FAULTS, pl.exceptions.PolarsError),
            zipfile.ZipFile(io.BytesIO(_in_memory[path]) if path in _in_memory else path) as entry,
        ):
            about = _adapter(cast(Hashable, kind)).validate_json(entry.read("about"))
            return about, {number: pl.read_parquet(entry.read(str(number))) for number in wanted(about)}
        return None

    def save(self, name: str, about: object, frames: Sequence[bytes] = (), *, to_disk: bool = True) -> None:
        self._used.add(name)
        file = io.BytesIO()
        with zipfile.ZipFile(file, "w") as entry:  # for its checksums
            entry.writestr("about", _adapter(cast(Hashable, type(about))).dump_json(about))
            for number, frame in enumerate(frames):
                entry.writestr(str(number), frame)
        if to_disk and self.may_write:
            with suppress(OSError):
                self._write(name, file.getvalue())
                return
        if self._is_shared:
            _in_memory[self._folder / name] = file.getvalue()

    @contextmanager
    def alone(self, digest: str) -> Iterator[None]:
        """While one process parses a file, the others wait for its entry."""
        with ExitStack() as held:
            if self.may_write:
                with suppress(OSError, NotImplementedError):
                    self._make_folder()
                    held.enter_context(FileLock(self._folder / f"{digest[:24]}.lock"))
            yield

    def tidy(self, hotel_ids: Collection[str] = ()) -> None:
        """Forget files that are gone, entries that have fallen out of use, and hotels not among these."""
        for path in list(_in_memory) if self._is_shared else ():
            if path.parent != self._folder or path.name[:24] not in self._sources:
                _in_memory.pop(path, None)
        if not self.may_write:
            return
        _remove(self._folder, self._is_stale)
        with suppress(OSError):
            strangers = set(os.listdir(self._root)) - {*hotel_ids, _GROUP} if hotel_ids else ()  # noqa: PTH208
            for folder in (self._root / name for name in strangers):
                if folder.is_dir() and not folder.is_symlink():
                    _remove(folder, lambda path: True)
                    folder.rmdir()

    def _is_stale(self, path: Path) -> bool:
        if path.name[:24] not in self._sources:
            return True
        is_spare = path.name not in self._used and path.suffix != ".lock"
        return is_spare and time.time() - path.stat().st_mtime > _UNUSED_SECONDS

    def _make_folder(self) -> None:
        if not self._root.exists():
            self._root.mkdir(mode=0o700, exist_ok=True)  # it holds names and pay
            (self._root / ".gitignore").write_text("*\n")
        self._folder.mkdir(exist_ok=True)

    def _write(self, name: str, content: bytes) -> None:
        self._make_folder()
        handle, draft = tempfile.mkstemp(prefix=f"{name}.", dir=self._folder)
        try:
            with os.fdopen(handle, "wb") as file:
                file.write(content)
            Path(draft).replace(self._folder / name)
        finally:
            Path(draft).unlink(missing_ok=True)


def _remove(folder: Path, is_stale: Callable[[Path], bool]) -> None:
    for path in folder.iterdir() if os.access(folder, os.R_OK) else ():
        with suppress(OSError):
            if _OURS.fullmatch(path.name) and is_stale(path):
                path.unlink()


def _is_ours_to_write(portfolio: Path) -> bool:
    """Root leaves nothing in another user's portfolio, who could then neither use nor remove it."""
    try:
        return not (hasattr(os, "geteuid") and os.geteuid() == 0 and portfolio.stat().st_uid != 0)
    except OSError:
        return False


@cache
def _adapter(kind: Any) -> TypeAdapter[Any]:
    return TypeAdapter(kind)


@cache
def _code_digest() -> str:
    """Any change to the readers, an upgrade or a patch, makes every entry stale."""
    digest = hashlib.sha256(pl.__version__.encode())
    for package in (Path(__file__).parents[1], Path(schemas.__file__).parent):
        for path in sorted(package.rglob("*.py")):
            digest.update(path.read_bytes())
    return digest.hexdigest()
