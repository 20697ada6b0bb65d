"""A Prefect server on loopback that lives as long as its parent, and keeps its files in PREFECT_HOME.

It takes a port (0 for any) and `temporary` or `full`. It writes the port that it got, then `ready`.
"""

import asyncio
import os
import socket
import sys
from pathlib import Path
from typing import Any, BinaryIO
from urllib.parse import urlsplit

from filelock import FileLock

from flows.process.children import tie_to_parent
from flows.process.memory import collect_garbage_seldom

_ORIGINS = "PREFECT_SERVER_CORS_ALLOWED_ORIGINS"


def _tell(to_parent: BinaryIO, line: str) -> None:
    try:
        to_parent.write(f"{line}\n".encode())
        to_parent.flush()
    except BrokenPipeError:  # the parent is stopping, and a traceback would land on its terminal
        os._exit(0)


def _only_for(origins: list[str], app: Any) -> Any:
    """Refuses requests from other hosts and origins.

    CORS alone would let any page send a form, open a websocket, or point its own name at loopback.
    """
    from starlette.middleware.trustedhost import TrustedHostMiddleware
    from starlette.responses import PlainTextResponse

    async def guarded(scope: Any, receive: Any, send: Any) -> None:
        origin = dict(scope.get("headers", ())).get(b"origin")
        is_allowed = origin is None or origin.decode("latin-1") in origins or "*" in origins
        await (app if is_allowed else PlainTextResponse("Foreign origin", 403))(scope, receive, send)

    return TrustedHostMiddleware(guarded, [urlsplit(origin).hostname or origin for origin in origins])


async def _serve(listener: socket.socket, is_temporary: bool, to_parent: BinaryIO) -> None:
    import uvicorn
    from prefect.server.api.server import create_app

    app = _only_for(os.environ[_ORIGINS].split(","), create_app(ephemeral=is_temporary, final=True))
    server = uvicorn.Server(uvicorn.Config(app, log_level="critical", lifespan="on"))
    with FileLock("start.lock"):  # starting migrates the database
        if not (built := Path("built")).exists():  # Prefect cannot resume a first migration
            for part in Path().glob("prefect.db*"):
                part.unlink()
        serving = asyncio.create_task(server.serve([listener]))
        while not (server.started or serving.done()):
            await asyncio.sleep(0.05)
        if server.started:
            built.touch()
            _tell(to_parent, "ready")
    await serving


def main() -> None:
    _, to_parent = tie_to_parent()
    collect_garbage_seldom()
    try:
        listener = socket.create_server(("127.0.0.1", int(sys.argv[1])))
        port = listener.getsockname()[1]
        _tell(to_parent, str(port))
        Path(os.environ["PREFECT_HOME"]).mkdir(0o700, parents=True, exist_ok=True)
        os.chdir(os.environ["PREFECT_HOME"])  # Prefect reads settings from the working directory too
        os.environ["PREFECT_SERVER_API_PORT"] = str(port)
        os.environ["PREFECT_API_URL"] = f"http://127.0.0.1:{port}/api"
        named = os.environ.get(_ORIGINS, "").replace(",", " ").split()
        os.environ[_ORIGINS] = ",".join([f"http://127.0.0.1:{port}", f"http://localhost:{port}", *named])
        asyncio.run(_serve(listener, sys.argv[2] == "temporary", to_parent))
    except Exception as error:
        _tell(to_parent, str(error) or type(error).__name__)
    os._exit(1)


if __name__ == "__main__":
    main()
