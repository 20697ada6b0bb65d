"""Copies a server's new and changed files into the data folder, each whole or not at all."""

import filecmp
import os
import re
from collections.abc import Iterable
from contextlib import AbstractContextManager
from datetime import datetime
from importlib import import_module
from pathlib import Path
from typing import cast

from warehouse.readers.files.folder import TABLE_SUFFIXES
from warehouse.readers.formats.limits import FILE_BYTES
from warehouse.sources.files.clearing import clear_out, keep_past_of, own_files
from warehouse.sources.files.remote import Remote, RemoteFile, still_uploading
from warehouse.sources.source import Source, letters, written_whole
from warehouse.sources.visit import PassingSourceError, SourceError, Visit

_LONGEST_NAME_BYTES = 120
_LEAST_WATCH_SECONDS = 1.5  # the server's clock may be wrong, so even a file that looks old is watched


def pull(visit: Visit) -> str:
    source, memory = visit.source, visit.memory
    for leftover in source.folder.glob(f".{source.stem}_*.part"):
        leftover.unlink()
    with _connect(visit) as remote:
        listed = _listed(remote)
        new = _new_among(listed, visit)
        if new and remote.quiet_seconds:
            age = visit.network.now() - max(file.modified or visit.network.now() for file in new)
            visit.wait(min(remote.quiet_seconds, max(remote.quiet_seconds - age, _LEAST_WATCH_SECONDS)))
        settled = set(remote.files()) if new and remote.quiet_seconds else set(new)
        taken = sum(_take(visit, remote, file) for file in new if file in settled)
    names = {local_name(source, file.name) for file in listed}
    memory.versions = {name: version for name, version in memory.versions.items() if name in names}
    if unsettled := [file for file in new if file not in settled]:
        raise still_uploading(unsettled[0])
    cleared = clear_out(visit)
    news = f"{taken:,} new or changed of {len(listed):,} on the server"
    return f"{news}; {cleared:,} old cleared out" if cleared else news


def probe(visit: Visit) -> str:
    with _connect(visit) as remote:
        listed = _listed(remote)
        next(iter(remote.chunks(listed[-1])), None)
    if (modified := listed[-1].modified) is None:
        return "the file can be read"
    return (
        f"files: {len(listed):,}, the newest of {datetime.fromtimestamp(modified, visit.zone):%Y-%m-%d %H:%M}"
    )


def local_name(source: Source, remote_name: str) -> str:
    """Always a plain file of this source. It keeps the remote name's words, which may hold a date."""
    suffix = Path(remote_name).suffix
    suffix = suffix if suffix.lower() in TABLE_SUFFIXES else ""
    stem = remote_name.removesuffix(suffix)
    plain = re.sub(r"[^\w .()-]|\.(?=\.|$)", "_", stem).encode()[:_LONGEST_NAME_BYTES].decode(errors="ignore")
    mark = "" if plain == stem else f"_{letters(remote_name)}"
    # The readers go by a file's contents, but look only at those that end as a table does.
    return f"{source.stem}_{plain}{mark}{suffix or '+.csv'}"


def _connect(visit: Visit) -> AbstractContextManager[Remote]:
    module = import_module(f"warehouse.sources.files.{visit.settings.way()}")
    return cast(AbstractContextManager[Remote], module.connect(visit))


def _listed(remote: Remote) -> list[RemoteFile]:
    """The oldest first."""
    if not (files := remote.files()):
        raise SourceError("No file there has that name. Check the url, and that the export still runs.")
    return sorted(files, key=lambda file: (file.modified or 0, file.name))


def _new_among(listed: list[RemoteFile], visit: Visit) -> list[RemoteFile]:
    """An older file that is no longer here was cleared out, or deleted on purpose. The newest comes again."""
    source = visit.source
    versions = visit.memory.versions if own_files(source) else {}
    start = datetime.fromordinal(visit.history_start.toordinal()).timestamp()

    def is_new(file: RemoteFile) -> bool:
        name = local_name(source, file.name)
        if file is listed[-1] and not (source.folder / name).exists():
            return True
        is_wanted = file is listed[-1] or (file.modified or start) >= start
        return is_wanted and (file.version is None or file.version != versions.get(name))

    return list(filter(is_new, listed))


def _take(visit: Visit, remote: Remote, file: RemoteFile) -> bool:
    """Whether the file differs from the one that is here."""
    path = visit.source.folder / local_name(visit.source, file.name)
    now, was_modified = visit.network.now(), path.stat().st_mtime if path.exists() else None
    with written_whole(path, min(file.modified or now, now)) as draft:
        size = _download(visit, remote.chunks(file), draft)
        if file.size not in (None, size):
            raise still_uploading(file)
        is_changed = not (path.exists() and filecmp.cmp(path, draft, shallow=False))
        if is_changed and path.exists():
            if not size:
                raise PassingSourceError(f"The file {file.name!r} is empty.")
            keep_past_of(visit, path)
    if was_modified and not is_changed:  # its time says when its rows were known
        os.utime(path, (was_modified, was_modified))
    if file.version is not None:
        visit.memory.versions[path.name] = file.version
        visit.source.remember(visit.memory)
    return is_changed


def _download(visit: Visit, chunks: Iterable[bytes], draft: Path) -> int:
    with draft.open("xb") as stream:
        for chunk in chunks:
            visit.wait()
            stream.write(chunk)
            if stream.tell() > FILE_BYTES:
                raise SourceError(f"A file is larger than the limit of {FILE_BYTES:,} bytes.")
        return stream.tell()
