import os

import pytest

from flows.nightly.alerts import alert_if_nothing_is_done
from flows.process.proxies import proxy_for, without_proxies
from tests.flows.portfolios import OLD_COST, old_costs, run, spoil, write_portfolio


def test_it_hears_of_failures_only(tmp_path, webhook):
    run(write_portfolio(tmp_path, ["A", "B"], webhook.setting))
    assert webhook.heard == []
    spoil(tmp_path, "B")
    webhook.answers.append(503)
    assert run(tmp_path).exit_code == 1
    refused, summary = webhook.heard
    assert refused == summary
    assert (summary["exit_code"], summary["hotels_planned"]) == (1, 1)
    [failure] = summary["failures"]
    assert (failure["hotel_id"], failure["as_of"]) == ("B", "2027-01-03")
    assert "E999" in failure["error"]


def test_it_hears_when_nothing_is_done(tmp_path, webhook):
    write_portfolio(tmp_path, ["A"], webhook.setting)
    (tmp_path / "warehouse.duckdb").write_text("not a warehouse")
    assert run(tmp_path).exit_code == 2
    assert [summary["exit_code"] for summary in webhook.heard] == [2]


@pytest.mark.parametrize(("scheme", "is_told"), [("socks5", True), ("socks", True), ("socks4", False)])
def test_a_socks_proxy_is_used_and_never_changes_the_exit_code(
    tmp_path, webhook, monkeypatch, capsys, scheme, is_told
):
    address = f"127.0.0.1:{webhook.server_port}"
    monkeypatch.setenv("all_proxy", f"{scheme}://{address}")
    for name in ("no_proxy", "http_proxy"):
        monkeypatch.setenv(name, "")
    with (
        pytest.raises(OSError, match="It failed"),
        alert_if_nothing_is_done(f"http://{address}/s3cret", tmp_path),
    ):
        raise OSError("It failed.")
    assert len(webhook.heard) == len(webhook.proxied) == is_told
    assert ("webhook was not told" in capsys.readouterr().err) != is_told


def test_keeping_the_proxy_from_prefect_does_not_keep_it_from_the_webhook(monkeypatch):
    monkeypatch.setenv("https_proxy", "127.0.0.1:3128")
    monkeypatch.setenv("no_proxy", "inside.example")
    with without_proxies():
        assert proxy_for("https://outside.example/hook") == "http://127.0.0.1:3128"
        assert proxy_for("https://chat.inside.example/hook") is None
    assert os.environ["no_proxy"] == "inside.example"


def test_if_it_is_down_the_run_still_publishes(tmp_path, webhook):
    spoil(write_portfolio(tmp_path, ["A", "B"], webhook.setting), "B")
    webhook.answers.extend([None] * 3)
    result = run(tmp_path)
    assert result.exit_code == 1
    assert "webhook was not told" in result.stderr
    assert "s3cret" not in result.output
    assert old_costs(tmp_path) == {"A": OLD_COST}
