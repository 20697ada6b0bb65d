"""The one HTTP client of all sources: throttling, retries, tokens, redirects and paging."""

import base64
import ssl
from collections.abc import Callable, Hashable, Iterable, Iterator, Mapping, Sequence
from contextlib import closing, contextmanager, suppress
from dataclasses import dataclass
from email.utils import parsedate_to_datetime
from typing import Any, Self

import httpx

from warehouse.sources.visit import CONNECT_SECONDS, READ_SECONDS, PassingSourceError, SourceError, Visit

Record = dict[str, Any]

_PAUSES_SECONDS = (1.0, 2.0, 4.0)
_MOST_THROTTLINGS = 10
_MOST_REDIRECTS = 5
_MOST_BYTES = 200_000_000  # of one answer that is held in memory
_PAGE_TRIES = 3
_TOKEN_MARGIN_SECONDS = 60
_ADVICE = {
    401: "Check the key, and that it has not expired.",
    403: "Check that the key may read this.",
    404: "Check the address and the property.",
}


class RefusalError(SourceError):
    """The server understood a request, and will not serve it."""

    def __init__(self, text: str, status: int) -> None:
        super().__init__(text)
        self.status = status


class LostAnswerError(PassingSourceError):
    """A request may have been served, but its answer did not arrive."""


@dataclass(frozen=True)
class TokenRequest:
    """How to get a token with OAuth's client credentials."""

    url: str
    client_id: str
    secret: str
    scope: str
    headers: Mapping[str, str] | None = None


def basic_authorization(visit: Visit, user: str, password: str) -> str:
    return "Basic " + visit.hide(base64.b64encode(f"{user}:{password}".encode()).decode())


class Client:
    """Asks one server. `headers` and the token go to the origin of `base_url`, and nowhere else.

    It uses httpx's transport directly, since httpx's own client logs each address, query and all.
    """

    def __init__(
        self,
        visit: Visit,
        base_url: str,
        *,
        headers: Mapping[str, str] | None = None,
        token: TokenRequest | None = None,
        spacing_seconds: float = 0,
        limited_key: str = "",
    ) -> None:
        """Requests under one `limited_key` are `spacing_seconds` apart, whichever hotels they are for."""
        self._visit, self._base_url, self._headers = visit, base_url, dict(headers or {})
        self._token_request, self._token, self._token_ends = token, "", 0.0
        self._spacing, self._limited_key = spacing_seconds, limited_key
        self._transports: dict[str | None, httpx.BaseTransport] = {}

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *error: object) -> None:
        for transport in self._transports.values():
            transport.close()

    def json(self, method: str, path: str, **content: Any) -> Any:
        """The answer's body, or None if it has none."""
        response = self.ask(method, path, **content)
        return None if response.status_code == httpx.codes.NO_CONTENT else response.json()

    def ask(
        self, method: str, path: str, *, may_repeat: bool = True, final: Sequence[int] = (), **content: Any
    ) -> httpx.Response:
        """A whole answer, after any passing faults. `path` may be an address that the server has given.

        Unless `may_repeat`, a request that may have arrived is not sent again. A status in `final` is a
        refusal, though it would otherwise pass.
        """
        pauses = iter(_PAUSES_SECONDS)
        while True:
            try:
                with self.stream(method, path, final=final, **content) as response:
                    return _read(response)
            except PassingSourceError as fault:
                pause = next(pauses, None)
                if pause is None or (isinstance(fault, LostAnswerError) and not may_repeat):
                    raise
            self._visit.wait(pause)

    @contextmanager
    def stream(
        self,
        method: str,
        path: str,
        *,
        final: Sequence[int] = (),
        headers: Mapping[str, str] | None = None,
        may_leave: bool = False,
        is_signing_in: bool = False,
        **content: Any,
    ) -> Iterator[httpx.Response]:
        """A good answer, with its body still to read. If `may_leave`, it may come from another host."""
        url = httpx.URL(self._base_url + path if "://" not in path else path)
        home = url if is_signing_in else httpx.URL(self._base_url)
        throttlings, redirects, is_token_new = 0, 0, False
        while True:
            sent = {"User-Agent": "innshift", "Accept-Encoding": "gzip", **(headers or {})}
            if _origin(url) == _origin(home):
                sent |= self._headers
                if self._token_request and not is_signing_in:
                    sent["Authorization"] = f"Bearer {self._valid_token(self._token_request)}"
            elif not may_leave or (url.scheme, home.scheme) == ("http", "https"):
                raise SourceError(f"It points to {url.scheme}://{url.host}, where innshift will not follow.")
            with self._sending(httpx.Request(method, url, headers=sent, **content)) as response:
                status = response.status_code
                if response.is_success or status == httpx.codes.NOT_MODIFIED:
                    yield response
                    return
                if response.has_redirect_location and redirects < _MOST_REDIRECTS:
                    url, redirects = url.join(response.headers["Location"]), redirects + 1
                    content.pop("params", None)
                elif status == httpx.codes.TOO_MANY_REQUESTS and throttlings < _MOST_THROTTLINGS:
                    self._visit.wait(self._retry_after(response) or min(2.0**throttlings, 60))
                    throttlings += 1
                elif (
                    status == httpx.codes.UNAUTHORIZED and self._token and not (is_token_new or is_signing_in)
                ):
                    self._token, is_token_new = "", True
                else:
                    raise self._fault(response, final)

    @contextmanager
    def _sending(self, request: httpx.Request) -> Iterator[httpx.Response]:
        self._take_turn()
        request.extensions["timeout"] = httpx.Timeout(READ_SECONDS, connect=CONNECT_SECONDS).as_dict()
        host = request.url.host
        try:
            with closing(self._transport(str(request.url)).handle_request(request)) as response:
                response.request = request
                self._visit.answered()
                yield response
        except (httpx.ConnectError, httpx.ConnectTimeout, httpx.ProxyError) as error:
            cause = self._visit.quoted(error) or "timed out"
            if "CERTIFICATE_VERIFY_FAILED" in cause:
                advice = "If your own authority signed it, name that in ca_file."
                raise SourceError(f"The certificate of {host} is not trusted ({cause}). {advice}") from None
            raise self._visit.no_answer(f"{host} cannot be reached ({cause}).") from None
        except httpx.LocalProtocolError:
            raise SourceError("A key holds a character that cannot be sent. Copy it again.") from None
        except httpx.RequestError as error:
            what = "did not answer in time" if isinstance(error, httpx.TimeoutException) else "broke off"
            fault = self._visit.no_answer(f"{host} {what}.")
            raise (LostAnswerError(str(fault)) if isinstance(fault, PassingSourceError) else fault) from None

    def _transport(self, url: str) -> httpx.BaseTransport:
        if self._visit.network.transport:
            return self._visit.network.transport
        if (proxy := self._visit.proxy(url)) not in self._transports:
            trusted = httpx.create_ssl_context()
            if ca_file := self._visit.settings.ca_file:
                try:
                    trusted.load_verify_locations(self._visit.source.path_of(ca_file))
                except (OSError, ssl.SSLError):
                    raise SourceError(f"The ca_file {ca_file} cannot be read as a PEM certificate.") from None
            self._transports[proxy] = httpx.HTTPTransport(verify=trusted, proxy=proxy)
        return self._transports[proxy]

    def _take_turn(self) -> None:
        server, now = self._visit.server, self._visit.network.now()
        with server.lock:
            turn = max(now, server.next_request.get(self._limited_key, now))
            server.next_request[self._limited_key] = turn + self._spacing
        self._visit.wait(turn - now)

    def _retry_after(self, response: httpx.Response) -> float | None:
        text = response.headers.get("Retry-After", "")
        with suppress(ValueError):
            return (
                int(text)
                if text.isdigit()
                else parsedate_to_datetime(text).timestamp() - self._visit.network.now()
            )
        return None

    def _valid_token(self, request: TokenRequest) -> str:
        now = self._visit.network.now()
        if not self._token or now >= self._token_ends:
            signature = basic_authorization(self._visit, request.client_id, request.secret)
            try:
                with self.stream(
                    "POST",
                    request.url,
                    is_signing_in=True,
                    headers={"Authorization": signature, **(request.headers or {})},
                    data={"grant_type": "client_credentials", "scope": request.scope},
                ) as response:
                    answer = _read(response).json()
            except RefusalError as refusal:
                raise SourceError(f"Signing in failed. {refusal} Check client_id and its secret.") from None
            self._token = self._visit.hide(answer["access_token"])
            self._token_ends = now + float(answer.get("expires_in", 3600)) - _TOKEN_MARGIN_SECONDS
        return self._token

    def _fault(self, response: httpx.Response, final: Sequence[int]) -> SourceError:
        status, said = response.status_code, ""
        # A system's message explains a refusal. That of a web server may quote the address.
        if self._visit.settings.system:
            with suppress(ValueError, AttributeError, httpx.HTTPError):
                body = _read(response).json()
                names = ("message", "Message", "messages", "detail", "title", "error_description", "error")
                said = self._visit.quoted(next(filter(None, map(body.get, names)), ""))
        text = (
            f"{response.request.url.host} answered {status} {httpx.codes.get_reason_phrase(status)}".strip()
        )
        text += f": {said}." if said else "."
        if status not in final and (response.is_server_error or status == httpx.codes.REQUEST_TIMEOUT):
            return LostAnswerError(text)
        return RefusalError(f"{text} {_ADVICE.get(status, '')}".strip(), status)


def _origin(url: httpx.URL) -> tuple[str, str, int | None]:
    return url.scheme, url.host, url.port


def _read(response: httpx.Response) -> httpx.Response:
    body = bytearray()
    for chunk in response.iter_bytes():
        body += chunk
        if len(body) > _MOST_BYTES:
            raise SourceError("An answer is far larger than any page of this system.")
    headers = {name: value for name, value in response.headers.items() if name != "content-encoding"}
    return httpx.Response(response.status_code, headers=headers, content=bytes(body))


def numbered_pages(
    page: Callable[[int], tuple[Iterable[Record], int]], id_of: Callable[[Record], Hashable]
) -> list[Record]:
    """Every record, once. `page` gives the records under a number, and the system's count of them all.

    A page with nothing new is asked for again. A list that changes meanwhile is read anew.
    """
    for _ in range(_PAGE_TRIES):
        found: dict[Hashable, Record] = {}
        number, misses, counts = 1, 0, set[int]()
        while misses < _PAGE_TRIES:
            before, (records, count) = len(found), page(number)
            found |= {id_of(record): record for record in records}
            counts.add(count)
            if len(found) >= count:
                break
            number, misses = (number + 1, 0) if len(found) > before else (number, misses + 1)
        # With one gone from an early page, another slips past the boundary unseen, and the count agrees.
        if len(found) == count == max(counts):
            return list(found.values())
    raise PassingSourceError(f"It counts {count:,} records, but its pages hold {len(found):,}.")


def cursor_pages(
    page: Callable[[str | None], tuple[Sequence[Record], str | None]], id_of: Callable[[Record], Hashable]
) -> list[Record]:
    """Every record, once. `page` gives the records after a cursor, and the next cursor.

    Nothing but an empty page shows the end, so that is believed only the second time.
    """
    found: dict[Hashable, Record] = {}
    cursor, misses = None, 0
    while misses < _PAGE_TRIES:
        before, (records, following) = len(found), page(cursor)
        found |= {id_of(record): record for record in records}
        if not following and (records or misses):
            return list(found.values())
        if len(found) > before:
            cursor, misses = following, 0
        elif misses and not records:
            return list(found.values())
        else:
            misses += 1
    raise PassingSourceError("It gives the same page again and again.")
