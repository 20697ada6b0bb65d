"""Start the dashboard in this process, with nothing that reaches beyond the machine."""

import importlib
import ipaddress
import os
import socket
import threading
import time
from collections.abc import Callable
from pathlib import Path

from streamlit import net_util
from streamlit.runtime import Runtime, RuntimeState
from streamlit.web import bootstrap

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
    """Runs until interrupted. `announce` gets the address, and whether only this machine can reach it."""
    is_local = _try_address(host, port)
    options: dict[str, object] = {**_OPTIONS, "server.address": host, "server.port": port}
    if is_local:
        # Otherwise a web page could rebind its own name to this address and read people's pay.
        options["server.allowedHosts"] = ["localhost", "127.0.0.1", host]
    # Streamlit has no setting for these two, and asks outside hosts when it meets an unknown origin.
    for lookup in ("get_external_ip", "get_internal_ip"):
        setattr(net_util, lookup, lambda: None)
    bootstrap.load_config_options(options)
    importlib.import_module("dashboards.web.navigation")  # so that the first visitor does not wait for it
    address = f"http://[{host}]:{port}" if ":" in host else f"http://{host}:{port}"

    def announce_when_up() -> None:
        while not Runtime.exists() or Runtime.instance().state is RuntimeState.INITIAL:
            time.sleep(0.05)
        announce(address, is_local)

    threading.Thread(target=announce_when_up, daemon=True).start()
    bootstrap.run(str(Path(__file__).with_name("app.py")), False, [str(folder.resolve())], options)


def _try_address(host: str, port: int) -> bool:
    """Whether the address is loopback. Raises if nothing can listen on it."""
    try:
        family = socket.AF_INET6 if ":" in host else socket.AF_INET
        with socket.create_server((host, port), family=family) as trial:
            return ipaddress.ip_address(trial.getsockname()[0]).is_loopback
    except OSError as error:
        cause = os.strerror(error.errno) if error.errno and error.errno > 0 else "No such address"
        raise InnshiftError(
            f"Cannot listen on {host}, port {port}: {cause}. Try another --port or --host."
        ) from None
