import shutil
from collections import Counter
from datetime import datetime, timedelta
from itertools import pairwise

import polars as pl
import pytest
from typer.testing import CliRunner

from benchmarks.synthetic_team import add_synthetic_team
from flows.cli import app
from flows.demo import AS_OF, write_demo
from flows.demo.hotels import demo_hotels
from schemas.errors import InnshiftError
from tests.warehouse.builders import query
from warehouse.portfolio import load_settings
from warehouse.readers import read_hotel


@pytest.fixture(scope="module")
def demo(tmp_path_factory):
    folder = tmp_path_factory.mktemp("demo")
    write_demo(folder)
    return folder


@pytest.fixture(scope="module")
def hotels(demo, tmp_path_factory):
    """The settings and input of the usual four hotels, and of four variations."""
    varied = tmp_path_factory.mktemp("varied")
    write_demo(varied, 4)
    return [
        (hotel, read_hotel(folder, hotel_id, hotel))
        for folder in (demo, varied)
        for hotel_id, hotel in load_settings(folder).hotels.items()
    ]


def contents(folder):
    files = (path for path in folder.rglob("*") if path.is_file() and ".innshift_cache" not in path.parts)
    return {path.relative_to(folder): path.read_bytes() for path in files}


def test_the_files_are_clean_and_labelled(hotels):
    assert [inputs.reservations is None for _, inputs in hotels[:3]] == [False, False, True]
    for hotel, inputs in hotels:
        assert hotel.synthetic and all("taken to be on duty" in issue.problem for issue in inputs.issues)
        assert inputs.staff["name"].str.contains(r"^[A-Za-z ]+ \d\d$").all()
        assert {"full_time", "part_time"} <= set(inputs.staff["contract"])
        assert inputs.staff["hourly_rate"].n_unique() > 10
    assert {kind for _, inputs in hotels for kind in inputs.requests["kind"]} == {"leave", "day_off"}


def test_bookings_fit_the_hotel_and_last_for_thirty_more_nights(hotels):
    for hotel, inputs in hotels:
        if (bookings := inputs.reservations) is None:
            nights = dict(inputs.occupancy.select("date", "rooms_occupied").rows())
        else:
            stays = bookings.filter(status="confirmed")
            nights = Counter(
                stays.select(pl.date_ranges("arrival", "departure", closed="left")).to_series().explode()
            )
            gone = bookings.filter(pl.col("status") != "confirmed")
            assert gone["cancelled_on"].is_between(gone["booked_on"], gone["arrival"]).all(ignore_nulls=False)
            assert 0.05 < gone.height / bookings.height < 0.3
        rooms = [nights[AS_OF + timedelta(days=day)] for day in range(-400, 30 + 14 + 1)]
        assert min(rooms) > 0 and max(rooms) <= hotel.rooms
        assert 0.5 < sum(rooms) / len(rooms) / hotel.rooms < 0.85


def test_the_fixed_roster_is_lawful_and_never_leaves_the_desk(hotels):
    for _, inputs in hotels:
        desk_hours = set()
        for person in inputs.staff.filter(pl.col("start_date").is_null()).to_dicts():
            rows = inputs.roster.filter(employee_id=person["employee_id"]).sort("date").to_dicts()
            shifts = [
                [
                    datetime.fromordinal(row["date"].toordinal()) + timedelta(minutes=row[edge])
                    for edge in ("start", "end")
                ]
                for row in rows
            ]
            assert all(later[0] - earlier[1] >= timedelta(hours=11) for earlier, later in pairwise(shifts))
            weekly_hours = (
                sum(row["end"] - row["start"] - (row["break_minutes"] or 0) for row in rows) / 60 / 4
            )
            assert len(rows) <= 4 * 5 and person["contract_hours"] in (0, weekly_hours)
            if person["department"] == "front_office":
                desk_hours |= {f"{start + timedelta(hours=n):%w %H}" for start, _ in shifts for n in range(8)}
        assert len(desk_hours) == 7 * 24


def test_the_city_hotel_has_people_as_they_are(hotels):
    _, city = hotels[0]
    facts = ("start_date", "end_date", "earliest_start", "annual_salary")
    assert [city.staff[fact].count() for fact in facts] == [1, 1, 1, 1]
    assert set(city.roster.filter("is_open").select("date", "end").rows()) == {(AS_OF, 31 * 60)}


def test_each_hotel_has_its_countrys_law(hotels):
    laws = {hotel.timezone: hotel.law for hotel, _ in hotels}
    assert laws == {"Europe/Berlin": "DE", "Europe/Lisbon": "PT", "Europe/Dublin": "EU"}


def test_many_hotels_span_the_sizes():
    rooms = sorted(hotel.rooms for hotel in demo_hotels(100))
    assert 60 <= rooms[0] < 70 and 390 < rooms[-1] <= 400
    assert demo_hotels(100)[:10] == demo_hotels(10)


def test_a_second_demo_is_the_same_and_leaves_nothing_of_the_first(demo, tmp_path):
    write_demo(tmp_path, 1)
    write_demo(tmp_path)
    assert contents(tmp_path) == contents(demo)
    assert not (tmp_path / "data" / "hotel-001").exists()


def test_an_interrupted_demo_can_be_run_again(demo, tmp_path):
    def stop(_):
        raise KeyboardInterrupt

    with pytest.raises(KeyboardInterrupt):
        write_demo(tmp_path, 2, stop)
    write_demo(tmp_path)
    assert contents(tmp_path) == contents(demo)


@pytest.mark.parametrize(
    ("was_a_demo", "name"),
    [
        (False, "notes.txt"),
        (True, "innshift.toml"),
        (True, "data/inn/staff.csv"),
        (True, "data/inn/demand.csv"),
    ],
)
def test_a_users_own_files_are_never_overwritten(demo, tmp_path, was_a_demo, name):
    if was_a_demo:
        shutil.copytree(demo, tmp_path, dirs_exist_ok=True)
    (tmp_path / name).write_text("mine")
    before = contents(tmp_path)
    result = CliRunner().invoke(app, ["demo", str(tmp_path), "--direct"])
    assert result.exit_code == 2 and "new" in result.stderr
    assert contents(tmp_path) == before


def test_a_team_can_be_set_beside_any_bookings(demo, tmp_path):
    shutil.copytree(demo, tmp_path, dirs_exist_ok=True)
    with pytest.raises(InnshiftError, match="of its own"):
        add_synthetic_team(tmp_path, "city", AS_OF)
    for kind in ("staff", "roster", "requests"):
        (tmp_path / "data" / "city" / f"{kind}.csv").unlink()
    wednesday = AS_OF - timedelta(weeks=29)
    add_synthetic_team(tmp_path, "city", wednesday)
    inputs = read_hotel(tmp_path, "city", load_settings(tmp_path).hotels["city"])
    assert inputs.issues == () and inputs.roster["date"].max() == wednesday
    # About 160 rooms a night, at the trade's 13 to 16 a shift, and up to half again for other work.
    attendants = inputs.roster.join(inputs.staff.filter(role="room_attendant"), on="employee_id")
    assert 160 / 16 < attendants.height / 28 < 1.5 * 160 / 13


def test_the_command_plans_what_it_wrote(tmp_path):
    result = CliRunner().invoke(
        app, ["demo", str(tmp_path), "--hotels", "1", "--direct", "--time-limit", "0.5"]
    )
    assert result.exit_code == 0 and "illustrative" in result.stdout
    planned = "SELECT count(*) FROM kpi_department WHERE is_synthetic AND saving IS NOT NULL"
    assert query(tmp_path, planned) == [(3,)]
    # The manager's rota gives the desk and engineering no breaks, and the new rosters add them.
    broken = query(tmp_path, "SELECT DISTINCT plan, rule FROM violations WHERE is_hard")
    assert broken == [("current", "required_breaks")]
    assert "on_call_breaks" not in (tmp_path / "innshift.toml").read_text()


def test_two_hotels_share_a_town_and_no_two_share_an_id(demo, hotels):
    settings, staff = load_settings(demo), [inputs.staff for _, inputs in hotels]
    assert settings.pools["town"].hotels == ("city", "townhouse")
    assert [agency.name for agency in settings.hotels["townhouse"].agencies] == ["temps"]
    assert ["townhouse"] in staff[0]["other_hotels"].to_list()
    assert pl.concat(each["employee_id"] for each in staff).is_unique().all()
