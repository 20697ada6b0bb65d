"""The rules of working time, from a hotel's files to its results."""

from datetime import date

import pytest

from tests.solvers.desk import FRI, MON, SAT, SUN, THU, TUE, WEEK, WEEKDAYS, Desk
from tests.solvers.rules.builders import breaches, only, person

LONG_WEEKS = "rules.max_days_per_week = 7\nrules.max_hours_per_week = 70\nrules.max_days_in_a_row = 7"
RELIEVED = 'law = "US-CA"\ndepartments.front_office.relieve_every_break = true'
PLAIN = "comfort.weight = 0\nrules.fair_hours = false"


def cited(desk):
    query = (
        "SELECT rule, article, amount FROM violations WHERE plan = 'current' AND is_hard ORDER BY date, rule"
    )
    return desk.rows(query)


def seventeen_weeks(desk, days_of):
    """The sixteen weeks before the plan, and the planned one."""
    for week in range(17):
        for day, start, end, unpaid in days_of(week):
            desk.works("A", [7 * (week - 16) + day], start, end, break_minutes=unpaid)
    return desk.needs([MON]).plan()


@pytest.mark.parametrize(
    ("weeks_with_overtime", "found"), [(10, []), (12, [("max_mean_hours_per_week", "WTR 1998, reg. 4", 8)])]
)
def test_the_official_uk_mean_of_47_1_hours_is_lawful(tmp_path, weeks_with_overtime, found):
    # 17 × 40 + 10 × 12 = 800, within 17 × 48 = 816. Two more such weeks make 824.
    def days_of(week):
        overtime = [(SAT, "08:00", "20:30", 30)] * (week < weeks_with_overtime)
        return [*((day, "08:00", "16:30", 30) for day in WEEKDAYS), *overtime]

    assert (
        cited(seventeen_weeks(Desk(tmp_path, settings='law = "UK"').employs("A", hours=40), days_of)) == found
    )


@pytest.mark.parametrize(
    ("last_end", "found"), [("08:30", []), ("09:30", [("max_night_worker_hours", "WTR 1998, reg. 6", 4)])]
)
def test_the_official_uk_night_worker_averages_8_hours_in_24(tmp_path, last_end, found):
    # Four nights of 12 hours for 17 weeks are 816 hours, in 119 − 17 = 102 days. The worker has opted out.
    def days_of(week):
        return [(day, "20:00", last_end if week == 16 else "08:30", 30) for day in range(4)]

    desk = Desk(tmp_path, settings=f'law = "UK"\n{LONG_WEEKS}', monday=date(2027, 8, 2), timezone="UTC")
    desk.employs("A", hours=48, max_mean_hours_per_week="off")
    assert [each for each in cited(seventeen_weeks(desk, days_of)) if each[0] != "min_rest_hours"] == found


def test_a_mean_counts_unknown_weeks_at_the_contract_and_leave_at_the_limit(tmp_path):
    def hours_rostered(prepare):
        desk = Desk(
            tmp_path / prepare.__name__,
            settings=f"{LONG_WEEKS}\n{PLAIN}\nrules.max_mean_hours_per_week = {{ hours = 32, weeks = 6 }}",
        )
        prepare(desk.employs("A", hours=30).needs(WEEK))
        return 8 * sum(who == "A" for who, *_ in desk.plan().roster())

    def no_history(desk):
        """192 − 5 × 30 leaves 42."""

    def hard_weeks(desk):
        """192 − 5 × 32 − 16 leaves 16. The two long weeks lie beyond the last 28 days' rows, in part."""
        desk.works("A", [7 * week + day for week in range(-5, 0) for day in range(4 + (week < -3))])

    def a_week_of_leave(desk):
        """192 − 4 × 32 − 32 leaves 32."""
        desk.works("A", [7 * week + day for week in (-5, -4, -2, -1) for day in range(4)]).employs(
            "B", role="porter"
        )
        desk.works("B", range(-35, 0)).asks("A", "leave", range(-21, -16))

    assert [hours_rostered(each) for each in (no_history, hard_weeks, a_week_of_leave)] == [40, 16, 32]


def test_a_weekly_rest_may_run_on_into_the_next_week_and_then_binds_it():
    rules = only(min_weekly_rest_hours=35)
    # Saturday's late ends at 23:00, so the rest lasts until Monday at 10:00.
    assert breaches(person(rules=rules, history="LLLLLL."), "S......") == []
    assert breaches(person(rules=rules, history="LLLLLL."), "E......") == [("min_weekly_rest_hours", 0, 1)]
    assert breaches(person(rules=rules, history="LLLLLLL"), "L......") == []


def test_one_long_rest_does_for_two_weeks_only_where_they_may_be_averaged():
    one, two = (person(rules=only(min_weekly_rest_hours={"hours": 36, "weeks": weeks})) for weeks in (1, 2))
    assert breaches(two, "EE...EEEEEEEEE") == []  # 88 hours
    assert (
        breaches(two, "EEE..EEEEEEEEE")
        == breaches(one, "EE...EEEEEEEEE")
        == [("min_weekly_rest_hours", 7, 1)]
    )


@pytest.mark.parametrize(
    ("monday", "article"), [(date(2027, 3, 1), None), (date(2027, 9, 13), "ArbZG § 11(1)")]
)
def test_free_sundays_are_paced_and_break_the_law_only_once_out_of_reach(tmp_path, monday, article):
    # Every Sunday of 2027 so far is worked. 7 March is the 10th of 52, and 19 September the 38th.
    desk = Desk(tmp_path, {"short": ("08:00", "12:00")}, 'law = "DE"', monday).employs("A").employs("B", 30)
    sundays = range(SUN, (date(2027, 1, 1) - monday).days, -7)
    desk.works("A", sundays, end="12:00").works("B", [day - 3 for day in sundays], end="12:00")
    desk.needs([SUN], end="12:00").plan()
    assert [row[:2] for row in cited(desk)] == [("min_free_sundays_per_year", article)]
    assert desk.roster() == {("B", SUN, "short")}


def test_a_years_overtime_counts_the_weeks_already_worked(tmp_path):
    # Nine weeks of 48 hours have used 72 of the 80. One more day fits into the next two weeks.
    desk = Desk(
        tmp_path,
        settings=f"{LONG_WEEKS}\n{PLAIN}\nrules.max_overtime_hours_per_year = 80",
        monday=date(2027, 3, 8),
    )
    desk.employs("A", hours=40).works("A", [day for day in range(-63, 0) if day % 7 != SUN])
    assert len(desk.needs(range(14)).plan(days=14).roster()) == 11


def test_the_rules_for_the_young_end_on_the_birthday(tmp_path):
    shifts = {"late": ("18:00", "23:00")}
    desk = Desk(tmp_path, shifts, 'law = "DE"').employs("A", birth_date="2009-01-07", latest_end="24:00")
    desk.works("A", WEEKDAYS, "18:00", "23:00", break_minutes=0).needs(WEEKDAYS, "18:00", "23:00").plan()
    assert {day for _, day, _ in desk.roster()} == {THU, FRI}
    on_each_day = [("latest_end", "JArbSchG § 14"), ("required_breaks", "JArbSchG § 11")]
    assert [row[:2] for row in cited(desk)] == on_each_day * 3
    assert not any(
        "2009" in table.write_csv() for table in desk.tables.values() if "break_starts" not in table.columns
    )


def test_a_stricter_rule_of_the_hotels_own_names_no_article(tmp_path):
    desk = Desk(tmp_path, settings='law = "EU"\nrules.min_rest_hours = 13').employs("A").needs([MON])
    desk.works("A", [MON, THU], "16:00", "21:00").works("A", [TUE], "09:00", "12:00").works(
        "A", [FRI], "07:00", "12:00"
    )
    assert [article for _, article, _ in cited(desk.plan())] == [None, "Directive 2003/88/EC, art. 3"]


@pytest.mark.parametrize("nights", [1, 2])
def test_what_it_costs_to_keep_the_law_is_its_own_part_of_the_saving(tmp_path, nights):
    # A works seven short days at 20. The lawful roster gives one to B, at 30: 4 hours × 10 more.
    settings = (
        'law = "US-NY"\npay.minimum_wage = 15\nrules = { max_days_per_week = 7, max_days_in_a_row = false }'
    )
    desk = Desk(tmp_path, {"short": ("08:00", "12:00")}, settings).employs("A").employs("B", 30)
    desk.works("A", range(-7, 7), end="12:00").needs(WEEK, end="12:00")
    desk.plan()
    if nights == 2:
        desk.posted = desk.posted.with_columns(is_proposal=True)
        desk.plan()
    today, _, posts = desk.totals("cost")
    assert desk.parts()["keeping_the_law"] == -40
    assert "better_timing" not in desk.parts()
    assert sum(desk.parts().values()) == today - posts


def test_relief_for_a_break_is_a_cost_of_keeping_the_law(tmp_path):
    # A's usual day has no break. A whole shift of B's, from 08:00 to 12:00, relieves the meal.
    desk = Desk(tmp_path, {}, RELIEVED).employs("AB").needs([MON], "09:00", "17:00")
    desk.works("A", range(-7, -2), "09:00", "17:00", break_minutes=0).asks(
        "A", "unavailable", range(1, 7)
    ).plan()
    assert desk.totals("cost")[:2] == (160, 240)
    assert desk.parts()["keeping_the_law"] == -80


def test_past_the_deadline_the_cost_of_keeping_the_law_is_left_unknown(tmp_path):
    desk = Desk(tmp_path, {}, RELIEVED).employs("AB").needs([MON], "09:00", "17:00")
    desk.works("A", range(-7, -2), "09:00", "17:00", break_minutes=0).plan(deadline=0.0)
    assert desk.rows("SELECT part FROM saving_parts WHERE part = 'keeping_the_law'") == []
    assert desk.value("SELECT status FROM solves WHERE plan = 'optimized'") == "time limit"
