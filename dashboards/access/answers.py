"""What the gate itself answers: a short page, or a cookie and the way on."""

from starlette.requests import HTTPConnection
from starlette.responses import HTMLResponse, RedirectResponse, Response

from dashboards import blocks
from dashboards.access.identity import Doorkeeper

NOT_STORED = {"Cache-Control": "no-store"}
_HEAD = (
    '<!doctype html><html lang="en"><meta charset="utf-8"><title>innshift</title>'
    '<meta name="viewport" content="width=device-width, initial-scale=1">'
    '<body style="font: 17px/1.5 sans-serif; max-width: 34rem; margin: 4rem auto; padding: 0 1rem">'
)


def plain_page(status: int, title: str, *lines: str) -> Response:
    body = blocks.tag("main", blocks.tag("h1", title), *(blocks.tag("p", line) for line in lines))
    return HTMLResponse(_HEAD + str(body), status, NOT_STORED)


def is_https(keeper: Doorkeeper, request: HTTPConnection) -> bool:
    """Whether the browser came by the public address, and that is protected."""
    is_own_machine = request.url.hostname in ("127.0.0.1", "localhost", "::1")
    is_forwarded = request.headers.get("x-forwarded-proto") == "https"
    return is_forwarded or (not is_own_machine and (keeper.dashboard.url or "").startswith("https:"))


def signed_in(keeper: Doorkeeper, request: HTTPConnection, token: str, seconds: float, then: str) -> Response:
    """`then` is a path of this site, whatever it begins with."""
    response = RedirectResponse("/" + then.lstrip("/\\"), 303, NOT_STORED)
    is_secure = is_https(keeper, request)
    response.set_cookie(keeper.cookie, token, int(seconds), secure=is_secure, httponly=True, samesite="lax")
    return response
