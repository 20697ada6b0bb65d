"""Turns what a request carries into a person with rights, from the files as they are at that moment."""

import getpass
import ipaddress
import time
from dataclasses import dataclass
from functools import lru_cache
from pathlib import Path

from starlette.requests import HTTPConnection

from dashboards.access.links import digest, new_secret, read_links, stamp
from schemas.errors import InnshiftError
from schemas.settings.access import AccessSettings, DashboardSettings, Grant
from warehouse.portfolio import SETTINGS_FILE
from warehouse.portfolio.loading import load_access
from warehouse.rights import EVERYTHING, Rights

# A WebSocket keeps the headers that it opened with, so an open page asks through the proxy every 5 seconds.
_VOUCHED_SECONDS = 30


@dataclass(frozen=True)
class Visitor:
    name: str
    rights: Rights


@dataclass(frozen=True)
class Identity:
    """Someone as the company's provider or proxy knows them."""

    who: str
    groups: frozenset[str]


@lru_cache(maxsize=1)
def _access_settings(folder: Path, version: tuple[int, ...] | None) -> AccessSettings:
    return load_access(folder) if version else AccessSettings()


class Doorkeeper:
    """Knows the ways in to one running dashboard. Every token is kept and compared as its digest."""

    def __init__(self, folder: Path, port: int) -> None:
        self.folder = folder
        self.cookie = f"innshift-{port}"  # a browser shares cookies among a host's ports
        self.owners_token = new_secret()
        self._sessions: dict[str, tuple[Identity, float]] = {}
        self._vouched: dict[Identity, float] = {}  # when the proxy last named each
        self._last_good = self._settings().dashboard

    def _settings(self) -> AccessSettings:
        return _access_settings(self.folder, stamp(self.folder / SETTINGS_FILE))

    @property
    def dashboard(self) -> DashboardSettings:
        """While the settings file cannot be read, as it last could: links still work, but no rule does."""
        try:
            self._last_good = self._settings().dashboard
        except InnshiftError:
            return self._last_good
        return self._last_good

    def visitor(self, request: HTTPConnection) -> Visitor | None:
        """None for a stranger. Someone whom no rule names has no grants."""
        if identity := self._named_by_proxy(request):
            now = time.monotonic()
            arrived = request.scope.setdefault("state", {}).setdefault("arrived", now)
            self._vouched[identity] = latest = max(arrived, self._vouched.get(identity, arrived))
            return self._with_rights(identity) if now - latest < _VOUCHED_SECONDS else None
        return self.holder_of(request.cookies.get(self.cookie, ""))

    def holder_of(self, token: str) -> Visitor | None:
        key = digest(token)
        if key == digest(self.owners_token):
            return Visitor(_owners_name(), EVERYTHING)
        if (session := self._sessions.get(key)) and time.time() < session[1]:
            return self._with_rights(session[0])
        if token and (invitation := read_links(self.folder).invitations.get(key)):
            return Visitor(invitation.name, Rights((invitation.grant,)))
        return None

    def begin_session(self, identity: Identity, hours: float) -> str:
        now, token = time.time(), new_secret()
        self._sessions = {key: each for key, each in self._sessions.items() if now < each[1]}
        self._sessions[digest(token)] = identity, now + hours * 3600
        return token

    def end_session(self, request: HTTPConnection) -> None:
        self._sessions.pop(digest(request.cookies.get(self.cookie, "")), None)

    def _with_rights(self, identity: Identity) -> Visitor:
        grants = (
            Grant(hotels=rule.hotels, departments=rule.departments, may=rule.may)
            for rule in self._settings().access
            # Not casefold(), to which two people's names, one with ß and one with ss, are the same.
            if rule.group in identity.groups or (rule.who and rule.who.lower() == identity.who.lower())
        )
        return Visitor(identity.who, Rights(tuple(grants)))

    def _named_by_proxy(self, request: HTTPConnection) -> Identity | None:
        if not (proxy := self.dashboard.proxy) or not request.client:
            return None
        sender = ipaddress.ip_address(request.client.host)
        if not any(sender in network for network in proxy.addresses):
            return None

        def values(header: str | None) -> list[str]:
            found = request.headers.getlist(header) if header else []
            return [each.encode("latin-1").decode(errors="replace").strip() for each in found]

        # A second header would be the browser's own, which a proxy passed on.
        who, groups = values(proxy.who_header), values(proxy.groups_header)
        if len(who) != 1 or not who[0] or len(groups) > 1:
            return None
        return Identity(who[0], frozenset(name.strip() for each in groups for name in each.split(",")))


def _owners_name() -> str:
    try:
        return getpass.getuser()
    except (KeyError, OSError):  # a container's user may have no name
        return "owner"


def public_address(settings: DashboardSettings) -> str:
    """What a link that is handed out begins with."""
    return settings.url or "http://127.0.0.1:8501"
