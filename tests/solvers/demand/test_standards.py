from datetime import date

import polars as pl
import pytest
from pydantic import ValidationError

from tests.solvers.demand.builders import DEPARTMENTS, demand, hotel, inputs_of, random_bookings, totals

# 50 stay over, 30 leave and 20 come.
BUSY_DAY = totals([1], rooms=70, arrivals=20, departures=30)
CHECK_OUTS, STAY_OVERS = 30 * 31.5 * 1.25, 50 * 0.93 * 20.5 * 1.25


def minutes_by_name(workload, role=None):
    minutes = {}
    for job in workload.work:
        if role in (None, job.role):
            minutes[job.name] = minutes.get(job.name, 0) + job.minutes
    return minutes


def staff(*roles):
    return [{"employee_id": role, "department": "housekeeping", "role": role} for role in roles]


def test_housekeeping_minutes_follow_the_standards():
    workload = demand(inputs_of(occupancy=BUSY_DAY)).workloads["housekeeping"]
    assert minutes_by_name(workload) == pytest.approx(
        {
            "check-out cleans": CHECK_OUTS,
            "stay-over cleans": STAY_OVERS,
            "supervision": (CHECK_OUTS + STAY_OVERS) / 12,
            "public areas": 100 * 2,
            "linen": (30 + 46.5) * 2,
        }
    )
    assert workload.rooms_cleaned == pytest.approx(76.5)
    assert 13 <= 76.5 / ((CHECK_OUTS + STAY_OVERS) / 480) <= 16  # the trade's rooms to a shift


def test_a_check_out_room_is_cleaned_between_departure_and_check_in():
    work = demand(inputs_of(occupancy=BUSY_DAY)).workloads["housekeeping"].work
    batches = {
        (j.start / 60, j.end / 60): j.minutes / CHECK_OUTS for j in work if j.name == "check-out cleans"
    }
    # 11% have left by 08:00, then 5% and 10% an hour, and the rest by check-out time.
    assert batches == pytest.approx({(8, 15): 0.11, (9, 15): 0.05, (10, 15): 0.10, (11, 15): 0.74})


@pytest.mark.parametrize(
    ("team", "roles"),
    [
        (staff("room_attendant"), ("room_attendant",)),
        (staff("room_attendant", "supervisor", "florist"), ("room_attendant", "supervisor")),
        (None, ("room_attendant",)),
    ],
)
def test_ratio_work_falls_to_attendants_unless_someone_holds_its_role(team, roles):
    derived = demand(inputs_of(occupancy=BUSY_DAY, **({"staff": team} if team else {})))
    workload = derived.workloads["housekeeping"]
    assert workload.roles == roles
    assert sum(minutes_by_name(workload).values()) == pytest.approx((CHECK_OUTS + STAY_OVERS) * 13 / 12 + 353)
    linen = derived.tables["demand_drivers"].filter(driver="linen")
    assert "Room attendants do it" in linen["explanation"][0]


def test_a_large_hotel_with_no_staff_file_has_ratio_roles_of_their_own():
    roles = demand(inputs_of(occupancy=BUSY_DAY), rooms=600).workloads["housekeeping"].roles
    assert set(roles) == {"room_attendant", "supervisor", "public_area_attendant", "linen_attendant"}


def test_the_desk_is_never_empty_and_needs_whole_people():
    rows = demand(inputs_of(occupancy=totals([1], 0, 0, 0))).tables["demand"]
    assert rows.filter(role="receptionist")["required"].to_list() == [1.0] * 24
    assert rows.filter(role="room_attendant")["required"].to_list() == [0.0] * 24


def test_the_queue_sets_the_desk_at_its_peak():
    standards = {"front_office": {"check_in_profile": [0] * 15 + [1] + [0] * 8, "other_duties_minutes": 0}}
    # 12 check-ins of 5 minutes are a load of 1: two people serve 87.7% in time, and three 98.8%.
    for target, people in ((0.8, 2), (0.95, 3)):
        standards["front_office"]["served_in_time"] = target
        derived = demand(inputs_of(occupancy=totals([1], 12, 12, 0)), standards=standards)
        assert derived.tables["demand"].filter(role="receptionist")["required"][15] == people


@pytest.mark.parametrize(
    ("rooms", "occupied", "hours"),
    [
        (40, 30, 8),  # 5 h of work fits into the 8 h of cover
        (100, 100, (450 + 400) / 60),
        # Repairs take 12 of the 16 h of cover. The 1.5 h of it that is spare after 17:00 does no upkeep.
        (240, 180, (1080 + 720) / 60 + 1.5),
    ],
)
def test_technicians_on_cover_do_the_work_first(rooms, occupied, hours):
    derived = demand(inputs_of(occupancy=totals(range(1, 8), occupied)), ["engineering"], 7, rooms=rooms)
    assert derived.tables["demand"]["required"].sum() == pytest.approx(7 * hours)
    assert 1.25 <= hours * 7 / 40 / rooms * 100 <= 4  # the trade's engineers to 100 rooms


def test_a_little_upkeep_beyond_the_cover_is_gathered_on_few_days():
    # At 70 rooms, 315 + 280 minutes a day exceed the cover's 480 by 805 a week: two shifts.
    derived = demand(inputs_of(occupancy=totals(range(1, 8), 70)), ["engineering"], 7, rooms=70)
    work = derived.workloads["engineering"].work
    assert {job.start // 1440: job.minutes for job in work} == pytest.approx({1: 402.5, 3: 402.5})


def test_cover_may_run_through_the_night():
    cover = {"cover": [{"start": "22:00", "end": "06:00", "people": 2}]}
    needs = (
        demand(inputs_of(occupancy=BUSY_DAY), standards={"engineering": cover}).workloads["engineering"].needs
    )
    assert [(need.start / 60, need.end / 60, need.required) for need in needs] == [(0, 6, 2), (22, 24, 2)]


@pytest.mark.parametrize("slot_minutes", [15, 60])
def test_demand_its_drivers_and_the_workload_hold_the_same_hours(slot_minutes):
    derived = demand(
        inputs_of(reservations=random_bookings(range(-40, 30))), days=3, slot_minutes=slot_minutes
    )
    keys = ["department", "role", "starts_at"]
    drivers = derived.tables["demand_drivers"].group_by(keys).agg(causes=pl.col("required").sum())
    rows = derived.tables["demand"].join(drivers, on=keys, how="left").fill_null(0.0)
    assert rows.height == 3 * 3 * 24 * 60 / slot_minutes
    assert (rows["required"] - rows["causes"]).abs().max() < 1e-6
    for name in DEPARTMENTS:
        workload = derived.workloads[name]
        minutes = sum(need.required * (need.end - need.start) for need in workload.needs)
        minutes += sum(job.minutes for job in workload.work)
        assert rows.filter(department=name)["required"].sum() * slot_minutes == pytest.approx(minutes)


@pytest.mark.parametrize(("sunday", "hours"), [(date(2027, 3, 14), 23), (date(2027, 11, 7), 25)])
def test_a_day_on_which_the_clocks_change(sunday, hours):
    occupancy = [{**BUSY_DAY[0], "date": sunday}]
    derived = demand(
        inputs_of(occupancy=occupancy), as_of=sunday.replace(day=sunday.day - 1), timezone="America/New_York"
    )
    desk = derived.tables["demand"].filter(role="receptionist")
    assert desk.height == hours
    assert desk["required"].min() == 1
    assert min(job.start for job in derived.workloads["housekeeping"].work) == (8 + hours - 24) * 60


def test_a_higher_quantile_staffs_for_more_work_and_leaves_the_forecast_alone():
    inputs = inputs_of(reservations=random_bookings(range(-90, 30)))
    low, middle, high = (demand(inputs, days=7, forecast={"quantile": q}) for q in (0.2, 0.5, 0.9))
    hours = [
        each.tables["demand"].filter(role="room_attendant")["required"].sum() for each in (low, middle, high)
    ]
    assert hours[0] < hours[1] < hours[2]
    assert low.tables["occupancy"].equals(high.tables["occupancy"])
    departures = high.tables["occupancy"]["departures_high"].sum()
    assert minutes_by_name(high.workloads["housekeeping"])["check-out cleans"] == pytest.approx(
        departures * 31.5 * 1.25
    )


@pytest.mark.parametrize(
    "settings",
    [
        {"standards": {"housekeeping": {"check_in_time": "10:00"}}},
        {"standards": {"engineering": {"service_end": "06:00"}}},
        {"standards": {"front_office": {"check_in_profile": [1, 2]}}},
        {"forecast": {"quantile": 1}},
        {"holidays": {"country": "Atlantis"}},
    ],
)
def test_settings_that_make_no_sense_are_refused(settings):
    with pytest.raises(ValidationError):
        hotel(**settings)
