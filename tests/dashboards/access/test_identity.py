"""How long a proxy's word holds for a page that stays open."""

from starlette.requests import HTTPConnection

from dashboards.access import identity


def test_an_open_socket_lasts_only_while_the_proxy_goes_on_naming_its_user(tmp_path, monkeypatch):
    (tmp_path / "innshift.toml").write_text(
        '[dashboard.proxy]\naddresses = ["127.0.0.1"]\nwho_header = "Who"'
    )
    keeper, now = identity.Doorkeeper(tmp_path, 8501), 0
    monkeypatch.setattr(identity.time, "monotonic", lambda: now)

    def request(kind, who):
        return HTTPConnection({"type": kind, "client": ("127.0.0.1", 1), "headers": [(b"who", who)]})

    socket = request("websocket", b"ana")
    assert keeper.visitor(socket).name == "ana"
    now = 25
    keeper.visitor(request("http", b"ana"))
    now = 50
    keeper.visitor(request("http", b"bo"))
    assert keeper.visitor(socket).name == "ana"
    now = 56
    assert keeper.visitor(socket) is None
