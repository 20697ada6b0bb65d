"""The addresses that are not pages. The gate stands before each, and sets `request.state.visitor`."""

from starlette.requests import Request
from starlette.responses import RedirectResponse, Response
from starlette.routing import Route

from dashboards.web.downloads import DOWNLOAD_PATH, send_download


def _first_page(request: Request) -> Response:
    """Streamlit knows its first page only by the bare address."""
    return RedirectResponse(f"/?{request.url.query}".removesuffix("?"))


ROUTES = [
    Route(DOWNLOAD_PATH, send_download),
    Route("/portfolio", _first_page),
]
