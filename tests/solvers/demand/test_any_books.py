"""Whatever the files hold, the forecast is whole and sound, or there is a clear error."""

import warnings

from hypothesis import given, settings
from hypothesis import strategies as st

from schemas.errors import DataError
from tests.solvers.demand.builders import (
    SERIES,
    assert_series_agree,
    booking,
    forecast,
    future,
    inputs_of,
    steady_bookings,
    totals,
)

DAYS = st.integers(-40, 30) | st.integers(-800, 400)
BOOKINGS = st.builds(
    booking, DAYS, st.integers(0, 40), st.integers(1, 120), st.none() | st.integers(-2, 90), st.none() | DAYS
)
STRETCHES = st.builds(lambda first, days: range(first, first + days), DAYS, st.integers(0, 90))


@settings(max_examples=150)
@given(
    st.lists(BOOKINGS, max_size=6),
    STRETCHES,
    STRETCHES,
    st.sampled_from([0, 60]),
    st.sampled_from([1, 14, 70]),
)
def test_any_files_give_a_sound_forecast_or_a_clear_error(odd, steady, known, rooms, days):
    past = totals([number for number in known if number <= 0], rooms, rooms // 3, rooms // 3)
    inputs = inputs_of(reservations=odd + steady_bookings(steady), occupancy=past)
    try:
        with warnings.catch_warnings(action="error"):
            planned = future(forecast(inputs, days))
    except DataError as error:
        assert "stale" in str(error) or "gives a forecast" in str(error)
        return
    assert planned.drop_nulls().height == days
    assert_series_agree(planned)
    for series in SERIES:
        assert (planned[f"{series}_low"] <= planned[series]).all()
        assert (planned[series] <= planned[f"{series}_high"]).all()
