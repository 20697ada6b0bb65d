from datetime import timedelta
from decimal import Decimal

import numpy as np
import pytest

from flows.printing.pace import pace_lines
from schemas.horizon import Horizon
from solvers.actuals.own_pace import own_pace, standing_pace
from solvers.demand import unproven_cost
from solvers.demand.pace import OwnPace, RolePace
from solvers.hotel import hotel_facts
from solvers.workings import Workings
from tests.solvers.actuals.synthetic import AS_OF, ATTENDANTS, attendant_hours, made_up_days
from tests.solvers.demand.builders import hotel, inputs_of
from warehouse.portfolio import load_settings

ROLE = ("housekeeping", "room_attendant")
DAYS = made_up_days(weeks=12, rooms=60)
WORK = np.array([attendant_hours(day, rooms=60) for day in DAYS])


def pace_of(hours, settings=None, role=ATTENDANTS):
    rows = [{"date": day["date"], **role, "hours": each} for day, each in zip(DAYS, hours, strict=True)]
    settings = settings or hotel(rooms=60)
    return own_pace(inputs_of(occupancy=DAYS, hours=rows), settings, Horizon(AS_OF, 7, settings.timezone))


@pytest.mark.parametrize("pace", [0.85, 1.4])
@pytest.mark.parametrize("role", [ATTENDANTS, {"department": "housekeeping"}])
def test_hours_that_follow_the_work_set_the_pace(pace, role):
    found = pace_of(pace * WORK, role=role)
    assert found.roles[ROLE].source == "own pace"
    assert found.roles[ROLE].used_pace == pytest.approx(pace, abs=0.011)
    assert found.hours_borne_out(*ROLE, [100, 700]).tolist() == [100, 700]


def test_borrowed_shifts_count_to_the_pace_of_their_host():
    """The host's own attendant works 8 hours less than 1.4 times the work, and a visitor those 8."""
    settings, horizon = hotel(rooms=60), Horizon(AS_OF, 7, hotel().timezone)
    own = [
        {"date": day["date"], **ATTENDANTS, "employee_id": who, "hours": (1.4 * work - 8) / 4}
        for day, work in zip(DAYS, WORK, strict=True)
        for who in "WXYZ"
    ]
    visit = {"employee_id": "V", "role": "room_attendant@B", "start": 480, "end": 960, "break_minutes": 0}
    lender = inputs_of(
        staff=[{"employee_id": "V", **ATTENDANTS}], roster=[{"date": day["date"], **visit} for day in DAYS]
    )
    pool = {"A": (lender, settings), "B": (inputs_of(occupancy=DAYS, hours=own), settings)}
    found = hotel_facts("B", pool, horizon).demand.pace
    assert found.roles[ROLE].used_pace == pytest.approx(1.4, abs=0.011)


@pytest.mark.parametrize(("corrected", "is_taken_over"), [(1, True), (1.25, False)])
def test_a_pace_stands_until_its_weeks_change(corrected, is_taken_over):
    """From a Tuesday to a Wednesday, no week becomes whole."""

    def night(days_before, factor, earlier):
        rows = [
            {"date": day["date"], **ATTENDANTS, "hours": factor * work}
            for day, work in zip(DAYS, WORK, strict=True)
        ]
        settings, as_of = hotel(rooms=60), AS_OF - timedelta(days_before)
        workings, horizon = Workings(as_of, earlier=earlier), Horizon(as_of, 7, settings.timezone)
        return standing_pace(
            inputs_of(occupancy=DAYS, hours=rows), settings, horizon, None, workings
        ), workings.new

    pace, new = night(4, 1.2 * corrected, night(5, 1.2, {})[1])
    assert pace.roles[ROLE].used_pace == pytest.approx(1.2 * corrected, abs=0.011)
    assert pace.hours_borne_out(*ROLE, [100]).tolist() == [100]
    assert (not new) == is_taken_over


def test_it_is_the_best_pace_and_not_the_usual():
    week = np.array([day["date"].isocalendar().week for day in DAYS])
    found = pace_of(np.where(week % 3 == 0, 1.2, 1.3) * WORK)
    assert found.roles[ROLE].used_pace == pytest.approx(1.2, abs=0.011)


@pytest.mark.parametrize("freak", [0, 0.3, 3])
def test_one_freak_week_changes_no_standard(freak):
    week = np.array([day["date"].isocalendar().week for day in DAYS])
    found = pace_of(np.where(week == week[30], freak, 1) * 1.4 * WORK)
    assert found.roles[ROLE].used_pace == pytest.approx(1.4, abs=0.011)


@pytest.mark.parametrize(
    ("standards", "source"),
    [
        ({"hotel_class": "full_service"}, "own pace"),
        ({"hotel_class": "full_service", "housekeeping": {"check_out_minutes": 43}}, "settings"),
        ({"housekeeping": {"stay_over_minutes": 20.5}}, "settings"),
        ({"own_pace": False}, "defaults"),
    ],
)
def test_a_standard_that_the_user_has_set_stays(standards, source):
    found = pace_of(1.4 * WORK, hotel(rooms=60, standards=standards))
    assert (found.roles[ROLE].source, bool(found.standards)) == (source, source == "own pace")


def test_a_standard_that_is_set_too_fast_is_not_borne_out():
    found = pace_of(1.4 * WORK, hotel(rooms=60, standards={"housekeeping": {"check_out_minutes": 31.5}}))
    assert found.hours_borne_out(*ROLE, 100) == pytest.approx(140)


def test_hours_that_are_only_a_part_of_the_roles_set_no_pace():
    found = pace_of(0.3 * WORK)
    assert not found.standards and "check that its hours are whole" in found.roles[ROLE].reason


def test_a_fixed_roster_leaves_the_standards_alone_and_bears_out_only_its_own_hours():
    found = pace_of([48] * len(DAYS))
    assert not found.standards and "fixed roster" in found.roles[ROLE].reason
    assert found.hours_borne_out(*ROLE, [0, 7 * WORK.min()]).tolist() == [0, 7 * 48]


def test_a_fixed_rosters_busiest_weeks_speak_for_more_work():
    # Days of 10, 20 and 25 hours' work took 30 each. For 50, the two best weeks ask 60 and 75.
    record = RolePace(1, "defaults", "", None, np.array([10.0, 20, 25]), np.full(3, 30.0))
    assert OwnPace({ROLE: record}).hours_borne_out(*ROLE, [15, 50], days=1).tolist() == [30, 75]
    assert OwnPace().hours_borne_out(*ROLE, 15) is None


def test_spare_hours_in_one_week_make_up_for_none_in_another():
    # 40 hours are lacking in the first week, at 800 / 320 = 2.50 an hour.
    assert unproven_cost([200, 100], [160, 160], Decimal(800)) == 100


def test_a_scenario_starts_from_the_pace_of_the_real_settings(tmp_path):
    (tmp_path / "innshift.toml").write_text('[hotels.A]\nrooms = 60\ntimezone = "Europe/Lisbon"\n')
    (tmp_path / "fast.toml").write_text("[standards.housekeeping]\ncheck_out_minutes = 25\n")
    scenario = load_settings(tmp_path, tmp_path / "fast.toml").hotels["A"]
    real, found = pace_of(1.4 * WORK), pace_of(1.4 * WORK, scenario)
    planned = found.applied_to(scenario).standards.housekeeping
    assert planned.check_out_minutes == 25
    assert planned.stay_over_minutes == real.standards["housekeeping"]["stay_over_minutes"] > 20.5
    assert found.hours_borne_out(*ROLE, 100) > 110  # nobody has shown the scenario's pace


def test_all_of_a_roles_minutes_move_by_one_factor():
    # The cover is full of repairs, so the hours are the work: 1.5 times the 4 and 4.5 minutes a room.
    cover = [{"start": "05:00", "end": "07:00"}]
    settings = hotel(rooms=60, standards={"engineering": {"cover": cover}})
    hours = [1.5 * (4 * day["rooms_occupied"] + 4.5 * 60) / 60 for day in DAYS]
    found = pace_of(hours, settings, {"department": "engineering", "role": "technician"})
    assert found.standards["engineering"] == pytest.approx(
        {"repair_minutes": 6, "upkeep_minutes": 6.75}, 0.03
    )


def test_the_summary_says_which_pace_was_used_and_why():
    rows = [
        {"hotel_id": "A", "role": role, "pace_source": source, "used_pace": 1.4, "reason": reason}
        for role, source, reason in (
            ("room_attendant", "own pace", ""),
            ("receptionist", "defaults", "a fixed roster: the hours are the same every week"),
        )
    ]
    own, others = pace_lines(rows)
    assert "own best pace" in own and "A room attendant 1.40" in own
    assert "A receptionist (a fixed roster)" in others
