from decimal import Decimal

import pytest

from schemas.errors import SettingsError
from warehouse.portfolio import load_settings

HOTEL = '[hotels.H1]\nrooms = 80\ntimezone = "Europe/Lisbon"\n'


@pytest.fixture
def load(tmp_path):
    def load(text, scenario=None, encoding="utf-8"):
        (tmp_path / "innshift.toml").write_bytes(text.encode(encoding))
        if scenario is not None:
            (tmp_path / "wage rise.toml").write_text(scenario)
        return load_settings(tmp_path, None if scenario is None else tmp_path / "wage rise.toml")

    return load


@pytest.fixture
def problems(load):
    def problems(*texts):
        with pytest.raises(SettingsError) as raised:
            load(*texts)
        return [line.strip() for line in str(raised.value).splitlines()[1:]]

    return problems


@pytest.mark.parametrize("newline", ["\n", "\r\n", "\r"])
@pytest.mark.parametrize(
    "encoding", ["utf-8", "utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "utf-32", "cp1252"]
)
def test_any_editor_may_save_the_file(load, encoding, newline):
    text = f'{HOTEL}name = "Pousada São João"\n'.replace("\n", newline)
    assert load(text, encoding=encoding).hotels["H1"].name == "Pousada São João"


def test_a_hotel_merges_tables_and_replaces_lists(load):
    hotels = load(f"""
        [pay]
        on_costs = 0.2
        overtime_premium = 0.25
        weekend_days = ["friday", "saturday"]
        {HOTEL}
        pay = {{ on_costs = 0.3, weekend_days = ["sunday"] }}
        {HOTEL.replace("H1", "H2")}
    """).hotels
    pay = {key: (h.pay.on_costs, h.pay.overtime_premium, h.pay.weekend_days) for key, h in hotels.items()}
    assert pay == {"H1": (0.3, 0.25, ("sunday",)), "H2": (0.2, 0.25, ("friday", "saturday"))}


def test_every_problem_is_told_once_where_it_was_written(problems):
    assert sorted(
        problems("""
        curency = "EUR"
        days = true
        [rules]
        min_rest_hour = 11
        [[departments.front_office.shifts]]
        name = "night"
        start = "25:00"
        end = "07:00"
        [hotels.H1]
        rooms = 0
        timezone = "Lisbon"
        [hotels.H2]
        rooms = 10
        on_costs = 0.2
        """)
    ) == [
        "innshift.toml: curency: unknown key. Did you mean currency?",
        "innshift.toml: days = true: it should be a number.",
        'innshift.toml: departments.front_office.shifts[1].start = "25:00": write a time of day as "07:30".',
        "innshift.toml: hotels.H1.rooms = 0: it should be greater than 0.",
        'innshift.toml: hotels.H1.timezone = "Lisbon": there is no such time zone. '
        'Did you mean "Europe/Lisbon"?',
        "innshift.toml: hotels.H2.on_costs: unknown key. It belongs under [hotels.H2.pay].",
        "innshift.toml: hotels.H2.timezone: this key is required.",
        "innshift.toml: rules.min_rest_hour: unknown key. Did you mean min_rest_hours?",
    ]


def test_a_fault_in_a_table_does_not_hide_behind_one_in_its_keys(problems):
    assert len(problems(f"{HOTEL}[operations]\nworkers = 0\nretrys = 1\n[exchange_rates]\nGBP = 0")) == 3


def test_false_switches_a_rule_off_but_true_is_no_number(load, problems):
    assert load(f"{HOTEL}[rules]\nmin_rest_hours = false").hotels["H1"].rules.min_rest_hours is False
    assert len(problems(f"{HOTEL}[rules]\nmin_rest_hours = true\n[pay]\novertime_after_hours = true")) == 2


def test_a_misspelt_hotels_table_is_named(problems):
    assert "innshift.toml: hotel: unknown key. Did you mean hotels?" in problems(
        HOTEL.replace("hotels", "hotel")
    )


def test_a_default_that_every_hotel_overrides_is_still_checked(problems):
    assert problems(f'days = "many"\n{HOTEL}days = 7') == [
        'innshift.toml: days = "many": it should be a whole number.'
    ]


def test_a_key_that_slipped_under_a_table_is_sent_to_the_top(problems):
    (problem,) = problems(f"{HOTEL}[rules]\ndays = 7")
    assert "rules.days" in problem and "top level" in problem


@pytest.mark.parametrize("zone", ["", "Europe", "../etc/passwd", "/etc/localtime", "localtime", "CEST", "+1"])
def test_only_iana_zones_pass(problems, zone):
    (problem,) = problems(HOTEL.replace("Europe/Lisbon", zone))
    assert "no such time zone" in problem


@pytest.mark.parametrize("hotel_id", ["", "..", "../x", "a\\\\b", "a:b", "NUL", ".hidden", "end ", "a\\nb"])
def test_an_id_must_be_safe_as_a_folder(problems, hotel_id):
    (problem,) = problems(HOTEL.replace("H1", f'"{hotel_id}"'))
    assert "names its folder" in problem


def test_ids_may_be_ordinary_names_but_must_differ_beyond_case(load, problems):
    assert list(load(HOTEL.replace("H1", '"O\'Hare Zürich"')).hotels) == ["O'Hare Zürich"]
    assert "share a folder" in problems(HOTEL + HOTEL.replace("H1", "h1"))[0]


def test_bad_toml_shows_its_line_but_no_secret(load):
    with pytest.raises(SettingsError, match=r"(?s)line 4.*name = “x”.*straight quotes"):
        load(f"{HOTEL}name = “x”")
    with pytest.raises(SettingsError) as raised:
        load("[operations]\nwebhook_url = https://hooks.example/secret")
    assert "secret" not in str(raised.value).partition("TOML")[2]


def test_a_missing_file_points_to_init(tmp_path):
    with pytest.raises(SettingsError, match="innshift init"):
        load_settings(tmp_path)


def test_exchange_rates_are_exact(load):
    settings = load(f'currency = "eur"\nexchange_rates = {{ gbp = 1.17 }}\n{HOTEL}')
    assert [settings.exchange_rate(code) for code in ("EUR", "GBP", "USD")] == [1, Decimal("1.17"), None]


def test_hotels_with_one_currency_need_no_rate(load):
    assert load(f'{HOTEL}currency = "USD"').currency == "USD"
    assert load(f'currency = "EUR"\n{HOTEL}currency = "USD"').currency == "EUR"


def test_a_scenario_reaches_a_hotel_that_sets_the_key_itself(load):
    base = f"{HOTEL}pay = {{ wage_factor = 1.01, on_costs = 0.2 }}\n{HOTEL.replace('H1', 'H2')}"
    settings = load(base, "pay.wage_factor = 1.05\nhotels.H2.pay.wage_factor = 1.1")
    assert settings.scenario == "wage rise"
    assert [(h.pay.wage_factor, h.pay.on_costs) for h in settings.hotels.values()] == [(1.05, 0.2), (1.1, 0)]


def test_a_scenarios_problems_name_its_file(problems):
    assert problems(HOTEL, 'currency = "USD"\npay.wage_factr = 2\nhotels.H11.rooms = 5') == [
        "wage rise.toml: currency: a scenario cannot change this. Set it in innshift.toml.",
        "wage rise.toml: hotels.H11: innshift.toml has no such hotel. Did you mean H1?",
        "wage rise.toml: pay.wage_factr: unknown key. Did you mean wage_factor?",
    ]
