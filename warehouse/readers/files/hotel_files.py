"""One hotel's files, its own and the group's. Each is parsed once, and taken from the cache after that."""

from collections.abc import Iterable, Iterator, Mapping
from dataclasses import dataclass, replace
from datetime import date
from pathlib import Path
from typing import TypeVar

import polars as pl

from schemas import digest as digests
from schemas.errors import DataIssue
from schemas.inputs import INPUT_COLUMNS, NEVER_STORED, SourceFile
from schemas.settings.hotel import HotelSettings
from warehouse.portfolio.hotel_names import HotelNames, hotel_names
from warehouse.portfolio.paths import data_folder, hotel_folder
from warehouse.readers.drops import Drop, read_scan
from warehouse.readers.files.cache import Shelf, packed, stamp
from warehouse.readers.files.folder import Likeness, files_by_kind, likeness_by_header, shown_name
from warehouse.readers.formats import file_faults, limits
from warehouse.readers.kinds.context import Context
from warehouse.readers.tables.hotel_shares import Hotels, own_shares
from warehouse.readers.tables.rows import Origin
from warehouse.readers.tables.scan import Scan, scan_file

Item = TypeVar("Item")


@dataclass(frozen=True)
class _Record:
    """A `Drop` as the cache keeps it, with all else that reading it gave."""

    source: SourceFile
    has_table: bool
    headers: dict[str, dict[str, str]]
    issues: list[DataIssue]
    titles: list[list[str]]


class HotelFiles:
    """Raises OSError if the hotel has no folder that can be listed, and the group has no files either."""

    def __init__(
        self,
        portfolio: Path,
        hotel_id: str,
        hotel: HotelSettings,
        issues: list[DataIssue],
        *,
        may_write: bool,
    ) -> None:
        self._hotel_id, self._issues = hotel_id, issues
        # What a file holds must not depend on the day on which it is read.
        self._hotel = hotel.model_copy(update={"as_of": None})
        self._year = (hotel.as_of or date.today()).year
        self._all_ids = list(names := hotel_names(portfolio))
        self._hotels = Hotels({**names, hotel_id: HotelNames(hotel.name, hotel.titles)})
        self._names_digest = digests.digest(
            [(each, known.name, known.titles) for each, known in self._hotels.names.items()]
        )
        self._own_shelf = Shelf(portfolio, hotel_id, may_write=may_write)
        self._group_shelf = Shelf(portfolio, None, may_write=may_write)
        self._digests: dict[Path, tuple[tuple[int, ...], str]] = {}
        self._data = data_folder(portfolio)
        self._shared = files_by_kind(self._data, self._likeness, issues, is_shared=True)
        folder = hotel_folder(portfolio, hotel_id)
        if folder.exists() or not any(self._shared.values()):
            self._own = files_by_kind(folder, self._likeness, issues, is_shared=False)
        else:
            self._own = {kind: [] for kind in INPUT_COLUMNS}

    def read(self, kind: str, context: Context, context_key: object) -> list[Drop]:
        """`context_key` must change whenever the people in `context` do."""
        own = [self._drop(path, kind, context, context_key, has_own_file=True) for path in self._own[kind]]
        has_own_file = any(drop.table.height for drop in own)
        return [
            self._drop(path, kind, context, context_key, has_own_file=has_own_file)
            for path in self._shared[kind]
        ] + own

    def read_file(self, path: Path, kind: str, context: Context) -> Drop:
        """A file from outside the hotel's folder, read as one of its own."""
        return self._drop(path, kind, context, path, has_own_file=True)

    def own_digests(self, kinds: Iterable[str]) -> dict[Path, str]:
        """The hash of each file of these kinds in the hotel's own folder. None is parsed."""
        return {path: self._digest(path) for kind in kinds for path in self._own[kind]}

    def tidy(self) -> None:
        self._own_shelf.tidy(self._all_ids and [*self._all_ids, self._hotel_id])
        self._group_shelf.tidy()

    def _is_shared(self, path: Path) -> bool:
        return path.parent == self._data

    def _shelf(self, path: Path) -> Shelf:
        return self._group_shelf if self._is_shared(path) else self._own_shelf

    def _digest(self, path: Path) -> str:
        if path not in self._digests:
            before = stamp(path)
            limits.refuse_above(before[0], limits.FILE_BYTES, "bytes")
            self._digests[path] = before, self._shelf(path).digest(path)
            self._shelf(path).keep(self._digests[path][1])
        return self._digests[path][1]

    def _is_unchanged(self, path: Path) -> bool:
        """An export that was still being written must not be kept under the hash of its beginning."""
        return stamp(path) == self._digests[path][0]

    def _likeness(self, path: Path) -> Likeness:
        shelf = self._shelf(path)
        try:
            with file_faults():
                name = shelf.name(self._digest(path), "kind")
                if found := shelf.load(name, Likeness):
                    return found[0]
                likeness = likeness_by_header(path)
                if self._is_unchanged(path):
                    shelf.save(name, likeness)
                return likeness
        except limits.UnreadableError:
            return Likeness()

    def _drop(
        self, path: Path, kind: str, context: Context, context_key: object, *, has_own_file: bool
    ) -> Drop:
        is_shared = self._is_shared(path)
        file = shown_name(path, is_shared=is_shared)
        origin = Origin(file, kind, self._hotel_id, self._hotel, [], self._year, is_shared)
        source = SourceFile(file, kind, "not read", "", 0)
        try:
            with file_faults():
                source = replace(source, sha256=self._digest(path))
                name = self._own_shelf.name(
                    source.sha256,
                    *(file, kind, self._year, has_own_file, self._names_digest),
                    *(self._hotel.model_dump(exclude={"days"}), context_key, context.titles.known()),
                )
                drop = self._remembered(name, origin, context)
                if drop is None:
                    drop = self._parsed(path, source, origin, context, has_own_file=has_own_file)
                    self._remember(name, path, drop, origin, context)
                return replace(drop, modified=path.stat().st_mtime)
        except limits.UnreadableError as error:
            origin.note("error", error.problem, error.advice, error.row)
            return Drop(source)
        finally:
            self._issues += origin.issues

    def _remembered(self, name: str, origin: Origin, context: Context) -> Drop | None:
        found = self._own_shelf.load(name, _Record, lambda record: range(record.has_table))
        if found is None:
            return None
        record, frames = found
        origin.issues.extend(record.issues)
        context.titles.learn(record.titles)
        return Drop(record.source, frames.get(0, pl.DataFrame()), headers=record.headers)

    def _remember(self, name: str, path: Path, drop: Drop, origin: Origin, context: Context) -> None:
        headers = {file: dict(titles) for file, titles in drop.headers.items()}
        # An error may be the disk's, and a row in error may have a guest's name in the wrong column.
        is_sound = all(issue.severity == "warning" for issue in origin.issues)
        is_private = any(titles.keys() & NEVER_STORED for titles in headers.values())
        if self._own_shelf.may_write and is_sound and not is_private and self._is_unchanged(path):
            frames = [packed(drop.table)] if drop.table.height else []
            record = _Record(drop.source, bool(frames), headers, origin.issues, context.titles.known())
            self._own_shelf.save(name, record, frames)

    def _parsed(
        self, path: Path, source: SourceFile, origin: Origin, context: Context, *, has_own_file: bool
    ) -> Drop:
        if origin.is_shared:
            scan, frames = self._shared_scan(path, source.sha256, origin)
        else:
            kept: list[pl.DataFrame] = []
            scan = scan_file(path, origin, lambda frame: _append(kept, frame))
            frames = dict(enumerate(kept))
        shares = own_shares(scan, origin, self._hotels, has_own_file=has_own_file)
        return read_scan(scan, shares, frames, source, origin, context)

    def _shared_scan(
        self, path: Path, digest: str, origin: Origin
    ) -> tuple[Scan, Mapping[int, pl.DataFrame]]:
        """The first hotel to ask sorts the file for all. Each then unpacks only its own rows."""
        shelf = self._group_shelf

        def own_frames(scan: Scan) -> Iterator[int]:
            shares = own_shares(scan, replace(origin, issues=[]), self._hotels, has_own_file=True)
            for section, keys in zip(scan.sections, shares, strict=True):
                yield from (number for key in keys or () for number in section.shares[key].frames)

        settings = origin.settings.model_dump(include=set(origin.settings.SCANNED_WITH))
        settings["drivers"] = origin.settings.drivers
        name = shelf.name(digest, origin.file, origin.kind, settings)
        with shelf.alone(digest):
            if found := shelf.load(name, Scan, own_frames):
                return found
            frames: list[bytes] = []
            scan = scan_file(path, origin, lambda frame: _append(frames, packed(frame)))
            # A rota is kept whole, with whatever stands beside its names.
            is_private = any(
                each.layout is None or each.headers.keys() & NEVER_STORED for each in scan.sections
            )
            if self._is_unchanged(path):
                to_disk = bool(scan.sections) and not is_private
                shelf.save(name, scan, frames, to_disk=to_disk)
        return scan, {number: pl.read_parquet(frames[number]) for number in own_frames(scan)}


def _append(items: list[Item], item: Item) -> int:
    items.append(item)
    return len(items) - 1
