"""One source of a portfolio: its name, where its files go, and what is remembered of it."""

import hashlib
import os
from collections import Counter
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from dataclasses import dataclass
from datetime import date
from pathlib import Path
from typing import Any
from urllib.parse import urlsplit

from pydantic import BaseModel, ValidationError

from schemas.settings.hotel import HotelSettings
from schemas.settings.portfolio import Settings
from schemas.settings.sources import SourceSettings
from warehouse.ownership import give_to_folder_owner, make_folders
from warehouse.portfolio.paths import data_folder, hotel_folder

MEMORY_FOLDER = ".innshift_sources"
_CONSONANTS = "bcdfghjklmnpqrst"


class Memory(BaseModel):
    """What one pull leaves for the next. Without it, everything is pulled anew."""

    identity: str = ""
    pulled_at: float | None = None  # the end of the last good pull
    versions: dict[str, str] = {}  # of each remote file that has been taken, by its local name
    needed: set[str] = set()  # old files that could not be cleared out
    history_from: date | None = None  # a system has been read back to this day
    window_from: date | None = None  # and is read again from this one
    jobs: dict[str, dict[str, Any]] = {}  # requests that a system will not take twice


@dataclass(frozen=True)
class Source:
    portfolio: Path
    settings: SourceSettings
    hotel_id: str | None  # None for a source of the whole group
    hotels: dict[str, HotelSettings]  # those that read its files
    label: str  # what messages call it, with no secret
    tag: str  # what the names of its files have in common

    @property
    def kind(self) -> str:
        return self.settings.kind or ("occupancy" if self.settings.system == "opera" else "reservations")

    @property
    def folder(self) -> Path:
        return hotel_folder(self.portfolio, self.hotel_id) if self.hotel_id else data_folder(self.portfolio)

    @property
    def stem(self) -> str:
        """How the name of each of its files begins."""
        return f"{self.kind}_{self.tag}"

    def path_of(self, setting: str) -> Path:
        return self.portfolio / Path(setting).expanduser()

    def memory_file(self, suffix: str = "json") -> Path:
        return self.portfolio / MEMORY_FOLDER / (self.hotel_id or "") / f"{self.stem}.{suffix}"

    def recall(self) -> Memory:
        fresh = Memory(identity=f"{self.label} {self.settings.base_url}")
        try:
            memory = Memory.model_validate_json(self.memory_file().read_bytes())
        except (OSError, ValidationError):
            return fresh
        return memory if memory.identity == fresh.identity else fresh

    def remember(self, memory: Memory) -> None:
        with written_whole(self.memory_file()) as draft:
            draft.write_text(memory.model_dump_json(), "utf-8")


def sources_of(portfolio: Path, settings: Settings, hotel_ids: Sequence[str]) -> list[Source]:
    """The group's sources, and those of these hotels."""
    owners = [(None, settings.sources, settings.hotels)] if hotel_ids else []
    sources = []
    for owner, listed, hotels in (
        *owners,
        *((each, settings.hotels[each].sources, {each: settings.hotels[each]}) for each in hotel_ids),
    ):
        seen = Counter[str]()
        for each in listed:
            seen[label := _label(each)] += 1
            label += f" ({seen[label]})" if seen[label] > 1 else ""
            tag = each.system or f"{each.way()}-{letters(label)}"
            sources.append(Source(portfolio.resolve(), each, owner, hotels, label, tag))
    return sources


def _label(settings: SourceSettings) -> str:
    if settings.system:
        return f"{settings.system} {settings.property or ''}".strip()
    if not settings.url:
        return f"{settings.kind} at ${settings.url_env}"
    parts = urlsplit(settings.url)
    server = f"{parts.scheme}://{parts.netloc.rpartition('@')[2]}"
    # Any part of a web address after its host may be a secret.
    return f"{settings.kind} at {server}{'' if settings.way() == 'https' else remote_path(settings.url)}"


def remote_path(url: str) -> str:
    """The path of an SFTP or S3 address, in which ? and # are ordinary letters."""
    return "/" + url.partition("://")[2].partition("/")[2]


def letters(text: str) -> str:
    """A short digest with no digit and no vowel, which the readers cannot take for a date or a word."""
    digits = hashlib.sha256(text.encode(errors="replace")).hexdigest()[:8]
    return "".join(_CONSONANTS[int(digit, 16)] for digit in digits)


@contextmanager
def written_whole(path: Path, modified: float | None = None) -> Iterator[Path]:
    """A hidden file to write, which takes the place of `path` if the block ends well."""
    make_folders(path.parent)
    draft = path.with_name(f".{path.name}.part")
    try:
        draft.unlink(missing_ok=True)
        yield draft
        with draft.open("r+b") as file:
            os.fsync(file.fileno())
        if modified is not None:
            os.utime(draft, (modified, modified))
        give_to_folder_owner(draft)
        draft.replace(path)
    finally:
        draft.unlink(missing_ok=True)
