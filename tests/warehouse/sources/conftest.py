import os
import socket

import pytest

from tests.warehouse.sources.builders import TODAY
from tests.warehouse.sources.stand_ins import SECRETS, Clock


@pytest.fixture(autouse=True)
def only_loopback(monkeypatch):
    """No cloud's settings, no proxy, and no name looked up but this machine's."""
    for name in [name for name in os.environ if name.startswith("AWS_") or name.lower().endswith("_proxy")]:
        monkeypatch.delenv(name)
    for name, secret in SECRETS.items():
        monkeypatch.setenv(name, secret)
    look_up = socket.getaddrinfo

    def guarded(host, *arguments, **options):
        if host != "127.0.0.1":
            pytest.fail(f"{host} was about to be asked")
        return look_up(host, *arguments, **options)

    monkeypatch.setattr(socket, "getaddrinfo", guarded)


@pytest.fixture
def clock():
    return Clock(TODAY)
