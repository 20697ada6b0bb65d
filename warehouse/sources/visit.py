"""One pull of one source, through all its tries: its secrets, its time, and its turn at the server."""

import os
import threading
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from dataclasses import dataclass, field
from datetime import date, datetime
from typing import TYPE_CHECKING
from urllib.parse import quote, quote_plus, urlsplit
from zoneinfo import ZoneInfo

from schemas.errors import InnshiftError
from schemas.settings.sources import is_loopback
from warehouse.sources.source import Source

if TYPE_CHECKING:
    import httpx

CONNECT_SECONDS, READ_SECONDS = 10.0, 60.0
_SILENT_SECONDS = 60.0  # for so long after its first fault, a server that gives no answer is tried
_VISITS_AT_ONCE = 8  # OpenSSH turns away the eleventh client that is signing in


class SourceError(InnshiftError):
    """A source could not be pulled. The text says why, and what to do."""


class PassingSourceError(SourceError):
    """Another try may well succeed."""


@dataclass
class Server:
    """What the sources at one server share."""

    places: threading.Semaphore = field(default_factory=lambda: threading.Semaphore(_VISITS_AT_ONCE))
    lock: threading.Lock = field(default_factory=threading.Lock)
    next_request: dict[str, float] = field(default_factory=dict)  # for each key
    silence: tuple[float, str] | None = None  # since when it has not answered, and the fault


@dataclass
class Network:
    """The world outside, as all of a night's pulls see it."""

    proxy_for: Callable[[str], str | None] = lambda url: None
    now: Callable[[], float] = time.time
    sleep: Callable[[float], object] = time.sleep
    transport: "httpx.BaseTransport | None" = None  # in place of sockets
    stopping: threading.Event = field(default_factory=threading.Event)
    servers: dict[str, Server] = field(default_factory=dict)


class Visit:
    def __init__(self, source: Source, network: Network, most_seconds: float = float("inf")) -> None:
        self.source, self.settings, self.network = source, source.settings, network
        self.memory = source.recall()
        self._began, self._end = network.now(), network.now() + most_seconds
        self._secrets: set[str] = set()
        address = urlsplit(self.settings.base_url or self.settings.url or "").netloc.rpartition("@")[2]
        self.server = network.servers.setdefault(address or self.settings.system or source.label, Server())

    @property
    def zone(self) -> ZoneInfo:
        return ZoneInfo(next(iter(self.source.hotels.values())).timezone)

    @property
    def today(self) -> date:
        return datetime.fromtimestamp(self.network.now(), self.zone).date()

    @property
    def history_start(self) -> date:
        """The first day that is kept. Settings that are fixed on a past date keep that date's history."""
        last = min(self.today, *(hotel.as_of or date.max for hotel in self.source.hotels.values()))
        return date.fromordinal(last.toordinal() - self.settings.history_days)

    def proxy(self, url: str) -> str | None:
        return None if is_loopback(urlsplit(url).hostname) else self.network.proxy_for(url)

    def variable(self, name: str | None) -> str:
        """The secret in an environment variable."""
        if not (value := os.environ.get(name or "", "").strip()):
            raise SourceError(f"The environment variable {name} is not set. Set it where innshift runs.")
        return self.hide(value)

    def key(self) -> str:
        """The secret that `key_env` or `key_file` names."""
        if self.settings.key_file is None:
            return self.variable(self.settings.key_env)
        try:
            key = self.source.path_of(self.settings.key_file).read_text("utf-8-sig").strip()
        except (OSError, ValueError):
            key = ""
        if not key or not key.isprintable():
            raise SourceError("The key_file cannot be read as a key. It must hold one line, in UTF-8.")
        return self.hide(key)

    def hide(self, secret: str) -> str:
        """Notes a secret, so that `without_secrets` finds it."""
        self._secrets |= {secret, quote(secret, safe=""), quote_plus(secret), repr(secret)[1:-1]} - {""}
        return secret

    def without_secrets(self, text: str) -> str:
        for secret in sorted(self._secrets, key=len, reverse=True):
            text = text.replace(secret, "…")
        return text

    def quoted(self, text: object) -> str:
        """A server's or a library's own words, made fit to show: one short line, with no secret."""
        words = " ".join(self.without_secrets(str(text)).split())
        return "".join(filter(str.isprintable, words))[:200].rstrip(".")

    @contextmanager
    def turn(self) -> Iterator[None]:
        """One try, once the server has room for it. The source's own time runs from the first."""
        with self.server.places:
            self._end = min(self._end, self.network.now() + 60 * self.settings.time_limit_minutes)
            self.wait()
            if self.server.silence:
                fault = self.no_answer(self.server.silence[1])
                if not isinstance(fault, PassingSourceError):
                    raise fault
            yield

    def wait(self, seconds: float = 0) -> None:
        """Pauses, unless that would overrun the time or the pull is called off."""
        if self.network.now() + seconds > self._end:
            raise SourceError(
                f"It was not done within {(self._end - self._began) / 60:.3g} min. If it is only slow, "
                "raise its time_limit_minutes."
            )
        if seconds > 0:
            self.network.sleep(seconds)
        if self.network.stopping.is_set():
            raise InterruptedError

    def no_answer(self, fault: str) -> SourceError:
        """The error for a server that is silent. A long silence is final, for all the sources at it."""
        since = self.server.silence[0] if self.server.silence else self.network.now()
        self.server.silence = since, fault
        return (
            SourceError(fault) if self.network.now() - since >= _SILENT_SECONDS else PassingSourceError(fault)
        )

    def answered(self) -> None:
        self.server.silence = None


def missing_extra(extra: str) -> SourceError:
    return SourceError(
        f"The {extra.upper()} client is not installed. In innshift's folder and environment, run: "
        f"pip install -c constraints.txt -e '.[{extra}]'"
    )
