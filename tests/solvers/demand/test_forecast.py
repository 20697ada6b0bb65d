import numpy as np
import polars as pl
import pytest
from hypothesis import given
from hypothesis import settings as hypothesis_settings
from hypothesis import strategies as st
from hypothesis.extra.numpy import arrays

from schemas.errors import DataError
from schemas.inputs import HotelInputs
from solvers.demand.forecast.books import Books
from solvers.demand.forecast.reconcile import reconcile
from tests.solvers.demand.builders import (
    AS_OF,
    SERIES,
    as_it_stood,
    assert_series_agree,
    booking,
    day,
    forecast,
    future,
    inputs_of,
    nightly_stays,
    problems,
    random_bookings,
    steady_bookings,
    table,
    totals,
)


def methods(occupancy):
    return future(occupancy)["method"].to_list()


def rooms(occupancy):
    return future(occupancy)["rooms_occupied"].to_list()


def test_history_counts_stays_but_not_cancellations_or_no_shows():
    rows = [
        booking(-2, nights=2, rooms=3),
        booking(-1, nights=0),
        booking(-1, cancelled=-3),
        booking(-1, status="cancelled"),
        booking(0, status="no_show"),
        booking(0, nights=4),
    ]
    history = forecast(inputs_of(reservations=rows)).table.filter(~pl.col("is_forecast"))
    assert history.select(SERIES).rows() == [(3, 3, 0), (3, 1, 1), (1, 1, 3)]


def test_past_nights_books_match_a_plain_count():
    rows = random_bookings(range(-30, 20))
    rebuilt = Books.as_of(table("reservations", rows), AS_OF).by_origin(25, 9)
    for origin in (-24, -7, 0):
        night = day(origin)
        standing = [r for r in rows if r["booked_on"] <= night < (r["cancelled_on"] or day(99))]
        for lead in (1, 4, 9):
            when = day(origin + lead)
            assert rebuilt[:, 24 + origin, lead - 1].tolist() == [
                sum(r["arrival"] <= when < r["departure"] for r in standing),
                sum(r["arrival"] == when for r in standing),
                sum(r["departure"] == when for r in standing),
            ]


@pytest.mark.parametrize(
    ("history", "method"), [(3, "books and pickup"), (60, "books and pickup"), (250, "learned")]
)
def test_a_steady_hotel_is_forecast_exactly(history, method):
    # The books show 35 from three days out, and 30 at two; every night ends with 40.
    occupancy = forecast(inputs_of(reservations=steady_bookings(range(-history, 40))))
    assert future(occupancy).select(SERIES).rows() == [(40, 40, 40)] * 14
    assert methods(occupancy) == [method] * 14
    assert not occupancy.issues


def test_a_group_on_the_books_shows_in_the_forecast():
    rows = [*steady_bookings(range(-60, 40)), booking(5, nights=2, rooms=25)]
    assert rooms(forecast(inputs_of(reservations=rows), days=7)) == [40, 40, 40, 40, 65, 65, 40]


def test_the_hotels_own_forecast_wins_and_ours_joins_it():
    inputs = inputs_of(reservations=steady_bookings(range(-60, 40)), occupancy=totals([3, 4], 55, 15, 15))
    occupancy = forecast(inputs, days=6)
    assert future(occupancy).filter(method="hotel forecast").select(SERIES).rows() == [(55, 15, 15)] * 2
    assert methods(occupancy)[1:3] == ["books and pickup", "hotel forecast"]
    assert_series_agree(occupancy.table)


def test_daily_totals_repeat_their_weekdays():
    week = [(50, 10, 40), (55, 20, 15), (60, 20, 15), (60, 20, 20), (70, 30, 20), (90, 40, 20), (80, 10, 20)]
    rows = [row for number in range(-34, 1) for row in totals([number], *week[(number - 1) % 7])]
    occupancy = forecast(inputs_of(occupancy=rows))
    assert future(occupancy).select(SERIES).rows() == week * 2
    assert set(methods(occupancy)) == {"weekday history"}


def test_a_missing_day_is_named_and_is_not_an_empty_hotel():
    occupancy = forecast(inputs_of(occupancy=totals(set(range(-28, 1)) - {-6, -5})))
    assert rooms(occupancy) == [60] * 14
    assert day(-6) not in occupancy.table["date"]
    assert "2026-05-04 to 2026-05-05" in problems(occupancy)


def test_a_new_hotel_is_planned_from_its_books_with_a_warning():
    occupancy = forecast(inputs_of(reservations=[booking(2, nights=2, rooms=12)]), days=4)
    assert rooms(occupancy) == [0, 12, 12, 0]
    assert set(methods(occupancy)) == {"books alone"}
    assert "may be low" in problems(occupancy)


def test_current_bookings_beside_daily_totals():
    rows = [booking(-20, nights=25), booking(3, nights=2, rooms=85), *(booking(n) for n in range(1, 30))]
    occupancy = forecast(inputs_of(reservations=rows, occupancy=totals(range(-28, 1))))
    assert rooms(occupancy)[3] > 80
    assert rooms(occupancy)[8:] == pytest.approx([60] * 6, abs=0.5)


def test_undated_bookings_are_a_floor_under_weekday_history():
    rows = [booking(number, rooms=40 if number <= 0 else 10, notice=None) for number in range(-40, 30)]
    occupancy = forecast(inputs_of(reservations=[*rows, booking(3, rooms=60, notice=None)]), days=4)
    assert rooms(occupancy) == [40, 40, 70, 40]
    assert "no booking date" in problems(occupancy)


def test_a_future_no_show_is_not_known_yet_and_an_undated_cancellation_is_named():
    rows = [
        *steady_bookings(range(-60, 40)),
        booking(2, rooms=9, status="no_show"),
        booking(3, status="cancelled"),
    ]
    occupancy = forecast(inputs_of(reservations=rows), days=3)
    assert rooms(occupancy) == [40, 49, 40]
    assert "cancelled_on" in problems(occupancy)


@pytest.mark.parametrize("last_arrival", [0, 5, -4])
def test_an_export_that_stops_short_is_not_an_empty_hotel(last_arrival):
    occupancy = forecast(inputs_of(reservations=steady_bookings(range(-60, last_arrival + 1))))
    assert rooms(occupancy) == [40] * 14
    assert occupancy.table.filter(pl.col("method") != "stale reservations")["rooms_occupied"].min() == 40
    assert methods(occupancy)[-1] == "weekday history"
    assert occupancy.issues


def exported_on(number):
    return as_it_stood(table("reservations", steady_bookings(range(-120, 40))), day(number)).to_dicts()


@pytest.mark.parametrize(
    "files", [{"occupancy": totals(range(-40, -4), 40)}, {"reservations": exported_on(-5)}]
)
def test_a_slightly_stale_export_is_a_warning(files):
    occupancy = forecast(inputs_of(**files))
    assert "stale: it ends on 2026-05-05" in problems(occupancy)
    assert rooms(occupancy) == pytest.approx([40] * 14, abs=5)


@pytest.mark.parametrize(
    "files", [{"occupancy": totals(range(-90, -39))}, {"reservations": exported_on(-40)}]
)
def test_a_very_stale_export_is_an_error(files):
    with pytest.raises(DataError, match="stale"):
        forecast(inputs_of(**files))


@pytest.mark.parametrize("years", [1, 2, 9])
def test_an_export_from_years_ago_is_not_a_closed_season(years):
    with pytest.raises(DataError, match="stale"):
        forecast(inputs_of(reservations=steady_bookings(seasonal(-60, 60))), as_of=day(364 * years + 300))


def test_an_as_of_date_before_all_data_is_an_error():
    with pytest.raises(DataError, match="Nothing up to 2026-05-10"):
        forecast(inputs_of(reservations=steady_bookings(range(100, 120))))


def seasonal(closes, opens):
    """Closed from `closes` until `opens`, this year and last."""
    return [n for n in range(-600, 200) if not (closes <= n < opens or closes <= n + 364 < opens)]


@pytest.mark.parametrize(("closes", "opens"), [(-60, 60), (-100, 8), (6, 120)])
def test_a_closed_season_is_seen_in_the_books(closes, opens):
    rows = [row for row in steady_bookings(seasonal(closes, opens)) if row["booked_on"] <= AS_OF]
    occupancy = forecast(inputs_of(reservations=rows))
    expected = [0 if closes <= number < opens else 40 for number in range(1, 15)]
    assert rooms(occupancy) == pytest.approx(expected, abs=2)
    assert [method == "closed" for method in methods(occupancy)] == [not each for each in expected]
    assert_series_agree(occupancy.table.tail(15))


def test_a_season_that_ends_a_week_earlier_than_last_year_winds_down():
    days = [number for number in range(-600, 3) if not 13 <= number + 364 < 120]
    occupancy = forecast(inputs_of(reservations=[*steady_bookings(days), booking(2, nights=4, rooms=5)]))
    assert rooms(occupancy)[2:] == pytest.approx([5, 5, 5] + [0] * 9, abs=2)
    assert methods(occupancy)[2:6] == ["books alone"] * 3 + ["closed"]


def test_reservations_that_hold_only_some_of_the_guests_do_not_halve_the_forecast():
    inputs = inputs_of(
        reservations=steady_bookings(range(-60, 40)), occupancy=totals(range(-60, 1), 90, 45, 45)
    )
    assert rooms(forecast(inputs)) == [90] * 14


def test_a_few_old_bookings_are_history_up_to_their_last_departure():
    history = forecast(inputs_of(reservations=[booking(-9, 2), booking(-8, 3)])).table
    assert history.filter(~pl.col("is_forecast"))["rooms_occupied"].to_list() == [1, 2, 1, 1, 0]


def test_with_daily_totals_a_closed_hotel_reopens_when_it_did_last_year():
    is_open = set(seasonal(-100, 8))
    occupancy = forecast(nightly_stays({number: 30 * (number in is_open) for number in range(-500, 1)}))
    assert rooms(occupancy) == pytest.approx([0] * 7 + [30] * 7, abs=1)
    assert methods(occupancy) == ["closed"] * 7 + ["last year"] * 7


@pytest.mark.parametrize(
    ("factor", "expected"), [(0.8, (48, 16, 16)), (2, (100, 100 / 3, 100 / 3)), (0, (0, 0, 0))]
)
@pytest.mark.parametrize("days", [range(-28, 1), range(1, 15)])
def test_a_scenario_scales_the_future_within_capacity(factor, expected, days):
    occupancy = forecast(inputs_of(occupancy=totals(days)), forecast={"occupancy_scale": factor})
    assert future(occupancy).select(SERIES).row(5) == pytest.approx(expected)
    assert set(occupancy.table.filter(~pl.col("is_forecast"))["rooms_occupied"]) <= {60}


@hypothesis_settings(max_examples=60)
@given(arrays(float, (3, 6), elements=st.floats(0, 150)), st.integers(0, 110))
def test_any_estimates_are_made_to_agree(estimate, last_night):
    series = reconcile(estimate, np.ones((3, 6)), np.full(6, 100.0), last_night)
    nights = np.concatenate([[last_night], series[0]])
    np.testing.assert_allclose(np.diff(nights), series[1] - series[2], atol=1e-6)
    assert series.min() >= 0
    assert series[:2].max() <= 100


def test_empty_tables_are_no_forecast():
    with pytest.raises(DataError):
        forecast(HotelInputs(reservations=table("reservations", [])))
