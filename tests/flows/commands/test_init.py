import re
from pathlib import Path

from typer.testing import CliRunner

from flows.cli import app
from schemas.inputs import INPUT_COLUMNS
from warehouse.portfolio import load_settings
from warehouse.portfolio.starter import TEMPLATES
from warehouse.readers import read_hotel


def init(folder):
    return CliRunner().invoke(app, ["init", str(folder)], catch_exceptions=False)


def test_the_templates_take_the_guides_rows_and_empty_ones_are_ignored(tmp_path):
    folder = tmp_path / "new" / "hotels"
    assert init(folder).exit_code == 0
    assert {path.stem for path in (folder / "data" / "H1").iterdir()} == set(INPUT_COLUMNS)

    guide = (Path(__file__).parents[3] / "docs" / "your-hotel.md").read_text("utf-8")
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
    assert [len(list((tmp_path / "data" / hotel).iterdir())) for hotel in ("old", "new")] == [1, 7]
    assert "Nothing was changed" in init(tmp_path).stdout
    assert init(tmp_path / "innshift.toml").exit_code == 2
