"""A warehouse that a release wrote opens whole, and later nights build on it."""

import shutil
import tarfile
from collections import Counter
from datetime import date

import duckdb
import pytest
from typer.testing import CliRunner

from flows.cli import app
from warehouse.reading import open_published

NEW_NIGHT = date(2027, 1, 7)  # the night after the recording's last
# The first night's pins for 8 to 12 January. Their file is gone, and the three people are alike.
PINS = list("ABBCA")
# For each stored table that a migration renames or reshapes: a query that gives back its released columns.
MOVED = {"posted": "FROM store.proposals"}
# These show each hotel's latest run, settings or record, which a new night rightly changes.
STANDINGS = (
    "hotels",
    "labour_daily",
    "labour_daily_role",
    "kpi_month",
    "forecast_accuracy",
    "proposal_uptake",
)
YEARS = ("kpi_year", "year_sizing")  # a night makes a new plan, and the released one stays in history
STUDIES = (
    "sharing_advice",
    "backtest",
    "backtest_forecast",
    "backtest_fixed_team",
)


def innshift(*arguments):
    result = CliRunner().invoke(app, list(map(str, arguments)), catch_exceptions=False)
    assert result.exit_code == 0, result.output
    return result.stdout


def query(folder, sql):
    with duckdb.connect(folder / "warehouse.duckdb", read_only=True) as connection:
        return connection.sql(sql).fetchall()


def as_text(columns, source):
    texts = ", ".join(f'"{column}"::VARCHAR' for column in columns)
    return f"SELECT {texts} FROM {source}"


def view_as_text(types, source):
    """To 12 digits. A view's sums are added in no fixed order, so their last bit varies from read to read."""
    texts = ", ".join(
        f"""printf('%.12g', "{column}")""" if kind == "DOUBLE" else f'"{column}"::VARCHAR'
        for column, kind in types.items()
    )
    return f"SELECT {texts} FROM {source}"


def rows(folder, selects):
    with duckdb.connect(folder / "warehouse.duckdb", read_only=True) as connection:
        connection.execute("SET TimeZone = 'UTC'")
        return {name: Counter(connection.sql(select).fetchall()) for name, select in selects.items()}


@pytest.fixture(scope="module")
def as_released(release, tmp_path_factory):
    folder = tmp_path_factory.mktemp("as_released")
    with tarfile.open(release / "portfolio.tar.xz") as archive:
        archive.extractall(folder, filter="data")
    return folder


@pytest.fixture(scope="module")
def migrated(as_released, tmp_path_factory):
    """As the first reader leaves it, before any new night."""
    folder = shutil.copytree(as_released, tmp_path_factory.mktemp("migrated"), dirs_exist_ok=True)
    innshift("sql", folder, "SELECT 1")
    return folder


@pytest.fixture(scope="module")
def a_night_later(migrated, tmp_path_factory):
    folder = shutil.copytree(migrated, tmp_path_factory.mktemp("later"), dirs_exist_ok=True)
    innshift("run", folder, "--direct", "--as-of", NEW_NIGHT)
    return folder


def test_every_stored_row_survives_the_migration(as_released, migrated):
    tables = query(
        as_released,
        "SELECT table_name, list(column_name) FROM duckdb_columns() "
        "WHERE schema_name = 'store' AND table_name <> 'format' GROUP BY ALL",
    )
    before = rows(as_released, {table: as_text(columns, f"store.{table}") for table, columns in tables})
    with open_published(migrated) as connection:
        for table, columns in tables:
            select = as_text(columns, f"({MOVED[table]})" if table in MOVED else f"store.{table}")
            assert Counter(connection.sql(select).fetchall()) == before[table], table


def test_it_can_be_queried_and_exported_before_any_new_night(migrated):
    printed = innshift("sql", migrated, "SELECT hotel_id, old_cost FROM kpi_hotel WHERE hotel_id = 'desk'")
    assert printed.split() == ["hotel_id,old_cost", "desk,2400.00"]  # three contracts of 40 h at 20
    innshift("export", migrated)
    assert {path.suffix for path in (migrated / "exports").rglob("*.*")} >= {".xlsx", ".ics", ".csv", ".html"}


def test_the_released_year_stands_until_a_night_makes_a_plan(contract, as_released, migrated):
    selects = {name: view_as_text(contract["views"][f"main.{name}"], name) for name in YEARS}
    assert rows(migrated, selects) == rows(as_released, selects)


def test_every_view_keeps_its_columns_and_their_types(contract, a_night_later):
    columns = "SELECT schema_name || '.' || table_name, column_name, data_type FROM duckdb_columns()"
    released = {(view, *column) for view, types in contract["views"].items() for column in types.items()}
    assert released - set(query(a_night_later, columns)) == set()


def test_the_old_rows_are_unchanged_after_a_new_night(contract, as_released, a_night_later):
    [(last_run,)] = query(as_released, "SELECT max(run_id) FROM store.publications")
    planned = f"SELECT hotel_id FROM history.runs WHERE run_id > {last_run} AND status = 'ok' ORDER BY 1"
    assert query(a_night_later, planned) == query(as_released, "SELECT hotel_id FROM hotels ORDER BY 1")
    selects = {}
    for view, columns in contract["views"].items():
        schema, name = view.split(".")
        if name not in STANDINGS and (schema != "main" or name in STUDIES):
            old_runs = f"WHERE run_id <= {last_run}" if schema == "history" and name not in STUDIES else ""
            selects[view] = view_as_text(columns, f"{view} {old_runs}")

    before, after = rows(as_released, selects), rows(a_night_later, selects)
    assert all(
        before[view]
        for view in ("history.roster", "scenarios.kpi_hotel", "history.kpi_year", "main.backtest")
    )
    for view in selects:
        assert after[view] == before[view], view


def desk_shifts(folder):
    """Who is proposed for the desk on each of 8 to 12 January."""
    select = f"""
        SELECT string_agg(employee_id, '' ORDER BY employee_id) FROM roster
        WHERE hotel_id = 'desk' AND plan = 'optimized' AND date > '{NEW_NIGHT}' AND date <= '2027-01-12'
        GROUP BY date ORDER BY date
    """
    return [people for (people,) in query(folder, select)]


def test_the_old_proposal_stays_steady_and_is_not_posted(as_released, migrated, tmp_path):
    folder = shutil.copytree(migrated, tmp_path, dirs_exist_ok=True)
    settings = folder / "innshift.toml"
    settings.write_text(f'law = "none"\n{settings.read_text()}')  # the upgrade step
    innshift("run", folder, "--direct", "--as-of", NEW_NIGHT, "--hotel", "desk")

    assert desk_shifts(as_released) == desk_shifts(folder) == PINS
    assert query(folder, "SELECT DISTINCT status FROM rota WHERE hotel_id = 'desk'") == [("draft",)]


def test_the_countrys_law_takes_no_shift_from_the_old_proposal(a_night_later):
    # Portugal's break is an hour, and a colleague whose contract hours are idle may come in to relieve it.
    assert all(pinned in people for pinned, people in zip(PINS, desk_shifts(a_night_later), strict=True))
