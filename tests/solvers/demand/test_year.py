import pytest

from schemas.errors import DataError
from schemas.horizon import Horizon
from solvers.demand import year_demand
from tests.solvers.demand.builders import (
    AS_OF,
    assert_series_agree,
    day,
    hotel,
    inputs_of,
    nightly_stays,
    problems,
    totals,
)


def year(inputs, departments=("housekeeping",), **settings):
    return year_demand(inputs, hotel(**settings), Horizon(AS_OF, 380, "Europe/Lisbon"), departments)


def test_the_year_repeats_last_years_weekdays_and_seasons():
    past = {n: 40 + 10 * (day(n).weekday() == 5) + 30 * (day(n).month == 8) for n in range(-363, 1)}
    occupancy = year(nightly_stays(past)).tables["occupancy"]
    assert occupancy["rooms_occupied"].to_list() == [past[(n - 1) % 364 - 363] for n in range(1, 381)]
    assert_series_agree(occupancy)


@pytest.mark.parametrize(
    ("before", "expected", "method"), [(45, 52, "last year +4%"), (90, 45, "last year -10%")]
)
def test_half_the_trend_is_carried_on_and_never_more_than_a_tenth(before, expected, method):
    # The last half year has 50 rooms a night. Against 45 with one day in five at 50, that is 8.7% more.
    past = {n: 50 if n > -182 else 80 if n > -364 else before + 5 * (n % 5 == 0) for n in range(-600, 1)}
    night = year(nightly_stays(past)).tables["occupancy"].row(300, named=True)
    assert (night["rooms_occupied"], night["method"]) == (expected, method)


def test_a_few_missing_days_are_filled_and_named():
    planned = year(inputs_of(occupancy=totals(set(range(-363, 1)) - set(range(-100, -90)))))
    assert set(planned.tables["occupancy"]["rooms_occupied"]) == {60}
    assert "10 of last year's days" in problems(planned)


def test_too_little_history_is_a_clear_error():
    with pytest.raises(DataError, match="200 of the last 364 days"):
        year(inputs_of(occupancy=totals(range(-199, 1))))


def test_the_hotels_own_year_needs_no_history_and_is_scaled():
    planned = year(inputs_of(occupancy=totals(range(1, 381))), forecast={"occupancy_scale": 0.5})
    assert planned.workloads["housekeeping"].rooms_cleaned == pytest.approx(380 * (10 + 20 * 0.93))


def test_a_demand_file_must_span_a_year():
    def spa(days):
        shift = {"start": 540, "end": 600, "department": "spa", "role": "therapist"}
        return inputs_of(demand=[{"date": day(n), "required": 1 + n % 7, **shift} for n in days])

    needs = year(spa(range(-350, 15)), ["spa"]).workloads["spa"].needs
    assert [need.required for need in needs] == [1 + n % 7 for n in range(1, 381)]
    with pytest.raises(DataError, match="too little to plan a year"):
        year(spa(range(1, 15)), ["spa"])
