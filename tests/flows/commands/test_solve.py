import csv

import pytest
from typer.testing import CliRunner

from flows.cli import app
from tests.solvers.instances import TINY, TINY_OPTIMUM


def solve(*arguments):
    return CliRunner().invoke(app, ["solve", *map(str, arguments)])


@pytest.fixture
def instance(tmp_path):
    path = tmp_path / "tiny.txt"
    path.write_text(TINY)
    return path


def test_it_writes_a_proven_roster(instance, tmp_path):
    result = solve(instance, "--time-limit", 100, "--out", tmp_path / "roster.csv")
    assert result.exit_code == 0, result.output
    assert f"status: optimal\npenalty: {TINY_OPTIMUM}\nbound: {TINY_OPTIMUM}\n" in result.output
    header, *rows = csv.reader((tmp_path / "roster.csv").read_text().splitlines())
    assert header == ["employee", *"0123456"]
    assert [(row[0], row.count("E"), len(row)) for row in rows] == [("A", 3, 8), ("B", 3, 8)]


def test_a_malformed_instance_is_named_with_its_line(instance, tmp_path):
    instance.write_text(TINY.replace("L,480,E", "L,long,E"))
    result = solve(instance, "--out", tmp_path / "roster.csv")
    assert result.exit_code == 2
    assert "tiny.txt, line 7: the length" in result.output
    assert not (tmp_path / "roster.csv").exists()


def test_rules_that_leave_no_roster_name_the_employee(instance):
    instance.write_text(TINY.replace("B,E=7|L=7", "B,E=1|L=0"))
    result = solve(instance)
    assert result.exit_code == 2
    assert " B" in result.output


@pytest.mark.parametrize("limit", ["0", "-1", "nan", "inf"])
def test_the_limit_is_a_positive_number(instance, limit):
    assert solve(instance, f"--time-limit={limit}").exit_code == 2


@pytest.mark.parametrize("out", ["tiny.txt", "missing/roster.csv", "."])
def test_a_bad_place_for_the_roster_is_refused_before_solving(instance, tmp_path, out):
    result = solve(instance, "--out", tmp_path / out)
    assert result.exit_code == 2
    assert "--out" in result.output
    assert instance.read_text() == TINY
