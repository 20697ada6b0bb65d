"""A Prefect server on loopback that lives as long as its parent.

It takes a port (0 for any) and `temporary` or `full`. It writes the port that it got, then `ready`.
"""

import asyncio
import os
import socket
import sqlite3
import sys
import threading
from contextlib import closing, suppress
from pathlib import Path
from typing import BinaryIO

from filelock import FileLock

from flows.children import tie_to_parent

_SQLITE = "sqlite+aiosqlite:///"


def _exit_on_close(pipe: BinaryIO) -> None:
    pipe.read()
    os._exit(0)


def _tell(to_parent: BinaryIO, line: str) -> None:
    try:
        to_parent.write(f"{line}\n".encode())
        to_parent.flush()
    except BrokenPipeError:  # the parent is stopping, and a traceback would land on its terminal
        os._exit(0)


async def _prepare_database() -> None:
    """Build a new database under another name: Prefect cannot resume a first migration that was cut short."""
    from prefect.server.database import provide_database_interface
    from prefect.server.database.configurations import AioSqliteConfiguration
    from prefect.server.database.dependencies import temporary_database_config
    from prefect.settings import get_current_settings

    home = Path(get_current_settings().home)
    home.mkdir(parents=True, exist_ok=True)
    database, draft = home / "prefect.db", home / "innshift-draft.db"
    with FileLock(home / "innshift.lock"):
        url = provide_database_interface().database_config.connection_url
        if url == f"{_SQLITE}{database}" and not database.exists():
            for leftover in home.glob(f"{draft.name}*"):
                leftover.unlink()
            with temporary_database_config(AioSqliteConfiguration(f"{_SQLITE}{draft}")):
                await provide_database_interface().create_db()
            with closing(sqlite3.connect(draft)) as connection:
                connection.execute("VACUUM INTO ?", [f"{draft}.whole"])
            Path(f"{draft}.whole").replace(database)
            for leftover in home.glob(f"{draft.name}*"):
                with suppress(OSError):
                    leftover.unlink()
        await provide_database_interface().create_db()


async def _serve(listener: socket.socket, is_temporary: bool, to_parent: BinaryIO) -> None:
    import uvicorn
    from prefect.server.api.server import create_app

    app = create_app(ephemeral=is_temporary, final=True)
    await _prepare_database()
    server = uvicorn.Server(uvicorn.Config(app, log_level="critical", lifespan="on"))
    serving = asyncio.create_task(server.serve([listener]))
    while not (server.started or serving.done()):
        await asyncio.sleep(0.05)
    if server.started:
        _tell(to_parent, "ready")
    await serving


def main() -> None:
    from_parent, to_parent = tie_to_parent()
    threading.Thread(target=_exit_on_close, args=(from_parent,), daemon=True).start()
    try:
        listener = socket.create_server(("127.0.0.1", int(sys.argv[1])))
        port = listener.getsockname()[1]
        _tell(to_parent, str(port))
        os.environ["PREFECT_SERVER_API_PORT"] = str(port)
        os.environ["PREFECT_API_URL"] = f"http://127.0.0.1:{port}/api"
        asyncio.run(_serve(listener, sys.argv[2] == "temporary", to_parent))
    except Exception as error:
        _tell(to_parent, str(error) or type(error).__name__)
    os._exit(1)


if __name__ == "__main__":
    main()
