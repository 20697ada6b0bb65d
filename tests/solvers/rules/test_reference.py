import re
import tomllib
from pathlib import Path

import pytest

from schemas.settings.goals import GOALS
from schemas.settings.hotel import HotelSettings
from solvers.checker.reference import rules_page

DOCS = Path(__file__).resolve().parents[3] / "docs"


def page(name):
    return (DOCS / name).read_text(encoding="utf-8")


def test_the_rules_page_is_up_to_date():
    assert page("rules.md") == rules_page(), "run: python -m solvers.checker.reference > docs/rules.md"


def test_no_row_of_a_table_runs_over_its_line():
    assert [line for line in rules_page().splitlines() if line.startswith("|") != line.endswith("|")] == []


def test_the_rosters_page_describes_every_goal():
    assert all(f"| `{goal}` | {meaning} |" in page("rosters.md") for goal, meaning in GOALS.items())


@pytest.mark.parametrize("name", ["rules.md", "rosters.md"])
def test_the_settings_on_the_page_are_accepted(name):
    plain = HotelSettings(rooms=1, timezone="UTC")
    examples = re.findall(r"```toml\n(.*?)```", page(name), re.DOTALL)
    assert examples
    assert all(HotelSettings(rooms=1, timezone="UTC", **tomllib.loads(text)) != plain for text in examples)
