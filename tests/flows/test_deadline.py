"""The deadline, on a clock that the tests move."""

import heapq
import time
from types import SimpleNamespace

import pytest
from typer.testing import CliRunner

from flows.cli import app
from flows.nightly import night
from flows.nightly.deadline import Deadline
from tests.flows.portfolios import OLD_COST, old_costs, query, run, write_hotel, write_portfolio
from tests.flows.worker_jobs import hang
from warehouse.store import Draft

HOUR = ("--deadline", 60)
UNREACHED = "SELECT hotel_id FROM hotels WHERE last_error LIKE 'The deadline came%' ORDER BY 1"


@pytest.fixture
def clock(monkeypatch):
    """It stands at the moment of the test's start, plus `passed`."""
    start = time.monotonic()
    clock = SimpleNamespace(start=start, passed=0.0, monotonic=lambda: start + clock.passed)
    for module in ("flows.nightly.deadline", "flows.commands.run"):
        monkeypatch.setattr(f"{module}.time", clock)
    return clock


def shared_out(clock, seconds, needs, lanes, least=0):
    """Each hotel takes what it needs, or its allowance if less. Gives the times taken and the night's end."""
    deadline = Deadline(clock.start, seconds)
    deadline.expect(range(len(needs)))
    running, taken = [], []
    for hotel, need in enumerate(needs):
        if len(running) == lanes:
            clock.passed, done = heapq.heappop(running)
            deadline.record(taken[done])
        taken.append(max(min(need, deadline.allowance(hotel, lanes)), least))
        heapq.heappush(running, (clock.passed + taken[-1], hotel))
    return taken, max(running)[0]


@pytest.mark.parametrize("lanes", [1, 2, 7])
def test_hotels_that_all_want_more_share_the_night_evenly(clock, lanes):
    taken, end = shared_out(clock, 1000, [1e6] * 70, lanes)
    # The last 5% are slack.
    assert end == pytest.approx(950)
    assert taken == pytest.approx([950 * lanes / 70] * 70)


def test_a_hard_hotel_gets_the_time_that_easy_ones_leave(clock):
    # An equal share is 950 × 2 / 100 = 19 s.
    needs = [5] * 10 + [180] + [5] * 89
    assert shared_out(clock, 1000, needs, 2)[0] == needs


def test_one_endless_hotel_starves_no_other(clock):
    taken, end = shared_out(clock, 1000, [5] * 10 + [1e6] + [5] * 89, 1)
    assert taken[11:] == [5] * 89
    assert end <= 950.001


def test_hotels_are_hurried_so_that_all_are_reached(clock):
    """In full they would take 500 × 8 s, and at their briefest 500 × 3 s of the 1,800."""
    assert shared_out(clock, 1800, [8] * 1000, 2, least=3)[1] <= 1800


def test_a_hotel_whose_turn_it_is_gets_at_most_a_tenth_of_the_time_left(clock):
    deadline = Deadline(clock.start, 2000)
    deadline.expect(range(1000))
    assert deadline.allowance(0, 2, wanted=100) == 100
    clock.passed = 1600  # and the last 100 s are slack
    assert deadline.allowance(1, 2, wanted=100) == pytest.approx(30)


def test_the_smallest_hotels_go_last_and_the_others_keep_their_order(tmp_path, taking):
    write_portfolio(tmp_path, "ABCDE", "workers = 1")
    settings = (tmp_path / "innshift.toml").read_text()
    for hotel, rooms in zip("ABCDE", (10, 40, 20, 50, 30), strict=True):
        settings = settings.replace(f'."{hotel}"]', f'."{hotel}"]\nrooms = {rooms}')
    (tmp_path / "innshift.toml").write_text(settings)
    begun = taking(5)
    run(tmp_path, "--as-of", "2027-01-04")  # which is no hotel's turn
    assert begun == list("BDECA")


@pytest.fixture
def taking(clock, monkeypatch):
    """`taking(n)` lets n hotels be planned. The hour then passes while the next one's worker hangs."""
    real, begun = night.call_in_worker, []

    def call(function, unit, *arguments, **options):
        begun.append(unit.name)
        if len(begun) <= call.most:
            return real(function, unit, *arguments, **options)
        return real(hang, on_progress=lambda _: setattr(clock, "passed", clock.passed + 3600))

    def allow(most):
        call.most = most
        begun.clear()
        return begun

    monkeypatch.setattr(night, "call_in_worker", call)
    return allow


def test_unreached_hotels_keep_their_plan_are_named_and_go_first(tmp_path, taking, webhook):
    taking(4)
    assert run(write_portfolio(tmp_path, "ABCD", f"workers = 1\n{webhook.setting}")).exit_code == 0
    for hotel in "ABCD":
        write_hotel(tmp_path, hotel, rate=30)

    taking(1)
    result = run(tmp_path, *HOUR)
    assert result.exit_code == 1
    assert "Not reached by the deadline: B, C, D." in " ".join(result.stdout.split())
    assert old_costs(tmp_path) == {"A": 2400, "B": OLD_COST, "C": OLD_COST, "D": OLD_COST}
    assert query(tmp_path, UNREACHED) == [("B",), ("C",), ("D",)]
    assert [failure["hotel_id"] for failure in webhook.heard[0]["failures"]] == ["B", "C", "D"]

    begun = taking(1)
    run(tmp_path, *HOUR)
    assert begun == ["B", "C"]
    # C and D have waited two nights, and A one.
    begun = taking(4)
    assert run(tmp_path, *HOUR).exit_code == 0
    assert begun == ["C", "D", "A", "B"]


def test_a_hotel_that_takes_the_whole_night_does_not_go_first_for_ever(tmp_path, taking):
    write_portfolio(tmp_path, "AB", "workers = 1")
    firsts = []
    for _ in range(3):
        begun = taking(0)
        assert run(tmp_path, *HOUR).exit_code == 1
        firsts += begun
    assert firsts == ["A", "A", "B"]


def test_a_deadline_too_short_for_anything_says_so_and_loses_nothing(tmp_path):
    run(write_portfolio(tmp_path))
    result = run(tmp_path, "--deadline", "0.00001")
    assert result.exit_code == 1 and "allow more time" in " ".join(result.stdout.split())
    assert old_costs(tmp_path) == {"A": OLD_COST} and query(tmp_path, UNREACHED) == [("A",)]


def test_a_short_deadline_is_not_spent_on_starting_a_server(tmp_path, clock, monkeypatch, in_process):
    monkeypatch.delenv("PREFECT_API_URL", raising=False)
    result = CliRunner().invoke(app, ["run", str(write_portfolio(tmp_path)), "--deadline", "0.35"])
    assert "no time to start Prefect's server" in " ".join(result.stderr.split())
    assert result.exit_code == 0 and old_costs(tmp_path) == {"A": OLD_COST}


def test_a_hotel_with_no_time_for_its_solves_is_checked_and_solved_again(tmp_path, monkeypatch):
    with monkeypatch.context() as hurried:
        hurried.setattr(Deadline, "allowance", lambda *_: 0.0)
        assert run(write_portfolio(tmp_path)).exit_code == 0
    assert query(tmp_path, "SELECT count(*) FROM roster WHERE plan = 'optimized'") > [(0,)]
    assert query(tmp_path, "FROM violations WHERE plan <> 'current' AND is_hard") == []
    assert [run(tmp_path).exit_code for _ in "12"] == [0, 0]
    unchanged = query(tmp_path, "SELECT is_unchanged FROM history.runs ORDER BY run_id")
    assert unchanged == [(False,), (False,), (True,)]


def test_exports_and_posting_give_way_to_the_deadline(tmp_path, clock, monkeypatch):
    publish = Draft.publish
    monkeypatch.setattr(Draft, "publish", lambda draft: setattr(clock, "passed", 3600) or publish(draft))
    write_portfolio(tmp_path, "A", "refresh_exports = true")
    with (tmp_path / "innshift.toml").open("a") as settings:
        settings.write("replanning.post_automatically = true\n")
    result = run(tmp_path, *HOUR)
    assert result.exit_code == 0 and old_costs(tmp_path) == {"A": OLD_COST}
    assert " ".join(result.stderr.lower().split()).count("the deadline came") == 2
    assert not (tmp_path / "exports").exists() and query(tmp_path, "FROM postings") == []
