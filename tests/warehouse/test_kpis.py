from datetime import date, timedelta
from decimal import Decimal

import pytest

from flows.studies.publishing import publish_studies
from schemas.results.studies import STUDY_TABLES
from tests.warehouse.builders import AS_OF, good_run, publish, query, settings_for, three_plans, totals
from warehouse.store import HotelRun

NO_STAFF = three_plans()[2:]
ATTENDANTS = {"department": "housekeeping", "role": "room_attendant", "rooms_cleaned": 1200.0}
ALLOWANCE = {"allowance_headcount": 1, "allowance_fte": 0.75, "allowance_cost": Decimal("150.00")}


def one(folder, sql):
    (row,) = query(folder, sql)
    return row


def test_figures_add_up_from_roles_to_the_portfolio(folder):
    housekeeping = [
        totals(
            "current", 10, "3000.20", overtime_hours=60.0, leave_hours=40.0, short_hours=3.0, **ATTENDANTS
        ),
        totals("optimized", 10, "2900.00", idle_hours=7.0, **ATTENDANTS),
        totals("right_sized", 7, "2400.00", **ALLOWANCE, **ATTENDANTS),
        *three_plans("100", "100", "160", department="housekeeping", role="supervisor"),
    ]
    publish(folder, good_run("A", plan_totals=housekeeping + three_plans()))

    assert query(folder, "SELECT role, saving FROM kpi_role ORDER BY 1") == [
        ("receptionist", Decimal("200.09")),
        ("room_attendant", Decimal("600.20")),
        ("supervisor", -60),
    ]
    departments = "SELECT department, saving, old_minutes_per_room_cleaned FROM kpi_department ORDER BY 1"
    # Attendants alone clean: (800 − 40 on leave) hours for 1,200 rooms.
    assert query(folder, departments) == [
        ("front_office", Decimal("200.09"), None),
        ("housekeeping", Decimal("540.20"), 38),
    ]
    expected = {
        "old_headcount": 20,
        "new_headcount": 15,
        "new_headcount_with_allowance": 16,
        "new_fte_with_allowance": 15.75,
        "old_cost": Decimal("4100.30"),
        "optimized_cost": Decimal("3950.05"),
        "new_cost": Decimal("3360.01"),
        "new_cost_with_allowance": Decimal("3510.01"),
        "saving": Decimal("740.29"),
        "optimized_saving": Decimal("150.25"),
        "saving_after_allowance": Decimal("590.29"),
        "old_short_hours": 3,
        "optimized_idle_hours": 7,
        "demand_hours": 900,
        "occupied_rooms": 150,  # three planned nights of 50; the as-of date is not one
        "new_hours_per_occupied_room": 8,  # 15 × 80 / 150
        "old_cost_per_occupied_room": Decimal("27.34"),
        "old_overtime_share": 60 / 1600,
    }
    for view in ("kpi_hotel", "kpi_portfolio"):
        assert one(folder, f"SELECT {', '.join(expected)} FROM {view}") == tuple(expected.values())


@pytest.mark.parametrize("unknown", [None, float("nan")])
def test_an_unknown_part_makes_the_sum_unknown(folder, unknown):
    unpriced = three_plans(old=None, role="porter", short_hours=unknown)
    publish(folder, good_run("A", plan_totals=three_plans() + unpriced))
    for view in ("kpi_department", "kpi_hotel", "kpi_portfolio"):
        figures = one(
            folder, f"SELECT old_headcount, old_cost, saving, new_cost, new_short_hours FROM {view}"
        )
        assert figures == (10, None, None, Decimal("1600.02"), None)


def test_old_and_new_cover_the_same_hotels(folder):
    publish(
        folder,
        good_run("A"),
        good_run("B"),
        good_run("C", plan_totals=NO_STAFF),
        good_run("D", plan_totals=three_plans(old=None)),
        HotelRun("E", AS_OF, 3, error="bad"),
    )
    columns = "hotels, hotels_left_out, old_headcount, new_headcount, saving, occupied_rooms, note"
    note = "Left out of the totals: C (no staff file), D (a pay rate is missing), E (no good run)."
    assert one(folder, f"SELECT {columns} FROM kpi_portfolio") == (2, 3, 10, 8, Decimal("400.18"), 300, note)
    assert query(folder, "SELECT hotel_id FROM hotels WHERE in_portfolio_totals ORDER BY 1") == [
        ("A",),
        ("B",),
    ]


def test_with_no_staff_file_anywhere_the_new_figures_still_add_up(folder):
    publish(folder, good_run("A", plan_totals=NO_STAFF), good_run("B", plan_totals=NO_STAFF))
    figures = one(folder, "SELECT old_headcount, saving, new_headcount, new_cost, note FROM kpi_portfolio")
    assert figures == (None, None, 8, Decimal("1600.02"), None)


def test_currencies_are_added_only_with_a_rate(folder):
    currencies = {"B": "GBP"}
    columns = "SELECT old_headcount, old_cost, new_cost, saving, currency, note FROM kpi_portfolio"
    publish(folder, good_run("A"), good_run("B"), settings=settings_for("A", "B", currencies=currencies))
    *figures, note = one(folder, columns)
    assert figures == [10, None, None, None, "EUR"] and "no rate for GBP" in note

    rated = settings_for("A", "B", currencies=currencies, exchange_rates={"GBP": "1.17"})
    publish(folder, HotelRun("A", AS_OF, 3), HotelRun("B", AS_OF, 3), settings=rated)
    # 1,000.10 × 1.17 = 1,170.117 and 800.01 × 1.17 = 936.0117.
    assert one(folder, columns) == (
        10,
        Decimal("2170.22"),
        Decimal("1736.02"),
        Decimal("434.20"),
        "EUR",
        None,
    )
    assert one(folder, "SELECT old_cost, currency FROM kpi_hotel WHERE hotel_id = 'B'") == (
        Decimal("1000.10"),
        "GBP",
    )
    assert query(folder, "SELECT saving FROM history.kpi_portfolio ORDER BY run_id") == [
        (None,),
        (Decimal("434.20"),),
    ]


def test_old_results_keep_their_currency_when_the_settings_change(folder):
    publish(folder, good_run("A"), settings=settings_for("A", currencies={"A": "GBP"}))
    publish(folder, HotelRun("A", AS_OF, 3, error="bad"))
    assert one(folder, "SELECT currency, exchange_rate FROM hotels") == ("GBP", None)
    assert one(folder, "SELECT old_cost FROM kpi_portfolio") == (None,)


def test_the_totals_say_when_a_hotel_is_behind(folder):
    publish(folder, good_run("A"), good_run("B", AS_OF + timedelta(days=2)))
    assert one(folder, "SELECT note FROM kpi_portfolio") == ("The hotels' plans cover different days.",)


def year(new_cost):
    rows = [
        {
            "as_of": AS_OF,
            "role": role,
            "month": date(2026, month, 1),
            "old_headcount": 6,
            "core_posts": 3,
            "seasonal_posts": 2 * (month == peak),
            "allowance_headcount": 1,
            "old_cost": Decimal(100),
            "new_cost": Decimal(new_cost),
            "allowance_cost": Decimal(5),
        }
        for role, peak in (("receptionist", 7), ("technician", 1))
        for month in range(1, 13)
    ]
    return {"year_sizing": STUDY_TABLES["year_sizing"].frame(rows)}


def test_a_yearly_saving_comes_only_from_the_latest_sizing(folder):
    publish(folder, good_run("A"))
    assert query(folder, "FROM kpi_year") == []
    for new_cost in (70, 80):
        publish_studies(folder, settings_for("A"), {"A": year(new_cost)})
    # The two roles peak in different months: 2 × (3 + 1) + 2 posts.
    columns = "old_headcount, core_posts, peak_posts, saving, saving_after_allowance, old_short_hours"
    assert one(folder, f"SELECT {columns} FROM kpi_year") == (12, 6, 10, 24 * 20, 24 * 15, None)
    assert one(folder, "SELECT count(*) FROM year_sizing") == (24,)
    assert one(folder, "SELECT saving FROM kpi_portfolio") == (Decimal("200.09"),)
    assert one(folder, "SELECT count(*) FROM history.kpi_portfolio") == (1,)
