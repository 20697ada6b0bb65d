"""One file at a web address."""

from collections.abc import Iterator
from contextlib import ExitStack, contextmanager, suppress
from email.utils import parsedate_to_datetime
from urllib.parse import unquote

import httpx

from schemas.settings.sources import checked_address
from warehouse.sources.files.remote import RemoteFile
from warehouse.sources.visit import SourceError, Visit
from warehouse.sources.web import Client, basic_authorization


class Https:
    """Holds one answer open. Its headers describe the file, and its body is read only if that is new."""

    quiet_seconds = 0.0

    def __init__(self, response: httpx.Response) -> None:
        self._response = response

    def files(self) -> list[RemoteFile]:
        modified = None
        with suppress(ValueError):
            modified = parsedate_to_datetime(self._response.headers.get("Last-Modified", "")).timestamp()
        # The address may be a secret, so it gives the file no name.
        return [RemoteFile("latest.csv", self._response.headers.get("ETag"), modified, None)]

    def chunks(self, file: RemoteFile) -> Iterator[bytes]:
        for place, chunk in enumerate(self._response.iter_bytes()):
            if not place and chunk.lstrip().lower().startswith((b"<!doctype html", b"<html")):
                raise SourceError("It gives a web page, perhaps for signing in, in place of the file.")
            yield chunk


@contextmanager
def connect(visit: Visit) -> Iterator[Https]:
    settings = visit.settings
    try:
        url = httpx.URL(settings.url or checked_address(visit.variable(settings.url_env)))
    except ValueError as error:
        raise SourceError(f"In {settings.url_env}, {error}.") from None
    headers = {}
    if settings.password_env:
        password = visit.variable(settings.password_env)
        headers["Authorization"] = basic_authorization(visit, unquote(url.username), password)
    elif settings.key_env or settings.key_file:
        headers["Authorization"] = f"Bearer {visit.key()}"
    with ExitStack() as held:
        client = held.enter_context(Client(visit, str(url.copy_with(userinfo=b"")), headers=headers))
        yield Https(held.enter_context(client.stream("GET", "", may_leave=True)))
