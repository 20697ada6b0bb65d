import json
from datetime import date, timedelta

import numpy as np
import polars as pl
import pytest
from sklearn.ensemble import HistGradientBoostingRegressor

from schemas.horizon import Horizon
from schemas.inputs import HotelInputs
from solvers.demand.forecast import forecast_occupancy
from solvers.demand.forecast.books import Books
from solvers.demand.forecast.cancellations import expected_losses
from solvers.demand.forecast.public_holidays import public_holidays
from solvers.demand.forecast.trees import sum_of_trees, trees_of
from solvers.workings import Workings
from tests.solvers.demand.builders import (
    AS_OF,
    SERIES,
    as_it_stood,
    assert_series_agree,
    booking,
    demand,
    forecast,
    future,
    hotel,
    random_bookings,
    table,
)
from warehouse.readers import read_hotel


@pytest.fixture(scope="module")
def reservations():
    return table("reservations", random_bookings(range(-240, 90)))


def test_no_hindsight(reservations):
    stood = as_it_stood(reservations, AS_OF).sample(fraction=1, shuffle=True, seed=0)
    whole, then = (demand(HotelInputs(reservations=rows), days=14) for rows in (reservations, stood))
    assert set(whole.tables["occupancy"].filter("is_forecast")["method"]) == {"learned"}
    assert whole.workloads == then.workloads
    for name, frame in whole.tables.items():
        assert frame.equals(then.tables[name])


def test_stored_trees_say_what_scikit_learn_says():
    random = np.random.default_rng(0)
    matrix = random.normal(size=(500, 4))
    target = matrix[:, 1] ** 2 + matrix[:, 3]
    matrix[random.random(matrix.shape) < 0.2] = np.nan
    model = HistGradientBoostingRegressor(max_iter=10).fit(matrix[:, [1, 3]], target)
    stored = json.loads(json.dumps(trees_of(model, [1, 3])))
    assert sum_of_trees(stored, matrix) == pytest.approx(model.predict(matrix[:, [1, 3]]))


@pytest.mark.parametrize(
    ("days_later", "days_cut", "is_refitted"), [(-1, 0, True), (6, 0, False), (7, 0, True), (1, 45, True)]
)
def test_the_trees_are_fitted_when_they_are_due(reservations, days_later, days_cut, is_refitted):
    def night(as_of, rows, earlier):
        workings = Workings(as_of, earlier=earlier)
        horizon = Horizon(as_of, 14, hotel().timezone)
        table = forecast_occupancy(HotelInputs(reservations=rows), hotel(), horizon, workings=workings).table
        assert set(table.filter("is_forecast")["method"]) == {"learned"}
        return workings.new

    later = reservations.filter(pl.col("arrival") >= reservations["arrival"].min() + timedelta(days_cut))
    refitted = night(AS_OF + timedelta(days_later), later, night(AS_OF, reservations, {}))
    assert set(refitted) == ({"forecast", "cancellations"} if is_refitted else set())


def test_a_long_plan_in_a_full_hotel_agrees_and_has_intervals(reservations):
    occupancy = forecast(HotelInputs(reservations=reservations), days=35, rooms=36)
    days = future(occupancy)
    assert days["method"].to_list() == ["learned"] * 28 + ["books and pickup"] * 7
    assert_series_agree(days, capacity=36)
    for series in SERIES:
        low, middle, high = days.select(f"{series}_low", series, f"{series}_high").to_numpy().T
        assert np.all((low >= 0) & (low <= middle) & (middle <= high) & (low < high))


@pytest.mark.parametrize(("segment", "chance"), [("fickle", 0.8), ("direct", 0.05)])
def test_a_booking_has_its_own_chance_of_cancelling(segment, chance):
    rows = [*random_bookings(range(-240, 1)), booking(10, nights=2, notice=20, segment=segment)]
    losses = expected_losses(Books.as_of(table("reservations", rows), AS_OF), 240, 14, Workings())[:, -1]
    assert losses[1, 9] == pytest.approx(chance, abs=0.1)
    assert np.flatnonzero(losses[0] > 1e-9).tolist() == [9, 10]


def test_holidays_are_those_of_the_time_zones_country_unless_set():
    def is_holiday(when, **settings):
        return public_holidays(hotel(**settings), when, 1)[0]

    assert is_holiday(date(2026, 4, 25))
    assert not is_holiday(date(2026, 7, 14))
    assert is_holiday(date(2026, 7, 14), holidays={"country": "fr"})
    assert not is_holiday(date(2026, 12, 25), timezone="UTC")


def test_real_bookings_give_the_true_history_and_no_hindsight(shared_data, tmp_path):
    as_of, folder = date(2017, 6, 4), tmp_path / "data" / "H1"
    folder.mkdir(parents=True)
    (folder / "reservations.csv.gz").write_bytes((shared_data / "antonio" / "H1.csv.gz").read_bytes())
    whole = read_hotel(tmp_path, "H1", hotel(rooms=187))
    stood = HotelInputs(reservations=as_it_stood(whole.reservations, as_of))
    first, second = (forecast(inputs, as_of=as_of, rooms=187) for inputs in (whole, stood))
    truth = pl.read_csv(shared_data / "antonio" / "H1.daily.csv", try_parse_dates=True)
    history = first.table.filter(~pl.col("is_forecast")).select(truth.columns)
    assert history.rows() == truth.filter(pl.col("date") <= as_of).rows()
    assert first.table.equals(second.table)
    assert_series_agree(first.table, capacity=187)
    assert not first.issues
