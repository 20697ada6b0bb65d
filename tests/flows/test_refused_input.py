"""The gate within a night: what a refusal keeps, what accepting changes, and files that are being written."""

import time
from types import SimpleNamespace

import pytest
from typer.testing import CliRunner

from flows.cli import app
from flows.nightly import admission
from solvers import hotel
from tests.flows.portfolios import OLD_COST, old_costs, query, run, write_portfolio

STAFF = "SELECT count(*) FROM inputs.staff WHERE hotel_id = 'A'"


@pytest.fixture
def folder(tmp_path):
    return write_portfolio(tmp_path)


def test_a_cut_file_is_refused_until_it_is_accepted(folder):
    assert run(folder).exit_code == 0
    staff = folder / "data" / "A" / "staff.csv"
    staff.write_text(staff.read_text().partition("\n")[0])
    said = "staff.csv: It had 2 rows of this hotel on 2027-01-03, and now has none."
    checked = CliRunner().invoke(app, ["check", str(folder)])
    assert checked.exit_code == 1 and said in " ".join(checked.output.split())

    scenario = folder / "other.toml"
    scenario.write_text("days = 6\n")
    assert run(folder, "--scenario", scenario, "--accept-changes").exit_code == 0
    for _ in range(2):  # neither the scenario nor a refused night has become the mark
        assert run(folder).exit_code == 1
    assert said in query(folder, "SELECT error FROM runs ORDER BY run_id DESC")[0][0]
    assert old_costs(folder) == {"A": OLD_COST} and query(folder, STAFF) == [(2,)]

    assert run(folder, "--accept-changes").exit_code == 0
    assert run(folder).exit_code == 0 and query(folder, STAFF) == [(0,)]


def test_a_file_that_is_open_for_writing_is_not_planned_from(folder, monkeypatch, in_process):
    monkeypatch.setattr(admission, "PATIENCE_SECONDS", -1)
    with (folder / "data" / "A" / "demand.csv").open("a"):
        ran = run(folder, "--accept-changes")
    assert ran.exit_code == 1 and "demand.csv: The file is still being written." in ran.output


def test_a_file_that_grows_while_its_hotel_is_planned_was_not_whole(folder, monkeypatch, in_process):
    derive = hotel.hotel_demand

    def after_a_pause(*arguments):
        with (folder / "data" / "A" / "demand.csv").open("a") as file:
            file.write("2027-01-09,08:00,16:00,front_office,receptionist,1\n")
        return derive(*arguments)

    monkeypatch.setattr(hotel, "hotel_demand", after_a_pause)
    ran = run(folder)
    assert ran.exit_code == 1 and "demand.csv: The file is still being written." in ran.output
    assert query(folder, STAFF) == [(0,)]


def test_a_run_waits_for_the_writer_and_takes_the_whole_file(folder, monkeypatch, in_process):
    with (folder / "data" / "A" / "staff.csv").open("a") as file:

        def finish():
            file.write("E3,front_office,receptionist,20,0\n")
            file.close()

        clock = SimpleNamespace(monotonic=time.monotonic, sleep=lambda seconds: file.closed or finish())
        monkeypatch.setattr(admission, "time", clock)
        assert run(folder).exit_code == 0
    assert query(folder, STAFF) == [(3,)]
