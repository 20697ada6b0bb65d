"""Start the dashboard in this process, behind the gate."""

import importlib
import ipaddress
import os
import socket
import sys
from collections.abc import AsyncIterator, Callable
from contextlib import asynccontextmanager
from pathlib import Path

import streamlit as st
import uvicorn
from streamlit import net_util
from streamlit.web import bootstrap

from dashboards.access.gate import Gate
from dashboards.access.identity import Doorkeeper
from dashboards.access.oidc import client_secret
from dashboards.web.routes import ROUTES
from schemas.errors import InnshiftError

_OPTIONS = {
    "browser.gatherUsageStats": False,
    "client.showErrorLinks": False,
    "client.toolbarMode": "minimal",
    "global.developmentMode": False,
    "logger.enableRich": False,
    "logger.hideWelcomeMessage": True,
    "logger.level": "warning",
    "runner.magicEnabled": False,
    "runner.postScriptGC": False,
    "server.fileWatcherType": "none",
    "server.headless": True,
    "theme.base": "light",
    "theme.primaryColor": "#0b62a0",
    "theme.textColor": "#1c2733",
    "theme.secondaryBackgroundColor": "#f0f3f6",
    "theme.paddingTop": "1rem",
    "theme.paddingBottom": "3rem",
}


def serve(folder: Path, host: str, port: int, announce: Callable[[str, bool], None]) -> None:
    """Runs until interrupted. `announce` gets the owner's link, and whether a network could read it."""
    keeper = Doorkeeper(folder.resolve(), port)
    if keeper.dashboard.oidc:
        client_secret(keeper.dashboard.oidc)
    listener = _listen(host, port)
    bound = ipaddress.ip_address(listener.getsockname()[0])
    name = "localhost" if bound.is_unspecified else f"[{host}]" if ":" in host else host
    link = f"http://{name}:{port}/?token={keeper.owners_token}"
    # Streamlit has no setting for these two, and asks outside hosts when it meets an unknown origin.
    for lookup in ("get_external_ip", "get_internal_ip"):
        setattr(net_util, lookup, lambda: None)
    bootstrap.load_config_options({**_OPTIONS, "server.address": host, "server.port": port})
    importlib.import_module("dashboards.web.navigation")  # so that the first visitor does not wait for it

    @asynccontextmanager
    async def started(_: st.App) -> AsyncIterator[None]:
        announce(link, not bound.is_loopback and not (keeper.dashboard.url or "").startswith("https:"))
        yield

    script = Path(__file__).with_name("app.py")
    sys.argv = [str(script), str(keeper.folder)]
    app = Gate(st.App(script, routes=ROUTES, lifespan=started), keeper, host)
    config = uvicorn.Config(
        app,
        log_level="warning",
        access_log=False,  # addresses hold secrets
        proxy_headers=False,  # or a header could pass a sender off as the trusted proxy
        ws_per_message_deflate=False,
        timeout_graceful_shutdown=5,
    )
    uvicorn.Server(config).run([listener])


def _listen(host: str, port: int) -> socket.socket:
    try:
        listener = socket.create_server(
            (host, port), family=socket.AF_INET6 if ":" in host else socket.AF_INET
        )
    except OSError as error:
        cause = os.strerror(error.errno) if error.errno and error.errno > 0 else "No such address"
        raise InnshiftError(
            f"Cannot listen on {host}, port {port}: {cause}. Try another --port or --host."
        ) from None
    listener.setsockopt(socket.IPPROTO_TCP, socket.TCP_NODELAY, True)  # its connections inherit this
    return listener
