"""A file is parsed once, and the cache never changes an answer."""

import os
from concurrent.futures import ThreadPoolExecutor
from datetime import date
from pathlib import Path

import polars as pl
import pytest

from schemas.inputs import INPUT_COLUMNS
from tests.warehouse.readers.builders import STAFF, portfolio, read_all, sample, values
from tests.warehouse.readers.test_group_files import HOTELS, stays
from warehouse.portfolio import load_settings
from warehouse.portfolio.paths import CACHE_FOLDER
from warehouse.readers import read_hotel
from warehouse.readers.files import cache, hotel_files

FILES = {
    "reservations.csv": stays("A", "B", "A", "Elsewhere"),
    "A/staff.csv": STAFF + "040,Ola Berg,front_office,Night Auditor,16,40\n",
    "A/roster.csv": "name,date,start,end,role\nMina Okafor,2026-03-02,7:00,15:00,Night Auditor\n",
    "A/hf_0301.txt": sample("opera_history_forecast.txt"),
}


@pytest.fixture
def opened(monkeypatch):
    """The names of the files that were opened for parsing, or to see what they hold."""
    names = []
    for function in ("scan_file", "likeness_by_header"):

        def noting(path, *more, real=getattr(hotel_files, function)):  # noqa: B008
            names.append(path.name)
            return real(path, *more)

        monkeypatch.setattr(hotel_files, function, noting)
    return names


def everything(hotels):
    tables = [getattr(inputs, kind) for inputs in hotels.values() for kind in INPUT_COLUMNS]
    facts = [(inputs.files, inputs.issues) for inputs in hotels.values()]
    return facts, [table is not None and (table.schema, table.rows()) for table in tables]


def entries(folder):
    return [path for path in (folder / CACHE_FOLDER).glob("*/*") if path.suffix != ".lock"]


def test_the_next_night_parses_nothing_and_gives_the_same(tmp_path, opened):
    first = read_all(portfolio(tmp_path, f"as_of = 2026-01-02\n{HOTELS}", FILES))
    assert opened.count("reservations.csv") == 1 and first["A"].issues
    opened.clear()
    cache._in_memory.clear()
    second = read_all(portfolio(tmp_path, f"as_of = 2026-01-03\n{HOTELS}", FILES))
    assert not opened and everything(second) == everything(first)


def test_what_depends_on_the_as_of_date_is_judged_afresh(tmp_path):
    hotel = load_settings(portfolio(tmp_path, HOTELS, FILES)).hotels["A"]
    readings = [
        read_hotel(tmp_path, "A", hotel.model_copy(update={"as_of": date(2026, 1, day)})) for day in (3, 4)
    ]
    assert [any("stale" in issue.problem for issue in each.issues) for each in readings] == [False, True]


def test_a_change_is_seen_though_size_and_time_stay(tmp_path, opened, monkeypatch):
    monkeypatch.setattr(cache, "_WORTH_A_NOTE_BYTES", 0)
    read_all(portfolio(tmp_path, HOTELS, FILES))
    path = tmp_path / "data" / "reservations.csv"
    before = path.stat()
    path.write_text(stays("B", "B", "A", "Elsewhere"))
    os.utime(path, ns=(before.st_atime_ns, before.st_mtime_ns))
    opened.clear()
    assert read_all(tmp_path)["B"].reservations.height == 2 and opened == ["reservations.csv"]


def test_a_roster_follows_the_staff_and_knows_the_roles_of_a_cached_staff_file(tmp_path, opened):
    read_all(portfolio(tmp_path, HOTELS, FILES))
    later = {"A/roster.csv": FILES["A/roster.csv"].replace("03-02", "03-03")}
    assert values(read_all(portfolio(tmp_path, HOTELS, later))["A"].roster, "role") == [("night_auditor",)]
    opened.clear()
    renumbered = {"A/staff.csv": FILES["A/staff.csv"].replace("031", "099")}
    assert values(read_all(portfolio(tmp_path, HOTELS, renumbered))["A"].roster, "employee_id") == [("099",)]
    assert opened == ["staff.csv", "roster.csv"]


def test_a_change_of_settings_is_seen(tmp_path):
    read_all(portfolio(tmp_path, HOTELS, FILES))
    hotels = read_all(portfolio(tmp_path, HOTELS.replace('"007"', '"Elsewhere"'), {}))
    assert hotels["B"].reservations.height == 2 and not hotels["A"].issues


@pytest.mark.parametrize("spoil", [lambda old: old[: len(old) // 2], lambda old: old.replace(b"2", b"3")])
def test_a_damaged_entry_is_made_afresh(tmp_path, spoil):
    first = read_all(portfolio(tmp_path, HOTELS, FILES))
    for path in entries(tmp_path):
        path.write_bytes(spoil(path.read_bytes()))
    assert everything(read_all(tmp_path)) == everything(first)


@pytest.mark.parametrize("may_write", [False, True])
def test_with_nowhere_to_write_a_shared_file_is_still_read_once(tmp_path, opened, may_write):
    (portfolio(tmp_path, HOTELS, FILES) / CACHE_FOLDER).write_text("in the way")
    assert read_all(tmp_path, may_write=may_write)["B"].reservations.height == 1
    assert opened.count("reservations.csv") == 1


def test_hotels_that_are_read_side_by_side_wait_for_one_reading(tmp_path, opened):
    hotels = load_settings(portfolio(tmp_path, HOTELS, {"reservations.csv": stays(*"AB" * 50)})).hotels
    with ThreadPoolExecutor(2) as threads:
        both = list(threads.map(read_hotel, [tmp_path] * 2, hotels, hotels.values()))
    assert [each.reservations.height for each in both] == [50, 50] and opened == ["reservations.csv"]


def test_a_file_that_changes_while_it_is_read_is_not_kept(tmp_path, monkeypatch):
    def growing(path, *more, real=hotel_files.scan_file):
        path.write_text(stays("A", "A", "A"))
        return real(path, *more)

    with monkeypatch.context() as patch:
        patch.setattr(hotel_files, "scan_file", growing)
        read_all(portfolio(tmp_path, "[hotels.A]", {"reservations.csv": stays("A")}))
    assert (
        read_all(portfolio(tmp_path, "[hotels.A]", {"reservations.csv": stays("A")}))["A"].reservations.height
        == 1
    )


def test_what_is_removed_from_the_portfolio_leaves_the_cache(tmp_path):
    read_all(portfolio(tmp_path, HOTELS, FILES))
    for name in FILES:
        (tmp_path / "data" / name).unlink()
    read_all(portfolio(tmp_path, "[hotels.A]", {}))
    assert not entries(tmp_path)


def test_it_is_private_and_holds_no_guest_and_no_date_of_birth(tmp_path, monkeypatch):
    kept = []
    monkeypatch.setattr(hotel_files, "packed", lambda frame: kept.append(frame) or cache.packed(frame))
    header, *people = STAFF.splitlines()
    files = {
        "reservations.csv": sample("opera_reservations.csv"),
        "staff.csv": f"{header},birth_date\n" + "".join(f"{row},1991-07-23\n" for row in people),
    }
    assert read_all(portfolio(tmp_path, "[hotels.A]", files))["A"].staff.height == 3
    assert (tmp_path / CACHE_FOLDER).stat().st_mode & 0o077 == 0
    stored = [
        frame for frame in kept if any(cache.packed(frame) in path.read_bytes() for path in entries(tmp_path))
    ]
    text = "".join(frame.select(pl.all().cast(pl.String, strict=False)).write_csv() for frame in stored)
    assert "5001" in text and not any(secret in text for secret in ("Quill", "4111", "example.com", "1991"))


def test_root_leaves_nothing_in_another_users_portfolio(tmp_path, monkeypatch):
    portfolio(tmp_path, HOTELS, FILES)
    if os.geteuid() == 0:
        os.chown(tmp_path, 12345, 12345)
    monkeypatch.setattr(os, "geteuid", lambda: 0)
    assert read_all(tmp_path)["A"].staff.height == 4 and not Path(tmp_path, CACHE_FOLDER).exists()
