import os
from datetime import UTC, date, datetime
from importlib.metadata import version
from types import SimpleNamespace

import polars as pl
import pytest
from typer.testing import CliRunner

from flows.cli import COMMANDS, app
from flows.nightly import fingerprint, night
from flows.nightly.request import last_finished_day
from flows.workers import PassingFaultError, WorkerBugError
from schemas.results.night import RESULT_TABLES, HotelResult
from tests.flows.portfolios import (
    NEW_COST,
    OLD_COST,
    old_costs,
    query,
    run,
    spoil,
    write_hotel,
    write_portfolio,
)


@pytest.fixture
def calls(monkeypatch):
    """The hotels that are sent to the workers, with the threads of each. A hotel's `faults` come first."""
    seen, real = SimpleNamespace(hotels=[], threads=[], faults={}), night.call_in_worker

    def spy(function, unit, facts, *arguments, **options):
        seen.hotels.append(unit.name)
        seen.threads.append(facts.threads)
        if faults := seen.faults.get(unit.name):
            raise faults.pop()
        return real(function, unit, facts, *arguments, **options)

    monkeypatch.setattr(night, "call_in_worker", spy)
    return seen


def test_version_and_help():
    assert CliRunner().invoke(app, ["--version"]).output == f"innshift {version('innshift')}\n"
    for name in COMMANDS:
        assert CliRunner().invoke(app, [name, "--help"]).exit_code == 0


def test_the_printed_savings_are_the_published_ones(tmp_path):
    result = run(write_portfolio(tmp_path, ["A", "[b]B"]))
    assert result.exit_code == 0
    assert query(tmp_path, "SELECT old_headcount, new_headcount, old_cost, new_cost FROM kpi_portfolio") == [
        (4, 2, 2 * OLD_COST, 2 * NEW_COST)
    ]
    like_for_like = "new_headcount_with_allowance, new_cost_with_allowance, saving_after_allowance"
    [(posts, cost, saving)] = query(tmp_path, f"SELECT {like_for_like} FROM kpi_portfolio")
    lines = result.stdout.splitlines()
    total = next(line for line in lines if line.startswith("All hotels"))
    assert total.split()[2:] == ["4", str(posts), "3,200", f"{cost:,.0f}", f"{saving:,.0f}", "0", "0"]
    assert any(line.startswith("[b]B") for line in lines)
    assert max(map(len, lines[:-1])) <= 80  # the last line holds a path


def test_a_bad_hotel_fails_alone_once_and_keeps_its_last_results(tmp_path, calls):
    run(write_portfolio(tmp_path, ["A", "B"]))
    for hotel in "AB":
        write_hotel(tmp_path, hotel, rate=30)
    spoil(tmp_path, "B")
    calls.hotels.clear()
    result = run(tmp_path)
    assert result.exit_code == 1
    assert all(word in result.stderr for word in ("B was not planned", "requests.csv", "row 2", "E999"))
    assert sorted(calls.hotels) == ["A", "B"]
    assert old_costs(tmp_path) == {"A": 2400, "B": OLD_COST}
    assert query(tmp_path, "SELECT hotel_id, value FROM data_issues WHERE severity = 'error'") == [
        ("B", "E999")
    ]


def test_only_a_change_is_solved_again(tmp_path, in_process, monkeypatch):
    def solved(*flags):
        assert run(tmp_path, *flags).exit_code == 0
        last = "run_id = (SELECT max(run_id) FROM runs)"
        return [
            row[0]
            for row in query(
                tmp_path, f"SELECT hotel_id FROM runs WHERE {last} AND NOT is_unchanged ORDER BY 1"
            )
        ]

    write_portfolio(tmp_path, ["A", "B"], "workers = 1")
    assert solved() == ["A", "B"]
    os.utime(tmp_path / "data" / "A" / "staff.csv")
    assert solved("--as-of", "2027-01-03", "--time-limit", "30") == []
    write_hotel(tmp_path, "B", rate=30)
    assert solved() == ["B"]
    assert old_costs(tmp_path) == {"A": OLD_COST, "B": 2400}
    with (tmp_path / "innshift.toml").open("a") as settings:
        settings.write("rules.min_rest_hours = 12\n")
    assert solved() == ["B"]
    assert solved("--hotel", "A", "--days", "6") == ["A"]
    monkeypatch.setattr(fingerprint, "version", lambda name: "99")
    assert solved("--hotel", "B") == ["B"]


def test_a_passing_fault_is_tried_again_and_a_lasting_one_costs_one_hotel(tmp_path, calls):
    calls.faults["A"] = [PassingFaultError("It died.")]
    calls.faults["B"] = [PassingFaultError("It died.")] * 9
    calls.faults["C"] = [WorkerBugError("KeyError: 7", "Traceback...")] * 9
    result = run(write_portfolio(tmp_path, ["A", "B", "C"], "retries = 1"))
    assert result.exit_code == 1
    assert sorted(calls.hotels) == ["A", "A", "B", "B", "C"]
    assert "Traceback" not in result.output
    assert query(tmp_path, "SELECT hotel_id, status, error[:11] FROM runs ORDER BY 1") == [
        ("A", "ok", None),
        ("B", "failed", "It died. It"),
        ("C", "failed", "KeyError: 7"),
    ]


def test_a_lone_hotel_gets_every_core(tmp_path, calls, monkeypatch):
    monkeypatch.setattr("flows.nightly.night.cores", lambda: 2)
    run(write_portfolio(tmp_path / "one"))
    run(write_portfolio(tmp_path / "two", ["A", "B"]))
    assert calls.threads == [2, 1, 1]


def test_a_hotel_that_cannot_be_stored_spoils_no_other_of_its_batch(tmp_path, monkeypatch):
    real = night.call_in_worker

    def spoilt(function, unit, *arguments, **options):
        [planned] = real(function, unit, *arguments, **options)
        if unit.name == "B":
            planned.entry.changes.add("solves", pl.DataFrame({"nonsense": [1]}))
        return [planned]

    monkeypatch.setattr(night, "call_in_worker", spoilt)
    result = run(write_portfolio(tmp_path, ["A", "B", "C"]))
    assert result.exit_code == 1 and "Failed: B." in result.stdout
    assert old_costs(tmp_path) == {"A": OLD_COST, "C": OLD_COST}
    assert query(tmp_path, "SELECT DISTINCT hotel_id FROM inputs.staff ORDER BY 1") == [("A",), ("C",)]


@pytest.mark.parametrize(
    ("statuses", "seconds_left", "is_starved"),
    [
        (["optimal", "time limit"], 59, True),  # two solves of 30 s would not have fitted
        (["optimal", "time limit"], 60, False),  # it met its own limit, as it would again
        (["optimal", "optimal"], 1, False),
    ],
)
def test_what_counts_as_starved(statuses, seconds_left, is_starved):
    result = HotelResult({"solves": RESULT_TABLES["solves"].frame({"status": each} for each in statuses)})
    assert fingerprint.was_starved(result, 30, seconds_left) == is_starved


def test_a_setting_refreshes_the_exports_and_their_fault_costs_no_night(tmp_path):
    table = tmp_path / "exports" / "tables" / "kpi_hotel.csv"
    run(write_portfolio(tmp_path))
    assert not table.parents[1].exists()
    write_portfolio(tmp_path, ["A"], "refresh_exports = true")
    table.parents[1].write_text("a file in the folder's place")
    result = run(tmp_path)
    assert result.exit_code == 0
    assert "exports/ is out of date" in result.stderr
    table.parents[1].unlink()
    assert run(tmp_path).exit_code == 0
    assert f",{OLD_COST}.00," in table.read_text()


def test_the_posted_roster_reaches_the_next_run(tmp_path):
    run(write_portfolio(tmp_path))
    [(on_duty,), *_] = query(
        tmp_path, "SELECT employee_id FROM roster WHERE plan = 'optimized' AND date = '2027-01-06'"
    )
    (tmp_path / "data" / "A" / "requests.csv").write_text(
        f"employee_id,date,kind\n{on_duty},2027-01-06,leave\n"
    )
    assert run(tmp_path).exit_code == 0
    assert (on_duty, date(2027, 1, 6), "day", None) in query(
        tmp_path, "SELECT employee_id, date, old_shift, new_shift FROM roster_changes"
    )


def test_a_scenario_stands_beside_the_real_plan(tmp_path):
    run(write_portfolio(tmp_path))
    (tmp_path / "rise.toml").write_text("[pay]\nwage_factor = 1.1\n")
    result = run(tmp_path, "--scenario", tmp_path / "rise.toml")
    assert result.exit_code == 0
    assert "Scenario rise" in result.stdout
    assert "1,760" in result.stdout
    assert "Beside the real plan" in result.stdout
    assert query(tmp_path, "SELECT scenario, new_cost FROM scenarios.kpi_hotel") == [("rise", 880)]
    assert query(tmp_path, "SELECT new_cost FROM kpi_hotel") == [(NEW_COST,)]


@pytest.mark.parametrize(
    ("flags", "told"),
    [
        (["--hotel", "Lisbom"], "Did you mean Lisbon?"),
        (["--days", "0"], "--days"),
        (["--time-limit", "nan"], "above 0"),
        (["--as-of", "04/06/2017"], "--as-of"),
        (["--as-of", "9999-12-31"], "year"),
        (["--scenario", "absent.toml"], "absent.toml"),
        (["--cluster", "tcp://127.0.0.1:1"], "--direct"),
    ],
)
def test_a_bad_flag_does_nothing(tmp_path, flags, told):
    result = run(write_portfolio(tmp_path, ["Lisbon"]), *flags)
    assert result.exit_code == 2
    assert told in result.stderr
    assert not (tmp_path / "warehouse.duckdb").exists()


def test_a_folder_that_is_no_portfolio(tmp_path):
    result = run(tmp_path)
    assert result.exit_code == 2
    assert "innshift.toml" in result.stderr


def test_the_last_finished_day_is_the_hotels_own():
    now = datetime(2027, 3, 10, 3, tzinfo=UTC)
    assert last_finished_day("Europe/Lisbon", now) == date(2027, 3, 9)
    assert last_finished_day("America/New_York", now) == date(2027, 3, 8)
