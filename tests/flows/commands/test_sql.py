import csv
import io

import pytest
from typer.testing import CliRunner

from flows.cli import app
from flows.printing import query_rows
from tests.warehouse.builders import good_run, publish


@pytest.fixture(scope="module")
def folder(tmp_path_factory):
    folder = tmp_path_factory.mktemp("sql")
    publish(folder, good_run("A"))
    return folder


def sql(folder, query):
    return CliRunner().invoke(app, ["sql", str(folder), query], catch_exceptions=False)


def test_a_pipe_gets_csv(folder):
    text = 'São, "[b]x[/b]"\nnext'
    columns = f"saving, note, is_synthetic, '{text}' AS text, timestamptz '2025-06-02 08:00+01' AS instant"
    assert list(csv.reader(io.StringIO(sql(folder, f"SELECT {columns} FROM kpi_portfolio").stdout))) == [
        ["saving", "note", "is_synthetic", "text", "instant"],
        ["200.09", "", "false", text, "2025-06-02 07:00:00+00:00"],
    ]


def test_no_rows_still_gives_the_header_and_many_rows_all_come(folder):
    assert sql(folder, "SELECT hotel_id FROM shortages").stdout == "hotel_id\n"
    assert sql(folder, "FROM range(25000)").stdout.count("\n") == 25_001


@pytest.mark.parametrize(
    ("query", "word"),
    [
        ("SHOW TABLES", "kpi_hotel"),
        ("DESCRIBE roster;", "paid_hours"),
        ("PIVOT plan_totals ON plan USING sum(cost) GROUP BY hotel_id", "1000.10"),
        ("EXPLAIN FROM roster", "plan"),
        ("SET TimeZone = 'Asia/Tokyo'; SELECT min(starts_at) FROM roster", "16:00:00+09"),
    ],
)
def test_queries_that_only_read_are_answered(folder, query, word):
    assert word in sql(folder, query).stdout


@pytest.mark.parametrize(
    "query",
    [
        "DROP VIEW roster",
        "SELECT 1; DELETE FROM store.runs",
        "COPY roster TO '{file}'",
        "EXPLAIN ANALYZE COPY roster TO '{file}'",
        "/* first */ EXPLAIN (ANALYZE) COPY roster TO '{file}'",
        "COPY (PIVOT solves ON plan) TO '{file}.csv'",
        "WITH one AS (SELECT 1) DELETE FROM store.runs",
        "USE memory; DETACH warehouse; ATTACH '{file}' AS w; DROP VIEW w.roster",
        "SELECT nonsense FROM roster",
        "SELEC 1",
        " ",
    ],
)
def test_writes_and_mistakes_get_a_plain_error(folder, query):
    file = folder / "warehouse.duckdb"
    before = file.read_bytes()
    result = sql(folder, query.format(file=file))
    assert (result.exit_code, result.stdout) == (2, "")
    assert result.stderr.startswith("Error: ")
    assert file.read_bytes() == before and not list(folder.glob("*.csv"))


def test_no_warehouse_is_made_by_asking(tmp_path):
    result = sql(tmp_path, "SELECT 1")
    assert result.exit_code == 2 and "innshift run" in result.stderr
    assert list(tmp_path.iterdir()) == []


def test_a_terminal_gets_a_table_that_fits(capsys, monkeypatch):
    monkeypatch.setenv("COLUMNS", "60")
    query_rows.print_for_reading(["hotel", "hours"], [("[red]A", 0.1 + 0.2), ("B", None)])
    assert [line.split() for line in capsys.readouterr().out.splitlines()[2:]] == [
        ["[red]A", "0.3"],
        ["B", "-"],
    ]

    query_rows.print_for_reading([f"a_long_column_{n}" for n in range(9)], [range(9)])
    assert capsys.readouterr().out.splitlines()[-1].split() == ["a_long_column_8", "8"]
