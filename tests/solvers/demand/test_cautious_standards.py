"""The quantile that a price chooses, and service hours that leave no default shift idle."""

from statistics import NormalDist

import pytest

from schemas.horizon import Horizon
from schemas.results.night import RESULT_TABLES
from solvers.demand import workloads_for
from solvers.demand.quantiles import daily_quantiles
from solvers.hotel import plan_hotel
from tests.solvers.demand.builders import AS_OF, day, demand, hotel, inputs_of, problems, table, totals

WEEK = Horizon(AS_OF, 7, "Europe/Lisbon")
ATTENDANT = {
    "department": "housekeeping",
    "role": "room_attendant",
    "hourly_rate": 15.0,
    "contract_hours": 40.0,
}
# Nothing but stay-overs, of 30 minutes each.
STAY_OVERS = dict.fromkeys(
    ("declined_share", "between_rooms", "attendants_per_supervisor", "public_area_minutes", "linen_minutes"),
    0,
) | {"stay_over_minutes": 30}


def test_a_price_gives_each_day_the_quantile_at_which_an_hour_just_pays():
    own = hotel(forecast={"shortage_price": 72}, pay={"weekend_premium": 1, "on_costs": 0.2})
    staff = table("staff", [{"employee_id": "A", **ATTENDANT}])
    # An hour costs 18, and 36 at the weekend.
    assert daily_quantiles(own, staff, "housekeeping", WEEK) == (pytest.approx([0.75] * 5 + [0.5] * 2), [])


def test_holidays_and_daytime_premiums_lower_the_quantile_too():
    premiums = [{"per_hour": 3, "weekdays": ["tuesday"]}, {"share": 1, "between": ["18:00", "06:00"]}]
    pay = {"holiday_premium": 1, "premiums": premiums, "hourly_rates": {"room_attendant": 15}}
    own = hotel(forecast={"shortage_price": 60}, pay=pay, holidays={"dates": [day(1)]})
    assert daily_quantiles(own, None, "housekeeping", WEEK)[0][:3] == pytest.approx([0.5, 0.7, 0.75])


def test_the_work_is_that_of_each_days_quantile():
    figures = {"rooms_occupied": 50.0, "rooms_occupied_high": 60.0, "arrivals": 0.0, "departures": 0.0}
    occupancy = RESULT_TABLES["occupancy"].frame({"date": day(number), **figures} for number in range(1, 8))
    pay = {"weekend_premium": 1, "hourly_rates": {"room_attendant": 15}}
    own = hotel(forecast={"shortage_price": 60}, pay=pay, standards={"housekeeping": STAY_OVERS})
    work = workloads_for(occupancy, inputs_of(), own, WEEK, ["housekeeping"])["housekeeping"].work
    cautious = 50 + 10 * NormalDist().inv_cdf(0.75) / NormalDist().inv_cdf(0.9)
    assert [job.minutes / 30 for job in work] == pytest.approx([cautious] * 5 + [50] * 2)


def test_a_price_with_no_rate_to_weigh_it_against_is_a_warning():
    result = demand(inputs_of(occupancy=totals(range(-30, 1))), forecast={"shortage_price": 60})
    assert "shortage_price is not used for housekeeping" in problems(result)


def idle_hours(start, end, **service):
    """Of two attendants, whose eight paid hours on each of five days are exactly the work."""
    shift = {"start": start, "end": end, "break_minutes": 30}
    inputs = inputs_of(
        occupancy=totals(range(-7, 6), 32, 0, 0),
        staff=[{"employee_id": person, **ATTENDANT} for person in "AB"],
        roster=[
            {"employee_id": person, "date": day(number), **shift} for person in "AB" for number in range(1, 6)
        ],
    )
    own = hotel(standards={"housekeeping": STAY_OVERS | service}, comfort={"weight": 0})
    cover = plan_hotel(inputs, own, Horizon(AS_OF, 5, own.timezone), time_limit=0.2).tables["coverage"]
    return cover.filter(plan="current")["idle_hours"].sum()


@pytest.mark.parametrize("start", [7 * 60, 8 * 60, 9 * 60])
def test_a_day_shift_is_not_idle_for_lying_outside_default_service_hours(start):
    assert idle_hours(start, start + 510) == pytest.approx(0)


def test_service_hours_that_are_set_stand():
    assert idle_hours(7 * 60, 7 * 60 + 510, service_start="08:00") == pytest.approx(2 * 5 * 1)
