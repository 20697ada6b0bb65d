"""Real DuckDB 1.x clients, which `make old-clients` installs, read every view as this one does."""

import json
import os
import subprocess
import sys
from dataclasses import replace
from datetime import UTC, datetime
from decimal import Decimal
from pathlib import Path

import polars as pl
import pytest

from schemas.results.night import RESULT_TABLES
from schemas.results.records import RECORD_TABLES
from schemas.results.studies import STUDY_TABLES
from tests.warehouse.builders import AS_OF, good_run, publish, settings_for
from warehouse.models import published_views
from warehouse.store import HotelRun, open_draft

ASKED_FOR = os.environ.get("INNSHIFT_OLD_CLIENTS", "").split()
CLIENTS = [Path(sys.prefix, "old-duckdb", version) for version in ASKED_FOR or ["1.0.0"]]
READER = """
import duckdb, json, sys
connection = duckdb.connect(sys.argv[1], read_only=True)
connection.execute("SET TimeZone = 'UTC'; SET threads = 1")
views = connection.sql("SELECT schema_name || '.' || view_name FROM duckdb_views() WHERE NOT internal")
rows = {}
for (view,) in views.fetchall():
    print(view, file=sys.stderr)
    rows[view] = sorted(connection.sql(f"SELECT COLUMNS(*)::VARCHAR FROM {view}").fetchall(), key=str)
json.dump({"version": duckdb.__version__, "rows": rows}, sys.stdout)
"""
SAMPLES = {
    pl.String: "x",
    pl.Date: AS_OF,
    pl.Datetime: datetime(2025, 6, 2, 7, tzinfo=UTC),
    pl.Boolean: True,
    pl.Decimal: Decimal(2),
    pl.Float64: 2.0,
    pl.Int32: 2,
}


def one_row_each(tables):
    return {
        name: table.frame([{column: SAMPLES.get(kind.base_type()) for column, kind in table.schema.items()}])
        for name, table in tables.items()
    }


def read_every_view(warehouse, client=None):
    variables = {**os.environ, "PYTHONPATH": str(client)} if client else None
    command = [sys.executable, *(["-S"] if client else []), "-c", READER, warehouse]
    ended = subprocess.run(command, env=variables, capture_output=True, text=True)
    assert ended.returncode == 0, ended.stderr[-3000:]
    return json.loads(ended.stdout)


@pytest.fixture(scope="module")
def warehouse(empty_warehouse, tmp_path_factory):
    """Rows in every result and study table, for a real night, a failure and a scenario."""
    path = tmp_path_factory.mktemp("old_clients") / "warehouse.duckdb"
    path.write_bytes(empty_warehouse.read_bytes())
    run = good_run("A")
    tables = {**one_row_each(RESULT_TABLES), **run.result.tables}
    run = replace(run, result=replace(run.result, tables=tables, records=one_row_each(RECORD_TABLES)))
    publish(path.parent, run, good_run("B"), HotelRun("C", AS_OF, 3, error="bad"))
    publish(path.parent, run, settings=settings_for("A", scenario="quiet"))
    with open_draft(path.parent, settings_for("A", "B", "C")) as draft:
        draft.add_studies("A", one_row_each(STUDY_TABLES))
        draft.publish()
    return path


@pytest.fixture(scope="module")
def todays_rows(warehouse):
    rows = read_every_view(warehouse)["rows"]
    assert set(rows) == {f"{view.schema}.{view.name}" for view in published_views()}
    assert all(rows[f"main.{name}"] for name in (*RESULT_TABLES, *STUDY_TABLES))
    assert "400.18" in rows["main.kpi_portfolio"][0]  # two hotels that each save 1,000.10 − 800.01
    return rows


@pytest.mark.skipif(not (ASKED_FOR or CLIENTS[0].exists()), reason="run `make old-clients` first")
@pytest.mark.parametrize("client", CLIENTS, ids=lambda client: client.name)
def test_an_old_client_reads_every_view(warehouse, todays_rows, client):
    seen = read_every_view(warehouse, client)
    assert seen["version"] == client.name
    assert seen["rows"] == todays_rows
