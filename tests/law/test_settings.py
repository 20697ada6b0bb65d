import re
from datetime import date
from pathlib import Path

import pytest
from typer.testing import CliRunner

from flows.cli import app
from schemas.errors import SettingsError
from schemas.law.advice import law_warnings, missing_figures, open_question
from schemas.law.presets import preset, preset_names
from schemas.law.provisions import legal_rules
from schemas.law.reference import reference
from schemas.public_holidays import holidays_of
from schemas.settings.hotel import HotelSettings
from schemas.settings.rules import RulesSettings, read_rule_cell
from schemas.settings.working_time import MeanHours, RequiredBreak, WeeklyRest
from tests.flows.portfolios import write_hotel
from warehouse.portfolio import load_settings


@pytest.fixture
def load(tmp_path):
    def loaded(text, timezone="UTC", own=""):
        head = f'rooms = 9\ntimezone = "{timezone}"\n'
        (tmp_path / "innshift.toml").write_text(f"{head}{text}\n[hotels.H]\n{own}", "utf-8")
        return load_settings(tmp_path).hotels["H"]

    return loaded


def said(issues):
    return [issue.problem for issue in issues]


@pytest.mark.parametrize("law", preset_names())
def test_a_preset_loads_survives_storing_and_does_not_loosen_itself(law):
    hotel = HotelSettings(rooms=9, timezone="UTC", law=law.lower())
    assert hotel.law == law
    assert HotelSettings.model_validate_json(hotel.model_dump_json(by_alias=True)) == hotel
    assert law_warnings(hotel) == []
    assert all(re.search(r"\d", provision.article) for provision in preset(law).provisions)


def test_the_page_on_presets_is_up_to_date_and_its_example_does_what_it_says(load):
    page = (Path(__file__).parents[2] / "docs" / "laws.md").read_text("utf-8")
    assert page == reference(), "Run: python -m schemas.law.reference > docs/laws.md"
    assert page.count("not legal advice") == 1
    (warning,) = said(law_warnings(load(re.findall(r"```toml\n(.*?)```", page, re.DOTALL)[0])))
    assert warning.startswith('rules.on_call_breaks = ["nights"] loosens the law DE: ArbZG § 4')


def test_an_unknown_preset_is_refused_with_the_list(load):
    with pytest.raises(SettingsError, match=r'law = "AT": .* DE, ES, EU, FR, PT, UK, US, US-CA, US-NY'):
        load('law = "AT"')


def test_a_hotel_has_its_own_law_or_none_and_nothing_of_the_portfolios(load):
    assert load('law = "DE"', own='law = "US"').rules == RulesSettings()
    assert load('law = "DE"', own='law = "none"') == load("")


def test_own_keys_override_a_preset_key_by_key(load):
    hotel = load('law = "DE"\nrules.max_mean_hours_per_week.hours = 44\nunder_age.18.min_rest_hours = 13')
    assert hotel.rules.max_mean_hours_per_week == MeanHours(44, 24)
    assert (hotel.under_age[18].min_rest_hours, hotel.under_age[18].max_hours_per_day) == (13, 8)
    assert law_warnings(hotel) == []
    desk = load('law = "FR"\nrules.max_hours_per_day = 9').departments["front_office"]
    assert desk.rules.max_hours_per_day is None


def test_the_plain_overtime_keys_override_a_presets_first_tier(load):
    def tiers(text):
        return [(tier.after_hours, tier.premium) for tier in load(text).pay.weekly_overtime]

    assert tiers('law = "US"\npay.overtime_after_hours = 38') == [(38, 0.5)]
    assert tiers('law = "FR"\npay.overtime_premium = 0.25') == [(35, 0.25), (43, 0.5)]
    with pytest.raises(SettingsError, match=r"pay.overtime_premium = 50: this is a share"):
        load('law = "US"\npay.overtime_premium = 50')


@pytest.mark.parametrize(
    ("law", "key", "article"),
    [
        ("DE", "rules.min_rest_hours = 10", "§ 5(1)"),
        ("DE", "rules.max_hours_per_day = false", "§ 3"),
        ("DE", "rules.weights.min_rest_hours = 5", "§ 5(1)"),
        ("DE", "rules.required_breaks = [{ after_hours = 6, minutes = 30 }]", "§ 4"),
        ("DE", "departments.engineering.roles.technician.rules.min_free_sundays_per_year = 10", "§ 11(1)"),
        ("DE", 'under_age.18.latest_end = "01:00"', "JArbSchG § 14"),
        ("EU", "rules.min_weekly_rest_hours = { hours = 35, weeks = 2 }", "art. 5"),
        ("UK", "rules.max_mean_hours_per_week = { hours = 48, weeks = 52 }", "reg. 4"),
        ("FR", "rules.required_breaks = [{ after_hours = 6, minutes = 20 }]", "L3121-16"),
        ("FR", "pay.least_holiday_premium = { 05-01 = 0.5 }", "L3133-6"),
        ("FR", "under_age.18.min_weekly_rest_hours = 48", "L3164-2"),
        ("ES", "rules.min_weekly_rest_hours = 36", "37.1"),
        ("DE", 'under_age.18.barred_dates = ["12-25"]', "JArbSchG § 18"),
        ("US", "pay.salaried_overtime_below = 0", "541.600"),
        ("US", "pay.overtime_credit_from = 0.25", "§ 207(e)(6)"),
        ("US", "pay.weekly_overtime = [{ after_hours = 44, premium = 0.5 }]", "§ 207(a)"),
        ("US", "pay.overtime_on_premiums = false", "§ 207(e)"),
        ("US-CA", "pay.daily_overtime = [{ after_hours = 8, premium = 0.5 }]", "§ 510"),
        ("US-NY", 'pay.least_shift_pay = { hours = 2, rate = "minimum_wage" }', "146-1.5"),
        ("ES", "pay.full_time_hours = 48", "34.1"),
        ("ES", "pay.overtime_after_hours = 44", "34.1"),
    ],
)
def test_a_key_that_loosens_the_law_is_named_with_the_article(load, law, key, article):
    (warning,) = said(law_warnings(load(f'law = "{law}"\n{key}')))
    assert warning.startswith(f"{key} loosens the law {law}")
    assert article in warning


def test_a_staff_column_that_loosens_the_law_is_named_with_its_people(load):
    cells = {"A": 50.0, "B": 45.0, "C": 60.0, "D": None}
    staff = [
        {"employee_id": who, "department": "front_office", "max_hours": most} for who, most in cells.items()
    ]
    (warning,) = said(law_warnings(load('law = "FR"'), staff))
    assert warning.startswith("The staff column max_hours, for A, C, loosens the law FR")


def test_the_young_have_the_strictest_of_the_rules_for_their_age():
    assert [legal_rules("DE", None, age)["latest_end"].value for age in (15, 16)] == ["20:00", "22:00"]
    assert "latest_end" not in legal_rules("DE", None, 18)
    assert legal_rules("FR", "front_office", 17)["max_hours_per_day"].value == 8


@pytest.mark.parametrize(
    ("key", "cause"),
    [
        ("pay.daily_overtime = [{after_hours=12, premium=1}, {after_hours=8, premium=0.5}]", "before tier 1"),
        ("pay.weekly_overtime = [{after_hours=40, premium=0.2}, {after_hours=40, premium=0.5}]", "overlap"),
        ("pay.weekly_overtime = [{after_hours=35, premium=0.2}, {after_hours=39, premium=0.1}]", "pays less"),
        ("pay.daily_overtime = [{after_hours=40, premium=0.5}]", "is this a weekly tier"),
        ("pay.weekly_overtime = [{after_hours=40, premium=0.5}]\npay.overtime_after_hours = 38", "not both"),
        ("pay.premiums = [{share=0.1, per_hour=2}]", "either share or per_hour"),
        ('pay.premiums = [{share=1, dates=["25-12"]}]', "the month and then the day"),
        ("rules.required_breaks = [{after_hours=9, minutes=45}, {after_hours=6, minutes=30}]", "in order"),
        ("rules.required_breaks = [{after_hours=6, minutes=30}, {after_hours=9, minutes=15}]", "the total"),
        ("rules.required_breaks = [{after=6, minutes=30}]", "no key 'after'"),
        ("rules.max_mean_hours_per_week = 48", "hours = 48, weeks = 17"),
        ("rules.min_weekly_rest_hours = {hours=35, weeks=3}", "over two weeks"),
        ("rules.min_weekly_rest_hours = {hours=35, days=2}", "whole days"),
        ("rules.max_night_worker_hours = {hours=40, weeks=2, night_minutes=120}", "when the night is"),
        ('rules.max_night_worker_hours = {hours=40, weeks=2, between=["22:00"]}', "write the night"),
        ('rules.barred_dates = ["25-12"]', "month and day"),
        ('holidays = {country="DE", region="Bavaria"}', "Its regions are BB, BE"),
    ],
)
def test_a_value_that_cannot_be_meant_is_refused_with_the_cause(load, key, cause):
    with pytest.raises(SettingsError, match=cause):
        load(key)


def test_staff_cells_hold_the_new_rules():
    def value(name, text):
        return getattr(read_rule_cell(name, text), name)

    assert value("min_weekly_rest_hours", "35") == WeeklyRest(35)
    assert value("min_weekly_rest_hours", "35,5 h over 2 weeks weight 3") == WeeklyRest(35.5, 2, 71)
    assert value("max_mean_hours_per_week", "off") is False
    assert value("max_night_worker_hours", "48 over 4") == MeanHours(48, 4, 1)
    assert value("required_breaks", "20 from 6; 45 after 9,5") == (
        RequiredBreak(359, 20),
        RequiredBreak(570, 45),
    )


@pytest.mark.parametrize(
    ("timezone", "text", "day", "is_holiday"),
    [
        ("US/Eastern", "", date(2027, 11, 25), True),  # Thanksgiving
        ("Asia/Calcutta", "", date(2027, 1, 26), True),  # Republic Day
        ("Iceland", "", date(2027, 6, 17), True),  # National Day
        ("Europe/London", "", date(2027, 3, 29), True),  # Easter Monday, which Scotland does not keep
        ("Europe/London", 'holidays.region = "SCT"', date(2027, 3, 29), False),
        ("Europe/Berlin", "", date(2027, 1, 6), False),
        ("Europe/Berlin", 'holidays.region = "BY"', date(2027, 1, 6), True),  # Epiphany
        ("UTC", 'law = "PT"', date(2027, 4, 25), True),
        ("America/Los_Angeles", 'law = "US-CA"', date(2027, 3, 31), True),  # the state's own
        ("Europe/Lisbon", "holidays.dates = [2027-06-13]", date(2027, 6, 13), True),
        ("Europe/Lisbon", "holidays.except_dates = [2027-04-25]", date(2027, 4, 25), False),
    ],
)
def test_public_holidays_go_by_country_and_region(load, timezone, text, day, is_holiday):
    assert (day in holidays_of(load(text, timezone))) is is_holiday


def test_a_missing_calendar_or_minimum_wage_is_named(load):
    assert "No public holidays" in said(missing_figures(load("pay.holiday_premium = 1", "CET")))[0]
    assert "minimum wage" in said(missing_figures(load('law = "US-NY"')))[0]
    assert missing_figures(load('law = "US-NY"\npay.minimum_wage = 17'), for_forecast=True) == []


@pytest.mark.filterwarnings("error")
@pytest.mark.parametrize("timezone", ["Asia/Calcutta", "Asia/Colombo", "Asia/Tokyo", "Europe/Berlin"])
def test_a_known_calendar_brings_no_warning(load, timezone):
    assert missing_figures(load("pay.holiday_premium = 1", timezone)) == []


@pytest.mark.parametrize(
    ("timezone", "text", "law"),
    [
        ("Europe/Berlin", "", "DE"),
        ("Europe/Berlin", 'law = "none"', None),
        ("Europe/Berlin", 'law = "EU"', "EU"),
        ("Europe/Berlin", 'holidays.country = "CH"', None),
        ("Atlantic/Canary", "", "ES"),
        ("Indian/Reunion", "", "FR"),
        ("Europe/Dublin", "", "EU"),
        ("Europe/Belfast", "", "UK"),
        ("Europe/Oslo", "", None),
        ("Asia/Tokyo", "", None),
        ("UTC", "", None),
        ("UTC", 'holidays.country = "gbr"', "UK"),
        ("CET", 'holidays.country = "IT"', "EU"),
        ("America/Chicago", "", "US"),
        ("America/Toronto", "", None),
        ("US/Pacific", 'holidays.region = "CA"', "US-CA"),
        ("US/Pacific", 'holidays.region = "California"', "US-CA"),
        ("US/Pacific", 'holidays.region = "NV"', "US"),
        ("America/New_York", 'holidays.region = "NY"', "US-NY"),
        ("America/New_York", 'holidays.region = "FL"', "US"),
        ("America/New_York", 'law = "none"', None),
    ],
)
def test_the_law_is_that_of_the_country_and_region(load, timezone, text, law):
    hotel = load(text, timezone)
    assert (hotel.law, open_question(hotel)) == (law, None)
    assert hotel.rules == load(f'law = "{law or "none"}"').rules


@pytest.mark.parametrize(
    ("timezone", "text", "key"),
    [
        ("America/New_York", "", "region"),
        ("US/Pacific", "", "region"),
        ("UTC", 'holidays.country = "US"', "region"),
        ("CET", "", "country"),
    ],
)
def test_a_place_that_could_have_several_laws_is_asked_for(load, timezone, text, key):
    assert open_question(load(text, timezone)).advice.startswith(f"Set holidays.{key}")


def test_settings_that_were_stored_with_no_law_keep_none():
    stored = '{"rooms": 9, "timezone": "Europe/Berlin", "law": null}'
    assert HotelSettings.model_validate_json(stored).rules == RulesSettings()


def test_each_command_says_the_law_and_only_the_hotel_that_leaves_it_open_stops(tmp_path):
    def output(*command, exit_code=0):
        result = CliRunner().invoke(app, [*command, str(tmp_path)], catch_exceptions=False)
        assert result.exit_code == exit_code, result.output
        return " ".join(result.output.split())

    zones = {"B": "Europe/Berlin", "N": "America/New_York", "T": "Asia/Tokyo"}
    tables = "".join(f'[hotels.{name}]\ntimezone = "{zone}"\n' for name, zone in zones.items())
    head = "rooms = 9\nas_of = 2027-01-03\ndays = 7\nrules.min_rest_hours = 10\n"
    (tmp_path / "innshift.toml").write_text(head + tables)
    for name in zones:
        write_hotel(tmp_path, name)
    told = [output("init"), output("check", exit_code=1), output("run", "--direct", exit_code=1)]
    for text in told:
        assert "Law at B: the preset DE (Germany)" in text
        assert "Law at T: no preset, so innshift's own default rules apply" in text
        assert "Set holidays.region" in text
    for text in told[1:]:
        assert "rules.min_rest_hours = 10 loosens the law DE: ArbZG § 5(1) has 11." in text
    assert "errors in N;" in told[1]
    assert "Failed: N." in told[2]
