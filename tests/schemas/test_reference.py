import re
from pathlib import Path

from schemas.settings.hotel import HotelSettings
from schemas.settings.portfolio import PortfolioSettings
from schemas.settings.reference import reference
from schemas.settings.shape import key_paths
from solvers.checker.reference import rules_page
from warehouse.portfolio import load_settings


def test_the_settings_page_is_up_to_date():
    page = (Path(__file__).parents[2] / "docs" / "settings.md").read_text("utf-8")
    assert page == reference(), "Run: python -m schemas.settings.reference > docs/settings.md"


def test_every_key_is_on_the_page_or_among_the_rules():
    page = reference() + rules_page()
    keys = {path[-1] for root in (PortfolioSettings, HotelSettings) for path in key_paths(root)}
    assert [key for key in keys if not re.search(rf"[`\[.]{key}[`\].]", page)] == []


def test_the_pages_examples_load(tmp_path):
    settings, scenario = re.findall(r"```toml\n(.*?)```", reference(), re.DOTALL)
    (tmp_path / "innshift.toml").write_text(settings)
    (tmp_path / "quiet.toml").write_text(scenario)
    hotel = load_settings(tmp_path, tmp_path / "quiet.toml").hotels["H2"]
    assert (hotel.rules.min_rest_hours, hotel.forecast.occupancy_scale) == (12, 0.8)
