"""Which Prefect server a command uses: the one at PREFECT_API_URL, or else one of its own."""

import logging
import os
import re
import secrets
import subprocess
import threading
import time
from collections.abc import Iterator
from contextlib import closing, contextmanager, nullcontext, suppress
from pathlib import Path
from urllib.parse import urlsplit

from filelock import FileLock

from flows.process.caches import cache_folder, is_usable
from flows.process.children import end_child, start_child
from flows.process.proxies import without_proxies
from schemas.errors import InnshiftError

API_VARIABLE = "PREFECT_API_URL"
_SERVERS_PASSWORD, _CLIENTS_PASSWORD = "PREFECT_SERVER_API_AUTH_STRING", "PREFECT_API_AUTH_STRING"
_START_SECONDS = 300.0  # a first start builds the database
LOOPBACK = ("127.0.0.1", "localhost", "::1")
_STOP_SECONDS = 2.0

_ALWAYS = {
    "DO_NOT_TRACK": "1",
    "PREFECT_SERVER_ANALYTICS_ENABLED": "false",
    "PREFECT_CLOUD_ENABLE_ORCHESTRATION_TELEMETRY": "false",
    "PREFECT_TELEMETRY_ENABLE_RESOURCE_METRICS": "false",
    "PREFECT_SERVER_EPHEMERAL_ENABLED": "false",  # Prefect's own temporary server outlives a killed run
}
_UNLESS_SET = {
    # Logs go to the server. The terminal gets innshift's own messages, without tracebacks.
    "PREFECT_LOGGING_HANDLERS_CONSOLE_LEVEL": "CRITICAL",
    "PREFECT_LOGGING_INTERNAL_LEVEL": "CRITICAL",
    "PREFECT_CLIENT_MAX_RETRIES": "3",  # with the usual 5, each call to a server that has gone takes a minute
    "PREFECT_LOGGING_TO_API_WHEN_MISSING_FLOW": "ignore",
}
_FOR_THE_SERVER = {
    "PREFECT_SERVER_REGISTER_BLOCKS_ON_START": "false",
    "PREFECT_SERVER_SERVICES_TASK_RUN_RECORDER_FLUSH_INTERVAL": "1",
    "PREFECT_SERVER_UI_SHOW_PROMOTIONAL_CONTENT": "false",
    "PREFECT_UI_STATIC_DIRECTORY": "ui",  # Prefect would unpack it into the install, which may be read-only
}
# The user's other settings are for a server of their own, and may name its database or its queues.
_INHERITED = re.compile(r"(?i)(?!PREFECT_)|PREFECT_(LOGGING_|UI_API_URL|SERVER_(CORS_|CSRF_|API_AUTH_))")


class ServerError(InnshiftError):
    """The Prefect server cannot be started or reached."""


def _kept_password(path: Path) -> str:
    """Made once, for this user alone. With none, any user of the machine could have the server run code."""
    try:
        path.parent.mkdir(0o700, parents=True, exist_ok=True)
        with FileLock(path.with_suffix(".lock")):
            path.touch(0o600)
            if not path.read_text().strip():
                path.write_text(f"innshift:{secrets.token_urlsafe(24)}\n")
            return path.read_text().strip()
    except OSError as error:
        raise ServerError(f"Prefect's server did not start: {error}") from None


class OwnServer:
    """A server in a child process. Its address is known at once; it answers some seconds later."""

    def __init__(self, port: int, is_temporary: bool) -> None:
        home = Path(os.environ["PREFECT_HOME"], "innshift")
        inherited = {name: value for name, value in os.environ.items() if _INHERITED.match(name)}
        self.password_file = None if os.environ.get(_SERVERS_PASSWORD) else home / "password"
        self.password = (
            _kept_password(self.password_file) if self.password_file else os.environ[_SERVERS_PASSWORD]
        )
        own = {"PREFECT_HOME": str(home), _SERVERS_PASSWORD: self.password, _CLIENTS_PASSWORD: self.password}
        variables = {**inherited, **_ALWAYS, **_FOR_THE_SERVER, **own}
        kind = "temporary" if is_temporary else "full"
        self._child = start_child(
            "flows.orchestration.server_process", str(port), kind, environment=variables
        )
        try:
            if not (answer := self._next_line()).isdigit():
                raise ServerError(f"Prefect's server did not start: {answer}")
        except BaseException:  # Ctrl-C too: nobody else holds the child yet
            end_child(self._child)
            raise
        self.address = f"http://127.0.0.1:{answer}"

    @property
    def is_running(self) -> bool:
        return self._child.poll() is None

    def wait_until_ready(self, seconds: float = _START_SECONDS) -> None:
        if (answer := self._next_line(min(seconds, _START_SECONDS))) != "ready":
            raise ServerError(f"Prefect's server did not start: {answer}")

    def close(self) -> None:
        try:
            self._child.terminate()
            with suppress(subprocess.TimeoutExpired):
                self._child.wait(_STOP_SECONDS)
        finally:
            end_child(self._child)

    def _next_line(self, seconds: float = _START_SECONDS) -> str:
        assert self._child.stdout
        give_up = threading.Timer(seconds, self._child.kill)
        give_up.daemon = True
        give_up.start()
        try:
            began, line = time.monotonic(), self._child.stdout.readline().decode(errors="replace").strip()
            is_late = time.monotonic() - began >= 0.9 * seconds
            return line or (f"it was not ready in {seconds:.0f} s." if is_late else "its process ended.")
        finally:
            give_up.cancel()


def silence_prefect() -> None:
    """No telemetry, and no logs on the terminal. Call it before Prefect is imported."""
    os.environ.update({**_UNLESS_SET, **os.environ, **_ALWAYS})
    logging.raiseExceptions = False  # or Prefect complains of each log that a lost server does not take


def without_password(url: str) -> str:
    return re.sub(r"//[^/]*@", "//", url)


@contextmanager
def prefect_api(*, port: int = 0, is_temporary: bool = True) -> Iterator[OwnServer | None]:
    """Set Prefect's environment, and start a server unless PREFECT_API_URL names one."""
    silence_prefect()
    home = Path(os.path.expanduser(os.environ.get("PREFECT_HOME") or "~/.prefect")).absolute()  # noqa: PTH111
    is_usual = is_usable(home / "innshift") or bool(os.environ.get(API_VARIABLE) and os.access(home, os.X_OK))
    os.environ["PREFECT_HOME"] = str(home if is_usual else cache_folder() / "prefect")
    if named := os.environ.get(API_VARIABLE):
        with without_proxies() if urlsplit(named).hostname in LOOPBACK else nullcontext():
            yield None
        return
    with without_proxies(), closing(OwnServer(port, is_temporary)) as server:
        os.environ[API_VARIABLE] = f"{server.address}/api"
        os.environ[_CLIENTS_PASSWORD] = server.password
        try:
            yield server
        finally:
            del os.environ[API_VARIABLE], os.environ[_CLIENTS_PASSWORD]
