import shutil
import threading
from contextlib import ExitStack, nullcontext
from datetime import date
from decimal import Decimal
from pathlib import Path

import duckdb
import pytest

from tests.warehouse.builders import AS_OF, good_run, publish, query, settings_for
from warehouse import migrations
from warehouse.reading import open_published
from warehouse.store import WarehouseError, open_draft
from warehouse.store.lock import writers_lock
from warehouse.store.proposals import read_proposals
from warehouse.store.runs import read_hotel_state

FORMATS = Path(__file__).with_name("formats")
STORED_COLUMNS = "SELECT table_name, column_name, data_type FROM duckdb_columns() WHERE schema_name = 'store'"


@pytest.mark.parametrize("version", sorted(int(dump.stem) for dump in FORMATS.glob("*.sql")))
def test_every_released_format_opens_and_ends_up_as_a_new_file_would(tmp_path, empty_warehouse, version):
    with duckdb.connect(tmp_path / "warehouse.duckdb") as connection:
        connection.execute((FORMATS / f"{version}.sql").read_text())
    with open_draft(tmp_path, settings_for("A", "B")) as draft:
        assert read_hotel_state(draft.connection, "A", AS_OF, None).fingerprint == "f1"
        assert read_proposals(draft.connection, ["A"], AS_OF)["shift"].to_list() == ["early", None]
        draft.add(good_run("B"))
        draft.publish()

    assert query(tmp_path, "SELECT run_id, saving FROM history.kpi_portfolio ORDER BY 1") == [
        (1, Decimal("200.09")),
        (2, Decimal("400.18")),
    ]
    # Fails when a stored column is renamed, retyped or removed without a migration step.
    assert set(query(tmp_path, STORED_COLUMNS)) == set(query(empty_warehouse.parent, STORED_COLUMNS))


def test_every_format_has_its_dump():
    assert {int(dump.stem) for dump in FORMATS.glob("*.sql")} == set(range(1, len(migrations.steps()) + 1))


@pytest.fixture(scope="module")
def format_1(tmp_path_factory):
    path = tmp_path_factory.mktemp("format_1") / "warehouse.duckdb"
    with duckdb.connect(path) as connection:
        connection.execute((FORMATS / "1.sql").read_text())
        connection.execute("UPDATE store.occupancy SET is_forecast = date > '2025-06-01'")
        connection.execute("CREATE TABLE notes AS SELECT 'mine' AS note")
    return path


@pytest.fixture
def old(tmp_path, format_1):
    """A file of format 1, in a folder of its own."""
    return Path(shutil.copy(format_1, tmp_path))


def assert_is_read_as_new(folder):
    assert query(folder, "SELECT saving, note FROM kpi_hotel, notes") == [(Decimal("200.09"), "mine")]
    recorded = "SELECT hotel_id, as_of, date, forecast FROM store.recorded_forecasts WHERE forecast NOT NULL"
    assert query(folder, recorded) == [("A", AS_OF, date(2025, 6, 2), 50)]


def test_a_reader_migrates_an_older_format_and_records_no_run(old):
    old.chmod(0o640)
    assert_is_read_as_new(old.parent)
    with duckdb.connect(old, read_only=True) as connection:
        stored = "SELECT version, run_id FROM store.format, store.publications"
        assert connection.sql(stored).fetchall() == [(len(migrations.steps()), 1)]
    assert old.stat().st_mode & 0o777 == 0o640
    assert {path.name for path in old.parent.iterdir()} <= {old.name, ".warehouse.lock"}


@pytest.mark.parametrize("obstacle", ["a run", "a read-only file", "a log"])
def test_a_reader_who_may_not_replace_the_file_leaves_it_alone(old, obstacle):
    before = old.read_bytes()
    if obstacle == "a read-only file":
        old.chmod(0o444)
    elif obstacle == "a log":
        Path(f"{old}.wal").write_text("an analyst's")
    with writers_lock(old, 0) if obstacle == "a run" else nullcontext():
        assert_is_read_as_new(old.parent)
    assert old.read_bytes() == before


def test_other_views_of_the_same_format_are_left_to_the_next_run(folder):
    publish(folder, good_run("A"))
    with duckdb.connect(folder / "warehouse.duckdb") as connection:
        connection.execute("DROP VIEW kpi_hotel; UPDATE store.format SET definitions = 'another release'")
    before = (folder / "warehouse.duckdb").read_bytes()
    assert query(folder, "SELECT hotel_id FROM kpi_hotel") == [("A",)]
    assert (folder / "warehouse.duckdb").read_bytes() == before


def test_a_run_waits_for_a_reader_who_is_migrating(old):
    with ExitStack() as reader:
        reader.enter_context(writers_lock(old, 0))
        threading.Timer(0.5, reader.close).start()
        publish(old.parent, good_run("B"), settings=settings_for("A", "B"))
    assert query(old.parent, "SELECT count(*) FROM kpi_hotel") == [(2,)]


def test_steps_run_once_in_order_and_a_missing_column_is_added(folder, monkeypatch):
    publish(folder, good_run("A"))
    released = migrations.steps()
    later = [
        "UPDATE store.plan_totals SET cost = cost + 1",
        "UPDATE store.plan_totals SET cost = cost * 2; ALTER TABLE store.roster DROP COLUMN shift",
    ]
    monkeypatch.setattr(migrations, "steps", lambda: released + later)
    for _ in range(2):
        publish(folder, good_run("B"), settings=settings_for("A", "B"))
    assert query(folder, "SELECT version FROM store.format") == [(len(released) + 2,)]
    assert query(folder, "SELECT old_cost FROM kpi_hotel WHERE hotel_id = 'A'") == [(Decimal("2002.20"),)]
    shifts = query(folder, "SELECT DISTINCT hotel_id, shift FROM roster ORDER BY 1")
    assert shifts == [("A", None), ("B", "early")]


def test_a_step_that_fails_changes_nothing(folder, monkeypatch):
    before = (folder / "warehouse.duckdb").read_bytes()
    steps = [*migrations.steps(), "DROP TABLE store.runs; SELECT nonsense"]
    monkeypatch.setattr(migrations, "steps", lambda: steps)
    with pytest.raises(WarehouseError, match="could not be brought to format"):
        publish(folder, good_run("A"))
    with pytest.raises(WarehouseError, match="could not be brought to format"):
        open_published(folder)
    assert (folder / "warehouse.duckdb").read_bytes() == before


def test_later_runs_keep_the_storage_version_of_duckdb_1_0(folder):
    publish(folder, good_run("A"))
    assert int.from_bytes((folder / "warehouse.duckdb").read_bytes()[12:20], "little") == 64
