"""The year is February 2027 to January 2028: 365 days. A post of 40 h at 20 costs 800 a week."""

from dataclasses import replace
from datetime import date

import polars as pl
import pytest

from solvers.demand.pace import OwnPace, RolePace
from solvers.pools.gathering import gather
from solvers.workforce.year.transition import measured_turnover
from solvers.year_plan import plan_years, plans_are_due
from tests.solvers.pools.town import MON, MONDAY, ROOMS, SAT, WEEKDAYS, Town

WEEKS = 365 / 7
POST = 800 * WEEKS
NO_ABSENCES = "sizing.leave_weeks = 0\nsizing.sickness_weeks = 0\n"
SUMMER = range(25, 34)  # the weeks from 28 June to 29 August


def every(weekdays, weeks=range(58)):
    return [7 * week + day for week in weeks for day in weekdays]


def hotel(folder, people, settings="", hotels="H", absences=NO_ABSENCES):
    town = Town(folder, hotels, settings=f'law = "none"\n{absences}{settings}')
    for person in people:
        town.employs(hotels[0], person)
    return town


def planned(town, seconds=30, change=lambda facts: facts):
    hotels, horizon, pool = town.read()
    hotels = {name: change(facts) for name, facts in hotels.items()}
    plans = plan_years(hotels, gather(hotels, horizon, pool, {}), seconds)
    tables = {
        name: pl.concat([each.tables[name] for each in plans.values()])
        for name in plans[town.hotels[0]].tables
    }
    for row in tables["year_totals"].drop_nulls("old_cost").to_dicts():
        assert row["old_cost"] - row["saving_at_equal_cover"] + row["cover_cost"] == row["new_cost"]
        assert min(row["saving_at_equal_cover"], row["cover_cost"]) >= 0
        assert row["saving_low"] <= row["saving_at_equal_cover"] <= row["saving_high"]
        assert row["new_short_hours"] <= row["old_short_hours"] + 0.01
    totals = tables["year_totals"].select(pl.col("old_cost") - pl.col("new_cost")).to_series()
    assert tables["workforce_actions"]["yearly_saving"].sum() == totals.sum()
    return tables


def figures(tables, *columns):
    return pytest.approx([float(tables["year_totals"][name].sum()) for name in columns], abs=0.2)


def steps(tables):
    return tables["workforce_actions"].select("kind", "posts").rows()


def test_a_right_team_shows_old_equal_to_new(tmp_path):
    tables = planned(hotel(tmp_path, "A").needs("H", every(WEEKDAYS)))

    assert figures(tables, "old_headcount", "new_headcount", "old_cost", "new_cost", "new_fte") == [
        1,
        1,
        POST,
        POST,
        1,
    ]
    assert steps(tables) == [("keep", 0)]
    assert tables["year_weeks"]["cost"].to_list() == [800] * 52
    assert tables["year_budget"].row(0) == (date(2027, 2, 1), "front_office", 160, 1, 3200, 1)


def test_spare_posts_go_only_as_people_leave(tmp_path):
    tables = planned(hotel(tmp_path, "ABC", "sizing.turnover = 0.5").needs("H", every(WEEKDAYS)))

    # The first of three leaves after 1 / 1.5 years, on 4 September, and the second a year later.
    assert figures(tables, "new_headcount", "saving_at_equal_cover", "first_year_saving") == [
        1,
        2 * POST,
        150 * 800 / 7,
    ]
    assert tables["workforce_actions"]["action"].to_list() == [
        "Front office: do not replace the next two receptionists on 40 hours who leave. "
        "At a turnover of 50% a year, expect that by September 2028."
    ]


def test_with_no_turnover_nobody_goes(tmp_path):
    tables = planned(hotel(tmp_path, "ABC", "sizing.turnover = 0").needs("H", every(WEEKDAYS)))

    assert figures(tables, "new_headcount", "saving_at_equal_cover") == [3, 0]


@pytest.mark.parametrize(
    ("hiring", "permanent", "saving"), [(120, 1, 2 * (POST - 9 * 800 - 120 * 20)), (1800, 3, 0)]
)
def test_a_summer_is_met_by_seasonal_posts_unless_hiring_is_too_dear(tmp_path, hiring, permanent, saving):
    town = hotel(tmp_path, "ABC", f"sizing.hiring_cost_hours = {hiring}").needs("H", every(WEEKDAYS))
    tables = planned(town.needs("H", every(WEEKDAYS, SUMMER), "late", people=2))

    assert figures(tables, "new_headcount", "seasonal_posts", "saving_at_equal_cover") == [
        permanent,
        3 - permanent,
        saving,
    ]
    words = " ".join(tables["workforce_actions"]["action"])
    assert ("two seasonal receptionists on 40 hours from 28 June to 29 August" in words) == bool(saving)


def test_a_daily_peak_keeps_people_whom_the_weeks_hours_would_not(tmp_path):
    tables = planned(hotel(tmp_path, "ABCD").needs("H", every([MON]), people=3))

    assert figures(tables, "new_headcount", "saving_at_equal_cover") == [3, POST]


def test_leave_is_taken_in_whole_weeks_so_one_post_needs_a_second(tmp_path):
    # One person could work the three days even with 12% less time, but not in a week away.
    tables = planned(hotel(tmp_path, "ABC", absences="").needs("H", every(range(3))))

    assert figures(tables, "new_headcount", "new_short_hours") == [2, 0]
    assert tables["year_weeks"]["may_be_on_leave"].max() == 2  # of the three who are still there


def test_the_engine_finds_what_a_rule_loses(tmp_path):
    # By hours and days one person is enough, but nobody may work more than three days in a row.
    town = hotel(tmp_path, "ABC", "rules.max_days_in_a_row = 3").needs("H", every(WEEKDAYS))

    assert figures(planned(town), "new_headcount", "new_short_hours") == [2, 0]


def test_cover_is_bought_apart_from_the_saving(tmp_path):
    # A post of 40 h covers the weekend's 16: 2.5 hours of pay for each.
    tables = planned(hotel(tmp_path, "A").needs("H", every(range(7))))

    assert figures(tables, "saving_at_equal_cover", "cover_cost", "old_short_hours", "new_short_hours") == [
        0,
        POST,
        16 * WEEKS,
        0,
    ]
    assert figures(tables, "first_year_saving") == [-120 * 20]
    assert steps(tables) == [("hire", 1)]


def test_a_dear_post_is_offered_and_not_planned(tmp_path):
    tables = planned(hotel(tmp_path, "A").needs("H", every(range(6))))

    assert figures(tables, "new_headcount", "cover_cost", "new_short_hours") == [1, 0, 8 * WEEKS]
    assert "would cover 417 more hours a year, at 100 " in tables["workforce_actions"]["action"][-1]


def test_a_desk_that_is_always_manned_gets_its_post_at_any_price(tmp_path):
    town = hotel(
        tmp_path,
        "ABCD",
        '[[departments.front_office.shifts]]\nname = "night"\nstart = "23:00"\nend = "07:00"',
    )
    town.add(
        "H",
        "demand",
        range(-1, 406),
        start="23:00",
        end="07:00",
        required=1,
        department="front_office",
        role="receptionist",
    )
    tables = planned(town.needs("H", every(range(7))).needs("H", every(range(7)), "late"))

    assert figures(tables, "new_headcount", "old_short_hours", "new_short_hours") == [5, 8 * WEEKS, 0]


def test_a_weekly_peak_is_left_to_an_agency(tmp_path):
    agency = '[[agencies]]\nname = "temps"\nroles = ["receptionist"]\nhourly_rate = 30'
    tables = planned(hotel(tmp_path, "AB", agency).needs("H", every(range(SAT + 1))))

    assert figures(tables, "new_headcount", "saving_at_equal_cover") == [1, POST - 240 * WEEKS]


def test_a_known_leaver_is_no_saving_and_a_known_rise_is_paid(tmp_path):
    town = hotel(tmp_path, "").needs("H", every(WEEKDAYS)).employs("H", "B", end_date=date(2027, 2, 28))
    town.employs("H", "A", valid_from=date(2026, 1, 1)).employs(
        "H", "A", rate=25, valid_from=date(2027, 3, 1)
    )
    tables = planned(town)

    cost = 2 * 4 * 800 + (WEEKS - 4) * 1000
    assert figures(tables, "old_headcount", "new_headcount", "old_cost", "new_cost") == [2, 1, cost, cost]


def test_a_known_leaver_who_is_needed_is_replaced(tmp_path):
    tables = planned(
        hotel(tmp_path, "").needs("H", every(WEEKDAYS)).employs("H", "A", end_date=date(2027, 2, 28))
    )

    assert figures(tables, "cover_cost") == [POST - 4 * 800]
    assert tables["workforce_actions"].select("kind", "date").rows() == [("hire", date(2027, 3, 1))]


def test_annual_hours_move_idle_hours_to_the_busy_weeks(tmp_path):
    # A contract of 32 h, for 24 h in the first 26 weeks and 40 h in the rest.
    town = hotel(tmp_path, "", "sizing.annual_hours_band = 8").employs("H", "A", hours=32)
    tables = planned(town.needs("H", every(range(3))).needs("H", every([3, 4], range(30, 58))))

    # The year's 365th day is a seventh of a busy week, for which nothing was put by.
    assert figures(tables, "saving_at_equal_cover") == [26 * 8 * 20]
    assert ("annual_hours", 0) in steps(tables)


def test_a_small_job_goes_to_those_who_hold_its_role(tmp_path):
    town = (
        hotel(tmp_path, "")
        .employs("H", "A", other_roles="housekeeping.room_attendant")
        .employs("H", "B", job=ROOMS)
    )
    tables = planned(town.needs("H", every(range(4))).needs("H", every([4]), job=ROOMS))

    assert figures(tables, "new_headcount", "saving_at_equal_cover") == [1, POST]


def test_sharing_is_proposed_where_one_hotel_is_idle_and_the_next_is_short(tmp_path):
    town = hotel(tmp_path, "P", hotels="AB").needs("A", every(range(4))).employs("B", "Q")
    tables = planned(town.needs("B", every(range(6))))

    # P's idle day goes to B, which pays A for it.
    assert ("share", 1) in steps(tables)
    assert figures(tables, "new_headcount", "new_short_hours", "new_cost", "cover_cost") == [
        2,
        0,
        2 * POST,
        160 * WEEKS,
    ]


@pytest.mark.parametrize(("pace", "proven"), [(None, 0), (1.0, POST), (1.25, 0.75 * POST), (2.5, 0)])
def test_the_saving_is_proven_as_far_as_the_pace_has_been_shown(tmp_path, pace, proven):
    record = {("front_office", "receptionist"): RolePace(1.0, "", "", pace, None, None)} if pace else {}
    town = hotel(tmp_path, "AB").needs("H", every(WEEKDAYS))
    tables = planned(
        town, change=lambda facts: replace(facts, demand=replace(facts.demand, pace=OwnPace(record)))
    )

    assert figures(tables, "saving_at_equal_cover", "proven_saving") == [POST, proven]


def test_without_a_staff_file_there_is_a_team_and_no_saving(tmp_path):
    tables = planned(
        hotel(tmp_path, "", "pay.hourly_rates.receptionist = 20").needs("H", every(range(7)), people=5)
    )

    assert figures(tables, "new_headcount", "new_cost") == [7, 7 * POST]
    assert tables["year_totals"].select("old_headcount", "saving_at_equal_cover").row(0) == (None, None)


def test_a_solve_that_is_cut_short_says_so_and_is_made_again(tmp_path):
    town = hotel(tmp_path, "ABC").needs("H", every(WEEKDAYS))
    tables = planned(town, seconds=1e-6)

    assert tables["year_plans"]["is_cut_short"].to_list() == [True]
    assert is_due(town, tables)


def is_due(town, tables, night=0):
    hotels, horizon, pool = town.read(night)
    hotels = {
        name: replace(each, inputs=replace(each.inputs, last_plan=tables)) for name, each in hotels.items()
    }
    return plans_are_due(hotels, gather(hotels, horizon, pool, {}))


def test_a_plan_is_due_after_a_month_or_a_change_unless_it_is_approved(tmp_path):
    town = hotel(tmp_path, "AB").needs("H", every(WEEKDAYS))
    tables = planned(town)
    approved = tables | {"year_plans": tables["year_plans"].with_columns(is_approved=True)}

    assert [is_due(town, tables, night) for night in (0, 30, 31)] == [False, False, True]
    assert is_due(town.employs("H", "C"), tables)
    assert not is_due(town, approved, 31)


def test_last_months_team_stays_unless_another_is_clearly_better(tmp_path):
    def team(folder, rate, last=None):
        agency = f'[[agencies]]\nname = "temps"\nroles = ["receptionist"]\nhourly_rate = {rate}'
        town = hotel(folder, "AB", agency).needs("H", every(range(7)))
        return planned(
            town, change=lambda facts: replace(facts, inputs=replace(facts.inputs, last_plan=last))
        )

    # The weekend's 16 h cost as much as the second post at 50 an hour.
    smaller = team(tmp_path, 40)
    heads = [
        each["year_totals"]["new_headcount"].item()
        for each in (smaller, team(tmp_path, 49), team(tmp_path, 49, smaller))
    ]
    assert heads == [1, 2, 1]


def test_turnover_is_read_from_a_file_that_keeps_its_leavers():
    def turnover(*leavers):
        rows = [(str(n), None, None) for n in range(10)] + [
            (f"L{n}", *dates) for n, dates in enumerate(leavers)
        ]
        schema = {"employee_id": pl.String, "start_date": pl.Date, "end_date": pl.Date}
        return measured_turnover(pl.DataFrame(rows, schema, orient="row"), MONDAY)

    long_ago, in_june, seasonal = (
        (None, date(2025, 1, 1)),
        (None, date(2026, 6, 1)),
        (date(2026, 6, 1), date(2026, 9, 1)),
    )
    assert turnover(long_ago, in_june, in_june, seasonal) == 0.2
    assert turnover((None, date(2026, 12, 1))) is None
