import json
import os
import threading
from http.server import BaseHTTPRequestHandler, HTTPServer
from types import SimpleNamespace

import pytest

from tests.flows.processes import Launched


@pytest.fixture(scope="session")
def prefect_environment(tmp_path_factory):
    """One Prefect home for the suite, as building its database takes ten seconds."""
    inherited = {name: value for name, value in os.environ.items() if not name.startswith("PREFECT_")}
    return {**inherited, "PREFECT_HOME": str(tmp_path_factory.mktemp("prefect")), "no_proxy": "127.0.0.1"}


@pytest.fixture(scope="session")
def crowded_folder(tmp_path_factory):
    """A working directory with packages of its own that are named as innshift's are."""
    folder = tmp_path_factory.mktemp("crowded")
    for package in ("flows", "schemas", "solvers", "warehouse"):
        (folder / package).mkdir()
        (folder / package / "__init__.py").write_text("raise SystemExit('the wrong package was imported')")
    return folder


@pytest.fixture
def launch(prefect_environment, crowded_folder):
    started = []

    def start(*command, variables=None, **options):
        options = {"cwd": crowded_folder, "env": {**prefect_environment, **(variables or {})}, **options}
        started.append(Launched(command, **options))
        return started[-1]

    yield start
    for launched in started:
        launched.end()


@pytest.fixture
def in_process(monkeypatch):
    """Hotels are planned in this process, where a test can reach into their steps."""
    monkeypatch.setattr("flows.nightly.night.call_in_worker", lambda call, *arguments, **_: call(*arguments))


@pytest.fixture
def webhook(monkeypatch):
    """A mock on loopback. It gives `answers` in turn, then 200; an answer of None hangs up."""
    monkeypatch.setattr("flows.nightly.alerts.time", SimpleNamespace(sleep=lambda seconds: None))
    monkeypatch.setenv("no_proxy", "127.0.0.1")

    class Handler(BaseHTTPRequestHandler):
        def handle(self):
            if self.rfile.peek(1)[:1] == b"\x05":  # it is asked as a SOCKS 5 proxy, and connects to itself
                self.rfile.read(self.rfile.read(2)[1])
                self.wfile.write(b"\x05\x00")
                server.proxied.append(self.rfile.read(10))
                self.wfile.write(b"\x05\x00\x00\x01" + bytes(6))
            super().handle()

        def do_POST(self):
            server.heard.append(json.loads(self.rfile.read(int(self.headers["Content-Length"]))))
            if answer := server.answers.pop(0) if server.answers else 200:
                self.send_response_only(answer)
                self.end_headers()

    with HTTPServer(("127.0.0.1", 0), Handler) as server:
        server.heard, server.answers, server.proxied = [], [], []
        server.setting = f'webhook_url = "http://127.0.0.1:{server.server_port}/s3cret"'
        threading.Thread(target=server.serve_forever, args=(0.01,), daemon=True).start()
        yield server
        server.shutdown()
