"""The private links handed out: invitations to the dashboard, and the staff's calendar feeds."""

import hashlib
import secrets
import tempfile
from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from functools import lru_cache
from pathlib import Path
from typing import Literal

from filelock import FileLock
from pydantic import BaseModel, ValidationError

from schemas.errors import InnshiftError
from schemas.settings.access import Grant
from warehouse.ownership import give_to_folder_owner
from warehouse.portfolio.paths import LINKS_FILE


class Invitation(BaseModel):
    name: str
    grant: Grant


class Feed(BaseModel, frozen=True):
    hotel_id: str
    employee_id: str


class Links(BaseModel):
    format: Literal[1] = 1
    invitations: dict[str, Invitation] = {}  # by the token's digest, so that the file lets nobody in
    feeds: dict[str, Feed] = {}  # by the secret itself, so that an address can be printed again


def new_secret() -> str:
    return secrets.token_urlsafe(32)


def digest(token: str) -> str:
    return hashlib.sha256(token.encode(errors="replace")).hexdigest()


def stamp(path: Path) -> tuple[int, ...] | None:
    """Changes whenever the file does. None if there is none."""
    try:
        status = path.stat()
    except FileNotFoundError:
        return None
    return status.st_ino, status.st_mtime_ns, status.st_ctime_ns, status.st_size


def read_links(folder: Path) -> Links:
    """As they are now. The result is shared, and not to be changed."""
    return _read(folder / LINKS_FILE, stamp(folder / LINKS_FILE))


@lru_cache(maxsize=1)
def _read(path: Path, version: tuple[int, ...] | None) -> Links:
    try:
        return Links.model_validate_json(path.read_bytes()) if version else Links()
    except OSError as error:
        raise InnshiftError(f"{path} cannot be read: {error.strerror}. Only its owner may.") from None
    except ValidationError:
        raise InnshiftError(
            f"{path} is damaged or from a newer innshift, and is left as it is. Restore a backup, or delete "
            "it and hand out new links."
        ) from None


@contextmanager
def _changing(folder: Path) -> Iterator[Links]:
    lock = folder / f".{LINKS_FILE}.lock"
    with FileLock(lock, mode=0o600):
        give_to_folder_owner(lock)
        before = read_links(folder)
        yield (links := before.model_copy(deep=True))
        if links != before:
            with tempfile.NamedTemporaryFile(dir=folder, prefix=f".{LINKS_FILE}.", delete=False) as draft:
                draft.write(links.model_dump_json(indent=1, exclude_none=True).encode())
            give_to_folder_owner(Path(draft.name))
            Path(draft.name).replace(folder / LINKS_FILE)


def _withdraw(links: Links, name: str) -> bool:
    theirs = [key for key, each in links.invitations.items() if each.name.casefold() == name.casefold()]
    for key in theirs:
        del links.invitations[key]
    return bool(theirs)


def invite(folder: Path, name: str, grant: Grant) -> str:
    """A new token for this person. Any earlier one stops working."""
    with _changing(folder) as links:
        _withdraw(links, name)
        links.invitations[digest(token := new_secret())] = Invitation(name=name, grant=grant)
    return token


def revoke_invitation(folder: Path, name: str) -> bool:
    """Whether they had one."""
    with _changing(folder) as links:
        return _withdraw(links, name)


def feed_secrets(folder: Path, feeds: Iterable[Feed]) -> dict[Feed, str]:
    """The secret of each feed. One that has none is given one."""
    with _changing(folder) as links:
        known = {feed: secret for secret, feed in links.feeds.items()}
        wanted = {feed: known.get(feed) or new_secret() for feed in feeds}
        links.feeds.update({secret: feed for feed, secret in wanted.items()})
    return wanted


def revoke_feeds(folder: Path, feeds: Iterable[Feed]) -> None:
    revoked = set(feeds)
    with _changing(folder) as links:
        links.feeds = {secret: feed for secret, feed in links.feeds.items() if feed not in revoked}
