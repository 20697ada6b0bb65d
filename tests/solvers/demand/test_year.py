import numpy as np
import polars as pl
import pytest

from schemas.horizon import Horizon
from schemas.inputs import HotelInputs
from solvers.demand import forecast_year
from solvers.demand.forecast.year import year_occupancy
from solvers.problems.daily_hours import daily_hours
from tests.solvers.demand.builders import (
    AS_OF,
    as_it_stood,
    assert_series_agree,
    booking,
    day,
    hotel,
    inputs_of,
    nightly_stays,
    problems,
    totals,
)

YEAR = Horizon(AS_OF, 380, "Europe/Lisbon")


def year(inputs, departments=("housekeeping",), **settings):
    return forecast_year(inputs, hotel(**settings), YEAR, departments)


def rooms(inputs, which="middle"):
    return getattr(year_occupancy(inputs, hotel(), YEAR), which)["rooms_occupied"].to_numpy()


def test_the_year_repeats_last_years_weekdays_and_seasons():
    past = {n: 40 + 10 * (day(n).weekday() == 5) + 30 * (day(n).month == 8) for n in range(-363, 1)}
    occupancy = year(nightly_stays(past)).occupancy
    assert occupancy["rooms_occupied"].to_list() == [past[(n - 1) % 364 - 363] for n in range(1, 381)]
    assert_series_agree(occupancy)


def test_the_low_and_high_years_bring_less_and_more_work():
    planned = year(nightly_stays(dict.fromkeys(range(-363, 1), 50)))
    # Half the rooms stay empty. With e^0.25 times the demand, 0.5^1.284 = 0.411 do; with e^-0.25, 0.583.
    assert planned.occupancy.select("rooms_occupied_low", "rooms_occupied_high").row(100) == (41.7, 58.9)
    low, middle, high = (
        daily_hours(each["housekeeping"], "room_attendant", YEAR)
        for each in (planned.low, planned.middle, planned.high)
    )
    assert (low < middle).all() and (middle < high).all()


@pytest.mark.parametrize("before", [40, 60])
def test_part_of_the_trend_goes_on_and_fades(before):
    ahead = rooms(nightly_stays({n: 50 if n > -364 else before for n in range(-800, 1)}))
    kept = (ahead - 50) / (50 - before)
    assert 0 < kept[360] < kept[5] < 0.6


def test_growth_neither_overfills_the_hotel_nor_opens_a_closed_season():
    def sold(n):
        return {1: 0, 8: 100}.get(day(n % 364).month, 60 if n > -364 else 40)

    inputs = nightly_stays({n: sold(n) for n in range(-800, 1)})
    for which in ("low", "middle", "high"):
        ahead = rooms(inputs, which)
        assert ahead.max() == 100
        assert [each == 0 for each in ahead] == [sold(n) == 0 for n in range(1, 381)]


def test_the_thin_first_weeks_of_an_export_are_no_trend():
    assert set(rooms(nightly_stays({n: 50 if n > -370 else 10 for n in range(-419, 1)}))) == {50}


def long_bookings(extra=()):
    """Every night 20 rooms are booked half a year ahead, of which 4 cancel, and 30 the day before."""
    kinds = ((16, 180, False), (4, 180, True), (30, 1, False))
    rows = [
        booking(n, rooms=count, notice=notice, cancelled=n - 2 if cancels else None)
        for n in range(-400, 365)
        for count, notice, cancels in kinds
    ]
    return inputs_of(reservations=[*rows, *extra])


def test_books_like_last_years_change_nothing_and_fuller_ones_lift_their_days():
    assert set(rooms(long_bookings())) == {46}
    ahead = rooms(long_bookings([booking(100, nights=7, rooms=20, notice=120)]))
    # Of 20 more rooms booked, 16 will come. Some of those would have booked later anyway.
    assert 8 < ahead[102] - 46 <= 16
    assert abs(ahead[50] - 46) < 1


def test_nothing_booked_or_cancelled_after_the_as_of_date_counts():
    inputs = long_bookings([booking(100, rooms=20, notice=50), booking(60, rooms=9, notice=90, cancelled=9)])
    stood = HotelInputs(reservations=as_it_stood(inputs.reservations, AS_OF))
    np.testing.assert_array_equal(rooms(inputs), rooms(stood))


def test_an_export_without_past_cancellations_shows_no_growth():
    reservations = as_it_stood(long_bookings().reservations, AS_OF).filter(pl.col("status") == "confirmed")
    assert set(rooms(HotelInputs(reservations=reservations))) == {46}


def test_bookings_reopen_days_that_were_closed_only_last_year():
    past = totals(n for n in range(-727, 1) if not -300 <= n < -286) + totals(range(-300, -286), 0, 0, 0)
    ahead = rooms(inputs_of(occupancy=past, reservations=[booking(64, nights=7, rooms=5, notice=70)]))
    assert ahead[66] > 50 and ahead[74] == 0


def test_a_few_missing_days_are_filled_and_named():
    planned = year(inputs_of(occupancy=totals(set(range(-363, 1)) - set(range(-100, -90)))))
    assert set(planned.occupancy["rooms_occupied"]) == {60}
    assert "10 of last year's days" in problems(planned)


def test_too_little_history_is_no_year_and_says_why():
    planned = year(inputs_of(occupancy=totals(range(-199, 1))))
    assert not planned.middle
    assert "200 of the last 364 days" in planned.without_year["housekeeping"].problem


def test_the_hotels_own_year_needs_no_history_and_is_scaled():
    planned = year(inputs_of(occupancy=totals(range(1, 381))), forecast={"occupancy_scale": 0.5})
    assert planned.middle["housekeeping"].rooms_cleaned == pytest.approx(380 * (10 + 20 * 0.93))


def test_a_demand_file_must_span_a_year():
    def spa(days, **more):
        shift = {"start": 540, "end": 600, "department": "spa", "role": "therapist"}
        return inputs_of(demand=[{"date": day(n), "required": 1 + n % 7, **shift} for n in days], **more)

    needs = year(spa(range(-350, 15)), ["spa"]).middle["spa"].needs
    assert [need.required for need in needs] == [1 + n % 7 for n in range(1, 381)]
    short = year(spa(range(1, 15), occupancy=totals(range(-363, 1))), ["housekeeping", "spa"])
    assert list(short.middle) == ["housekeeping"]
    assert "too little to plan a year" in short.without_year["spa"].problem
