"""The one gate before every route, download and WebSocket of the dashboard."""

import ipaddress
import logging
import socket
from collections.abc import Callable
from functools import partial
from urllib.parse import quote, urlencode, urlsplit

from starlette.datastructures import MutableHeaders
from starlette.middleware.sessions import SessionMiddleware
from starlette.requests import HTTPConnection, Request
from starlette.responses import RedirectResponse, Response
from starlette.routing import Match, Route, Router
from starlette.types import ASGIApp, Message, Receive, Scope, Send

from dashboards import blocks
from dashboards.access.answers import NOT_STORED, is_https, plain_page, signed_in
from dashboards.access.feeds import FEED_PATH, calendar_feed
from dashboards.access.identity import Doorkeeper, Visitor
from dashboards.access.links import new_secret
from dashboards.access.oidc import CALLBACK, SIGN_IN, sign_in
from schemas.errors import InnshiftError

SIGN_OUT = "/sign-out"
TICKET_HEADER = "x-innshift-ticket"
# For each open WebSocket, by the ticket that the gate put in its headers: who is on it at this moment.
OPEN_SOCKETS: dict[str, Callable[[], Visitor | None]] = {}

_LOG = logging.getLogger(__name__)
_LINK_SECONDS = 90 * 86_400
_POLICY_VIOLATION = 1008
_HEADERS = {
    "Content-Security-Policy": "frame-ancestors 'self'",
    "Referrer-Policy": "same-origin",
    "X-Content-Type-Options": "nosniff",
}


async def _sign_out(request: Request) -> Response:
    keeper: Doorkeeper = request.state.keeper
    keeper.end_session(request)
    response = plain_page(200, "You are signed out", blocks.link("Sign in again", "/"))
    response.delete_cookie(keeper.cookie)
    return response


# All that a stranger can reach. A feed's address is its own secret.
_PUBLIC = (
    Route(SIGN_IN, sign_in),
    Route(CALLBACK, sign_in),
    Route(SIGN_OUT, _sign_out, methods=["POST"]),
    Route(FEED_PATH, calendar_feed),
)


class Gate:
    """Lets a request reach `app` only from someone with rights, whom it names in `request.state.visitor`."""

    def __init__(self, app: ASGIApp, keeper: Doorkeeper, host: str) -> None:
        self._app, self._keeper = app, keeper
        self._own_names = {"localhost", host.lower(), socket.gethostname().lower()}
        self._key = new_secret()

    async def __call__(self, scope: Scope, receive: Receive, send: Send) -> None:
        if scope["type"] == "lifespan":
            await self._app(scope, receive, send)
            return
        scope["state"] = {"keeper": self._keeper, "folder": self._keeper.folder}
        request = HTTPConnection(scope)
        try:
            answer = self._answer(request)
        except InnshiftError as error:
            _LOG.warning("%s", error)
            answer = plain_page(503, "Who may enter cannot be read", "The cause is in the dashboard's log.")
        if scope["type"] == "http":
            await (answer or self._app)(scope, receive, partial(_send_with_headers, send))
        elif answer:
            await send({"type": "websocket.close", "code": _POLICY_VIOLATION})
        else:
            await self._watch_socket(request, receive, send)

    def _answer(self, request: HTTPConnection) -> ASGIApp | None:
        """The gate's own answer, or None to let the request through."""
        keeper, scope = self._keeper, request.scope
        if not self._is_own_host(request):
            advice = "If people are to use this name, set it as dashboard.url in innshift.toml."
            return plain_page(400, "This is not the dashboard's address", advice)
        if scope.get("method") not in ("GET", "HEAD") and not self._is_from_own_page(request):
            return plain_page(403, "Another site sent this request")
        if any(route.matches(scope)[0] is Match.FULL for route in _PUBLIC):
            is_secure = is_https(keeper, request)
            return SessionMiddleware(
                Router(_PUBLIC), self._key, f"{keeper.cookie}-sign-in", 900, SIGN_IN, https_only=is_secure
            )
        others = urlencode([each for each in request.query_params.multi_items() if each[0] != "token"])
        here = quote(scope["path"]) + (f"?{others}" if others else "")
        if (token := request.query_params.get("token")) is not None:
            if keeper.holder_of(token):
                return signed_in(keeper, request, token, _LINK_SECONDS, here)
            return plain_page(401, "This link no longer works", "Ask for a new one.")
        if (visitor := keeper.visitor(request)) is None:
            if keeper.dashboard.oidc and "text/html" in request.headers.get("accept", ""):
                return RedirectResponse(f"{SIGN_IN}?{urlencode({'then': here})}", 303, NOT_STORED)
            advice = "Open the private link that you were given, or the one that innshift dashboard printed."
            return plain_page(401, "Sign in", advice)
        if not visitor.rights.grants:
            advice = f"You are signed in as {visitor.name}. Ask for an [[access]] entry in innshift.toml."
            return plain_page(403, "Nothing is shared with you yet", advice)
        if scope["path"].startswith("/media/"):  # where Streamlit gives one visitor's files to any other
            return plain_page(404, "There is no such file")
        scope["state"]["visitor"] = visitor
        return None

    def _is_own_host(self, request: HTTPConnection) -> bool:
        """Any site can point its own name at this machine. It cannot do that with a bare address."""
        name = ""
        try:
            name = urlsplit(f"//{request.headers.get('host', '')}").hostname or ""
            ipaddress.ip_address(name)
        except ValueError:
            return name in {*self._own_names, urlsplit(self._keeper.dashboard.url or "").hostname}
        return True

    def _is_from_own_page(self, request: HTTPConnection) -> bool:
        """A browser names the page's origin on all that can write, and another port is another origin."""
        host = request.headers["host"].lower()
        own = (f"http://{host}", f"https://{host}", self._keeper.dashboard.url or f"http://{host}")
        return request.headers.get("origin", "").lower() in own

    async def _watch_socket(self, request: HTTPConnection, receive: Receive, send: Send) -> None:
        """Closes the socket at its first message after its holder's rights have changed."""
        admitted = request.state.visitor

        def visitor() -> Visitor | None:
            try:
                return admitted if self._keeper.visitor(request) == admitted else None
            except InnshiftError:
                return None

        async def checked_receive() -> Message:
            message = await receive()
            if message["type"] == "websocket.receive" and visitor() is None:
                await send({"type": "websocket.close", "code": _POLICY_VIOLATION})
                return {"type": "websocket.disconnect", "code": _POLICY_VIOLATION}
            return message

        scope, ticket = dict(request.scope), new_secret()
        headers = MutableHeaders(scope=scope)
        headers[TICKET_HEADER] = ticket
        del headers["origin"]  # Streamlit would judge it again, with no knowledge of the public address
        OPEN_SOCKETS[ticket] = visitor
        try:
            await self._app(scope, checked_receive, send)
        finally:
            del OPEN_SOCKETS[ticket]


async def _send_with_headers(send: Send, message: Message) -> None:
    if message["type"] == "http.response.start":
        headers = MutableHeaders(scope=message)
        for name, value in (_HEADERS | NOT_STORED).items():
            headers.setdefault(name, value)
    await send(message)
