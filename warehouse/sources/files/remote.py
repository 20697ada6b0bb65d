"""What every kind of server offers: a list of files, and their bytes."""

from collections.abc import Iterator
from dataclasses import dataclass
from fnmatch import fnmatchcase
from typing import Protocol

from warehouse.readers.files.folder import is_ignored
from warehouse.sources.visit import PassingSourceError


@dataclass(frozen=True)
class RemoteFile:
    name: str
    version: str | None  # changes with the contents; None if the server does not say
    modified: float | None
    size: int | None


class Remote(Protocol):
    quiet_seconds: float  # 0 where a file shows only once it is whole

    def files(self) -> list[RemoteFile]: ...

    def chunks(self, file: RemoteFile) -> Iterator[bytes]: ...


def still_uploading(file: RemoteFile) -> PassingSourceError:
    return PassingSourceError(f"The file {file.name!r} is still being uploaded.")


def is_wanted(name: str, pattern: str) -> bool:
    """An address that ends in a slash takes every file. None takes a hidden one, or an upload's draft."""
    return (name == pattern or fnmatchcase(name, pattern or "*")) and not is_ignored(name)
