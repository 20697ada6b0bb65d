"""Downloads that answer only the person who was offered them. Streamlit's own answer anyone."""

import mimetypes
import threading
from collections import OrderedDict
from collections.abc import Callable
from dataclasses import dataclass
from urllib.parse import quote

from starlette.requests import Request
from starlette.responses import Response

from dashboards.access.answers import plain_page
from dashboards.access.identity import Visitor
from schemas.errors import InnshiftError

DOWNLOAD_PATH = "/download/{key}"
_MOST_KEPT = 500


@dataclass(frozen=True)
class Download:
    visitor: Visitor
    file_name: str
    make: Callable[[], bytes]


_offered: OrderedDict[str, Download] = OrderedDict()
_lock = threading.Lock()


def address_for(key: str, download: Download) -> str:
    """Keeps the download under this key, in the place of any earlier one."""
    with _lock:
        _offered[key] = download
        _offered.move_to_end(key)
        if len(_offered) > _MOST_KEPT:
            _offered.popitem(last=False)
    return DOWNLOAD_PATH.format(key=key)


def send_download(request: Request) -> Response:
    found = _offered.get(request.path_params["key"])
    # A visitor is a name and its rights, so what was offered under wider rights is gone with them.
    if found is None or found.visitor != request.state.visitor:
        return plain_page(404, "There is no such download", "Load the page again, and ask for it there.")
    try:
        content = found.make()
    except InnshiftError as error:
        return plain_page(503, "The download cannot be made", str(error))
    disposition = f"attachment; filename*=utf-8''{quote(found.file_name, safe='')}"
    kind = mimetypes.guess_type(found.file_name)[0] or "application/octet-stream"
    return Response(content, headers={"Content-Disposition": disposition}, media_type=kind)
