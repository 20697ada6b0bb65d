import sqlite3
import subprocess
import sys
from concurrent.futures import ThreadPoolExecutor
from datetime import UTC, date, datetime
from decimal import Decimal
from pathlib import Path

import pytest

from schemas.results.timeline import POSTED_SHIFTS, REFUSED_DAYS
from warehouse.errors import WarehouseError
from warehouse.rosters.postings import Posting, open_postings

DAY = date(2027, 1, 4)
SHIFT = {
    **dict.fromkeys(("hotel_id", "home_hotel_id"), "H"),
    **{"department": "front_office", "role": "receptionist", "employee_id": "O'Neil; --", "date": DAY},
    **{"shift": "day", "paid_hours": 7.5, "charge": Decimal("150.10"), "break_names": ["meal"]},
    **{"starts_at": datetime(2027, 1, 4, 8, tzinfo=UTC), "ends_at": datetime(2027, 1, 4, 16, tzinfo=UTC)},
    "break_starts": [datetime(2027, 1, 4, 12, tzinfo=UTC)],
}


def add(folder, **cells):
    with open_postings(folder, writes=True) as postings:
        posting = Posting("Maria", "the proposal", None, 1, postings.last())
        return postings.add(posting, POSTED_SHIFTS.frame([SHIFT | cells]), REFUSED_DAYS.frame())


def days(folder):
    with open_postings(folder) as postings:
        return postings.days(["H"], DAY).to_dicts()


def test_a_day_reads_back_as_it_was_last_posted(tmp_path):
    assert days(tmp_path) == [] and not list(tmp_path.iterdir())
    add(tmp_path, shift="early")
    add(tmp_path)
    [row] = days(tmp_path)
    assert row.items() >= (SHIFT | {"posting_id": 2, "posted_by": "Maria"}).items()


@pytest.mark.parametrize("statement", ["DELETE FROM posted_shifts", "UPDATE postings SET posted_by = 'X'"])
def test_postings_are_only_added(tmp_path, statement):
    add(tmp_path)
    with pytest.raises(sqlite3.IntegrityError):
        sqlite3.connect(tmp_path / "postings.sqlite").execute(statement)


def test_writers_take_turns_from_the_very_first(tmp_path):
    with ThreadPoolExecutor(4) as writers:
        assert sorted(writers.map(lambda _: add(tmp_path), range(8))) == list(range(1, 9))
    with open_postings(tmp_path) as postings:
        assert sorted(postings.log()["based_on_posting"]) == list(range(8))


def test_a_writer_that_dies_leaves_nothing(tmp_path):
    add(tmp_path)
    dying = """if True:
        import os, pathlib, sys
        from warehouse.rosters.file import transaction
        with transaction(pathlib.Path(sys.argv[1]), writes=True) as store:
            store.execute("PRAGMA cache_size = 1")  # so that half of it reaches the disk
            store.executemany("INSERT INTO posting_hotels VALUES (?, 'H', 1, 0)", zip(range(2, 50_000)))
            os._exit(9)
    """
    assert (
        subprocess.run([sys.executable, "-c", dying, tmp_path], cwd=Path(__file__).parents[2]).returncode == 9
    )
    assert add(tmp_path) == 2


@pytest.mark.parametrize(
    ("statement", "message"),
    [("PRAGMA user_version = 99", "newer innshift"), ("PRAGMA application_id = 7", "not innshift's")],
)
def test_a_store_that_is_not_understood_is_left_alone(tmp_path, statement, message):
    add(tmp_path)
    sqlite3.connect(path := tmp_path / "postings.sqlite", isolation_level=None).execute(statement)
    before = path.read_bytes()
    with pytest.raises(WarehouseError, match=message):
        add(tmp_path)
    assert path.read_bytes() == before


def test_a_damaged_store_is_never_taken_for_an_empty_one(tmp_path):
    (tmp_path / "postings.sqlite").write_text("no database" * 100)
    with pytest.raises(WarehouseError, match="restore a backup"):
        days(tmp_path)
