"""A program or a portfolio that was written against a release keeps working."""

import importlib
import inspect
import json
import re
import shutil
import tomllib
from pathlib import Path

import typer
from typer.testing import CliRunner

from flows.cli import app
from tests.dashboards.web.browser import PAGES
from tests.released.samples import CELLS, write_samples

HOTEL = 'as_of = 2027-01-06\n[hotels.A]\nrooms = 20\ntimezone = "Europe/Lisbon"\n'
# Released names that were given up, each with what takes its place.
RENAMED = {
    "flows.orchestration.schedule:nightly": "flows.deployment:nightly",
    "forecast.country": "holidays.country",
}


def test_every_name_that_was_given_up_has_its_upgrade_step():
    changelog = (Path(__file__).parents[2] / "CHANGELOG.md").read_text("utf-8")
    assert [name for pair in RENAMED.items() for name in pair if f"`{name}`" not in changelog] == []


def check(folder):
    return CliRunner().invoke(app, ["check", str(folder)], catch_exceptions=False)


def test_every_command_takes_its_flags_and_asks_for_nothing_more(contract):
    root = typer.main.get_command(app)
    for name, released in contract["commands"].items():
        parameters = (root.commands[name] if name else root).params
        arguments = [each for each in parameters if each.param_type_name == "argument"]
        assert len(arguments) >= len(released["arguments"]), name
        assert {flag for each in parameters for flag in each.opts} >= set(released["flags"]), name
        assert {each.opts[0] for each in parameters if each.required} <= set(released["required"]), name


def test_the_flow_keeps_its_entry_point(contract):
    released = contract["flow"]
    module, name = RENAMED.get(released["entry_point"], released["entry_point"]).split(":")
    flow = getattr(importlib.import_module(module), name)
    assert flow.name == released["name"]
    signature = inspect.signature(flow.fn)
    assert list(signature.parameters)[: len(released["parameters"])] == released["parameters"]
    signature.bind("a folder is enough")


def test_the_browser_tests_visit_every_page_at_its_released_address(contract):
    assert {path or "portfolio" for path in PAGES.values()} >= set(contract["pages"])


def test_every_settings_key_is_taken(release, tmp_path):
    settings = shutil.copy(release / "every_setting.toml", tmp_path / "innshift.toml")
    for hotel in tomllib.loads(settings.read_text())["hotels"]:
        write_samples(tmp_path / "data" / hotel, {kind: CELLS[kind] for kind in ("staff", "demand")})
    result = check(tmp_path)
    assert result.exit_code == 0, result.output


def test_every_input_column_is_read_under_its_own_name_or_a_mapped_one(contract, tmp_path):
    columns = contract["input_columns"]
    own = {kind: {name: CELLS[kind][name] for name in names} for kind, names in columns.items()}
    mapped = {kind: {f"our {name}": cell for name, cell in cells.items()} for kind, cells in own.items()}
    write_samples(tmp_path / "data" / "A", own)
    write_samples(tmp_path / "data" / "B", mapped)
    mappings = "".join(
        f"files.{kind}.columns.{name} = {json.dumps(f'our {name}')}\n" for kind in own for name in own[kind]
    )
    (tmp_path / "innshift.toml").write_text(f'{HOTEL}[hotels.B]\nrooms = 20\ntimezone = "UTC"\n{mappings}')
    result = check(tmp_path)
    assert result.exit_code == 0, result.output
    assert "not read" not in result.output


def test_every_rule_is_still_a_staff_column(contract, tmp_path):
    rules = contract["rule_columns"]
    # A column that is no longer read would pass over the bad cell in silence.
    write_samples(tmp_path / "data" / "A", {"staff": CELLS["staff"] | dict.fromkeys(rules, "1 weight never")})
    (tmp_path / "innshift.toml").write_text(HOTEL)
    assert set(re.findall(r"\w+", check(tmp_path).output)) >= set(rules)
