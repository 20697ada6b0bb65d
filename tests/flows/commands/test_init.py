import re
import tomllib
from pathlib import Path

import pytest
from typer.testing import CliRunner

from flows.cli import app
from schemas.errors import SettingsError
from schemas.inputs import INPUT_COLUMNS
from tests.warehouse.readers.builders import portfolio, read_all
from warehouse.portfolio import load_settings
from warehouse.portfolio.starter import TEMPLATES
from warehouse.readers import read_hotel


def init(folder):
    return CliRunner().invoke(app, ["init", str(folder)], catch_exceptions=False)


def test_the_templates_take_the_guides_rows_and_empty_ones_are_ignored(tmp_path):
    folder = tmp_path / "new" / "hotels"
    assert init(folder).exit_code == 0
    assert {path.stem for path in (folder / "data" / "H1").iterdir()} == set(INPUT_COLUMNS)

    guide = (Path(__file__).parents[3] / "docs" / "getting-started.md").read_text("utf-8")
    kinds = {header: kind for kind, header in TEMPLATES.items()}
    for sample in re.findall(r"```csv\n(.*?)```", guide, re.DOTALL):
        (folder / "data" / "H1" / f"{kinds[sample.splitlines()[0]]}.csv").write_text(sample)
    inputs = read_hotel(folder, "H1", load_settings(folder).hotels["H1"])
    assert inputs.errors == ()
    rows = {kind: table.height for kind in INPUT_COLUMNS if (table := getattr(inputs, kind)) is not None}
    assert rows == {"reservations": 2, "staff": 3, "roster": 2, "requests": 2}


def test_every_commented_setting_is_valid(tmp_path):
    init(tmp_path)
    settings = tmp_path / "innshift.toml"
    settings.write_text(re.sub(r"(?m)^# ", "", settings.read_text("utf-8")), "utf-8")
    hotel = load_settings(tmp_path).hotels["H1"]
    assert (hotel.rules.min_rest_hours, len(hotel.departments["front_office"].shifts)) == (12, 3)


def test_nothing_is_overwritten_and_a_new_hotel_gets_templates(tmp_path):
    own = {
        tmp_path / "innshift.toml": 'rooms = 9\ntimezone = "UTC"\n[hotels.old]\n[hotels.new]\n',
        tmp_path / "data" / "old" / "staff.csv": "mine",
    }
    for path, text in own.items():
        path.parent.mkdir(parents=True, exist_ok=True)
        path.write_text(text)
    assert init(tmp_path).exit_code == 0
    assert {path: path.read_text() for path in own} == own
    assert [len(list((tmp_path / "data" / hotel).iterdir())) for hotel in ("old", "new")] == [
        1,
        len(INPUT_COLUMNS),
    ]
    assert "Nothing was changed" in init(tmp_path).stdout
    assert init(tmp_path / "innshift.toml").exit_code == 2


def with_exports(folder, files):
    (portfolio(folder, "", files) / "innshift.toml").unlink()
    assert init(folder).exit_code == 0
    return folder / "innshift.toml"


def test_exports_that_are_there_give_the_hotels_and_leave_only_the_time_zone(tmp_path):
    stays = ["Alder House,2026-03-01,2026-03-03,2", "Alder House,2026-03-02,2026-03-04,3"]
    stays += [
        "Alder House,2026-03-03,2026-03-04,1",
        "B2,2026-03-01,2026-03-02,7",
        "Cedar,2026-03-01,2026-03-02,1",
    ]
    files = {
        "reservations.csv": "\n".join(["Site,arrival,departure,rooms", *stays]),
        "cedar/occupancy.csv": "date,rooms_occupied,arrivals,departures\n2026-03-01,9,1,1\n",
    }
    settings = with_exports(tmp_path, files)
    assert sorted(path.name for path in tmp_path.rglob("*.csv")) == ["occupancy.csv", "reservations.csv"]
    with pytest.raises(SettingsError, match=r"a problem:\s.*timezone"):
        load_settings(tmp_path)
    settings.write_text(settings.read_text("utf-8").replace('timezone = ""', 'timezone = "UTC"'), "utf-8")
    hotels = load_settings(tmp_path).hotels
    # Alder House is fullest on 2 March, with 2 + 3 rooms.
    assert {each: (hotel.name, hotel.rooms) for each, hotel in hotels.items()} == {
        "cedar": (None, 9),
        "alder_house": ("Alder House", 5),
        "B2": (None, 7),
    }
    assert not any(inputs.issues for inputs in read_all(tmp_path).values())
    assert "Nothing was changed" in init(tmp_path).stdout


def test_an_unknown_layout_still_shows_its_hotels_and_leaves_a_block_to_complete(tmp_path):
    text = 'Hotel;Anreise;Abreise\n"../Zur ""Post""";2026-03-01;2026-03-02\nCON;2026-03-01;2026-03-02\n'
    settings = with_exports(tmp_path, {"reservations.csv": text}).read_text("utf-8")
    assert tomllib.loads(settings)["hotels"] == {
        "zur_post": {"name": '../Zur "Post"', "rooms": 0},
        "hotel": {"name": "CON", "rooms": 0},
    }
    assert settings.count('# [files.reservations]\n# columns = { arrival = "", departure = "" }') == 1


def test_it_looks_inside_files_of_other_names_and_says_what_it_made_of_each(tmp_path):
    data = tmp_path / "data" / "alder"
    data.mkdir(parents=True)
    (data / "export (3).csv").write_text("Arrival,Departure,Rooms\n2027-03-10,2027-03-12,7\n")
    (data / "liste.csv").write_text("Anreise;Abreise\n2027-03-10;2027-03-12\n")
    said = " ".join(init(tmp_path).output.split())
    assert "data/alder/export (3).csv: reservations" in said
    assert re.search(r"liste.csv: The file is not read: .* Headers found: 'Anreise', 'Abreise'\.", said)
    assert "rooms = 7" in (tmp_path / "innshift.toml").read_text("utf-8")
