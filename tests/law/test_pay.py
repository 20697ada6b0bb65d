"""Pay, against official worked examples and sums done by hand."""

from datetime import date
from decimal import Decimal

import pytest

from tests.solvers.desk import FRI, MON, SAT, SUN, THU, TUE, WED, WEEK, WEEKDAYS, Desk

LOOSE = "rules.max_days_per_week = 7\nrules.max_days_in_a_row = 7\nrules.max_hours_per_week = 90"


def hotel(tmp_path, settings, **keys):
    return Desk(tmp_path, settings=f"{settings}\ncomfort.weight = 0", **keys).needs([MON])


def cost(desk, column="cost", **keys):
    return desk.plan(**keys).totals(column)[0]


def test_29_cfr_778_110_pays_588_for_46_hours_at_12(tmp_path):
    desk = hotel(tmp_path, 'law = "US"').employs("A", 12).works("A", WEEKDAYS).works("A", [SAT], end="14:00")
    assert cost(desk) == 588


def test_29_cfr_778_110_pays_637_when_the_week_earns_46_more(tmp_path):
    # The regulation's 46 is a bonus. Here it is 4 hours of evening pay, which enters the rate alike.
    extra = 'pay.premiums = [{ weekdays = ["saturday"], between = ["18:00", "24:00"], per_hour = 11.5 }]'
    desk = hotel(tmp_path, f'law = "US"\n{extra}').employs("A", 12).works("A", WEEKDAYS)
    assert cost(desk.works("A", [SAT], "16:00", "22:00")) == 637


def test_29_cfr_778_104_does_not_average_weeks_of_30_and_50_hours(tmp_path):
    desk = hotel(tmp_path, 'law = "US"').employs("A", 10).works("A", WEEKDAYS, end="14:00")
    desk.works("A", range(7, 12), end="18:00")
    assert cost(desk, days=14) == 850
    assert desk.totals("overtime_hours")[0] == 10


def test_the_labor_commissioners_split_shift_earns_72_and_5(tmp_path):
    desk = hotel(tmp_path, 'law = "US-CA"\npay.minimum_wage = 11').employs("A", 12)
    desk.works("A", [MON], "10:00", "13:00").works("A", [MON], "16:00", "19:00")
    assert (cost(desk), desk.totals("premium_cost")[0]) == (77, 5)


@pytest.mark.parametrize(
    ("parts", "hours", "is_due"),
    [
        ([("07:00", "10:00"), ("19:00", "22:00")], 6, True),
        ([("11:30", "15:00"), ("16:00", "22:00")], 9.5, True),
        ([("12:00", "15:00"), ("16:00", "22:00")], 9, False),
    ],
)
def test_12_nycrr_146_1_6_pays_an_hour_for_a_spread_of_over_10(tmp_path, parts, hours, is_due):
    desk = hotel(tmp_path, 'law = "US-NY"\npay.minimum_wage = 16').employs("A", 20)
    for part in parts:
        desk.works("A", [MON], *part)
    assert cost(desk) == 20 * hours + 16 * is_due


def test_a_short_shift_is_paid_up_to_the_least(tmp_path):
    desk = hotel(tmp_path, 'law = "US-NY"\npay.minimum_wage = 16').employs("A").works("A", [MON], end="09:00")
    assert cost(desk) == 20 + 2 * 16


def test_the_manuals_week_in_california(tmp_path):
    desk = hotel(tmp_path, 'law = "US-CA"').employs("A", hours=40).works("A", range(4), end="18:00")
    assert cost(desk.works("A", [FRI], end="21:00").asks("A", "leave", [SAT])) == 1360


def test_a_seventh_day_is_overtime_once(tmp_path):
    # 58 hours: 8 beyond the week's 40 by Saturday, then Sunday's 8 at 50% and 2 at 100%.
    desk = hotel(tmp_path, 'law = "US-CA"').employs("A").works("A", range(6)).works("A", [SUN], end="18:00")
    assert cost(desk) == 20 * (58 + 16 * 0.5 + 2)
    assert desk.totals("overtime_hours")[0] == 18


def test_a_contract_of_39_hours_in_france_holds_4_of_overtime(tmp_path):
    desk = hotel(tmp_path, 'law = "FR"').employs("A", hours=39).works("A", WEEKDAYS, end="17:00")
    assert cost(desk) == 20 * (45 + 4 * Decimal("0.1") + 4 * Decimal("0.2") + 2 * Decimal("0.5"))


@pytest.mark.parametrize(
    ("combine", "extra"), [("added", 4 * 3 + 6 * 5 + 6 * 20), ("highest", 2 * 3 + 6 * 20)]
)
def test_premiums_are_added_or_the_highest_is_paid(tmp_path, combine, extra):
    # 22:00 on the eve of Good Friday to 06:00: 3 an hour until 02:00, a quarter on Friday, and the holiday.
    settings = f"""pay.holiday_premium = 1\npay.combine_premiums = "{combine}"
        pay.premiums = [{{ between = ["20:00", "02:00"], per_hour = 3 }},
            {{ weekdays = ["friday"], share = 0.25 }}]"""
    desk = Desk(tmp_path, {"night": ("22:00", "06:00")}, settings, monday=date(2027, 3, 22)).employs("A")
    desk.works("A", [THU], "22:00", "06:00").needs([THU], "22:00", "06:00").plan()
    assert desk.totals("cost") == (160 + extra,) * 3


def test_the_engine_prefers_two_short_days_to_daily_overtime(tmp_path):
    shifts = {"long": ("08:00", "20:00"), "early": ("08:00", "14:00"), "late": ("14:00", "20:00")}
    for tiers, wanted in (("[]", {"long"}), ("[{ after_hours = 8, premium = 0.5 }]", {"early", "late"})):
        desk = Desk(tmp_path, shifts, f"pay.daily_overtime = {tiers}").employs("A", 20).employs("B", 22)
        assert {shift for *_, shift in desk.needs([MON], end="20:00").plan().roster()} == wanted


def test_the_engine_gives_a_seventh_day_to_someone_else(tmp_path):
    shifts, seventh = (
        {"short": ("08:00", "12:00")},
        "pay.seventh_day_overtime = [{after_hours = 0, premium = 0.5}]",
    )
    desk = Desk(tmp_path, shifts, f"{LOOSE}\n{seventh}").employs("A", 20).employs("B", 22)
    assert desk.needs(WEEK, end="12:00").plan().totals("cost")[1] == 4 * (6 * 20 + 22)


@pytest.mark.parametrize(
    ("start", "end", "paid"), [("07:00", "17:00", 880), ("06:00", "16:00", 880), ("07:00", "16:55", 870)]
)
def test_hours_beyond_a_shift_that_has_overtime_are_overtime_however_they_were_punched(
    tmp_path, start, end, paid
):
    shifts = {"early": ("07:00", "15:00", "overtime_hours = [1, 2]")}
    desk = Desk(tmp_path, shifts, "replanning.roster_is_announced = false").employs("A")
    desk.needs(range(4), "07:00", "17:00").works("A", range(4), start, end).plan()
    assert desk.totals("cost")[:2] == (paid, 880)


def test_a_late_change_is_paid_for_and_is_made_only_if_it_still_gains(tmp_path):
    def second_night(lost_share):
        terms = f"pay.late_change_pay = {{ notice_days = 7, hours = 1, lost_share = {lost_share} }}"
        free = "replanning = { frozen_days = 0, change_price_hours = 0 }"
        desk = Desk(tmp_path, settings=f"{terms}\n{free}").employs("A").needs([MON, TUE]).plan()
        desk.files["demand"].pop()
        return desk.needs([WED]).plan()

    # Wednesday is added for an hour's pay. Tuesday is dropped for half its pay.
    assert second_night(0.5).totals("cost")[1] == 2 * 160 + 20 + 80
    assert second_night(1).totals("cost")[1] == 3 * 160 + 20
