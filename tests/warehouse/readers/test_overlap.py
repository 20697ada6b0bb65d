"""Several files of one kind. `read` makes each file newer than the one listed before it."""

import pytest

from tests.warehouse.readers.builders import STAFF, read, told, values

DAILY = "date,rooms_occupied,arrivals,departures\n"
NUMBERED = "reservation_id,arrival,departure,status,booked_on,cancelled_on\n"
STAYS = "arrival,departure\n"
SHIFTS = "employee_id,date,start,end\n"


def roster(*rows):
    return SHIFTS + "".join(f"{person},2026-03-{day:02},08:00,16:00\n" for person, day in rows)


def worked(folder, files):
    inputs = read(folder, {"staff.csv": STAFF, **files})
    assert not inputs.errors, told(inputs)
    return sorted((person, day.day) for person, day in inputs.roster.select("employee_id", "date").rows())


@pytest.mark.parametrize(
    ("newer", "older"),
    [
        ("2026-03-10", "2026-03-09"),
        ("20260401", "20260331"),
        ("01.04.2026", "31.03.2026"),
        ("1 Apr 2026", "31 Mar 2026"),
        ("2026-03-09_1800", "2026-03-09_0600"),
    ],
)
def test_a_date_in_the_name_outranks_the_time_on_disk(tmp_path, newer, older):
    files = {
        f"occupancy_{newer}.csv": f"{DAILY}2026-03-02,55,5,0\n2026-03-03,56,1,0\n",
        f"occupancy_{older}.csv": f"{DAILY}2026-03-01,50,0,0\n2026-03-02,51,1,0\n",
    }
    assert read(tmp_path, files).occupancy["rooms_occupied"].to_list() == [50, 55, 56]


def test_without_dates_in_names_or_contents_the_later_saved_wins(tmp_path):
    files = {
        "occupancy_b.csv": f"{DAILY}2026-03-01,50,0,0\n",
        "occupancy_a.csv": f"{DAILY}2026-03-01,60,0,0\n",
    }
    assert read(tmp_path, files).occupancy["rooms_occupied"].to_list() == [60]


def test_a_booking_is_replaced_whole_by_the_file_that_knows_of_later_days(tmp_path):
    files = {
        "reservations_a.csv": f"{NUMBERED}1,2026-04-05,2026-04-06,confirmed,2026-01-01,\n"
        "2,2026-03-02,2026-03-03,cancelled,2026-01-02,2026-02-01\n",
        "reservations_b.csv": NUMBERED
        + "01,2026-03-01,2026-03-02,confirmed,2026-01-01,\n" * 2
        + "02,2026-03-02,2026-03-03,confirmed,2026-01-02,\n"
        + "03,2026-03-03,2026-03-04,confirmed,2026-01-03,\n",
    }
    assert sorted(values(read(tmp_path, files).reservations, "arrival", "status")) == [
        ("2026-03-02", "cancelled"),
        ("2026-03-03", "confirmed"),
        ("2026-04-05", "confirmed"),
    ]


def test_without_numbers_the_newer_file_speaks_for_its_dates(tmp_path):
    twin, gone = "2026-03-05,2026-03-07\n", "2026-03-06,2026-03-08\n"
    files = {
        "reservations_1.csv": f"{STAYS}2026-03-01,2026-03-02\n{twin}{twin}{gone}",
        "reservations_2.csv": f"{STAYS}{twin}{twin}2026-03-09,2026-03-10\n",
    }
    assert [day.day for day in read(tmp_path, files).reservations["arrival"]] == [1, 5, 5, 9]


def test_a_long_stay_does_not_wipe_out_the_guests_who_have_left(tmp_path):
    long_stay = "2026-02-01,2026-03-20\n"
    files = {
        "reservations_1.csv": f"{STAYS}{long_stay}2026-02-10,2026-02-12\n",
        "reservations_2.csv": f"{STAYS}{long_stay}2026-03-09,2026-03-10\n",
    }
    assert read(tmp_path, files).reservations.height == 3


def test_a_file_of_later_bookings_alone_is_an_addition(tmp_path):
    header = "arrival,departure,booked_on\n"
    files = {
        "reservations_1.csv": f"{header}2026-03-05,2026-03-07,2026-01-01\n",
        "reservations_2.csv": f"{header}2026-03-05,2026-03-07,2026-01-02\n",
    }
    assert read(tmp_path, files).reservations.height == 2


def test_replacing_bookings_with_quite_different_ones_is_told(tmp_path):
    files = {
        "reservations_1.csv": f"{STAYS}2026-03-05,2026-03-07\n",
        "reservations_2.csv": f"{STAYS}2026-03-04,2026-03-05\n2026-03-06,2026-03-07\n",
    }
    assert "repeats few" in told(read(tmp_path, files))


@pytest.mark.parametrize(
    ("kind", "text"),
    [
        ("reservations", f"{STAYS}2026-03-05,2026-03-07\n2026-03-05,2026-03-07\n"),
        ("reservations", NUMBERED + "1,2026-03-05,2026-03-07,,,\n,2026-03-05,2026-03-07,,,\n"),
        ("staff", "\n".join(STAFF.splitlines()[:3])),
        ("roster", roster(("007", 1), ("012", 1))),
        ("requests", "employee_id,date,kind\n007,2026-03-01,leave\n007,2026-03-02,leave\n"),
        (
            "demand",
            "date,start,end,department,role,required\n2026-03-01,8,12,spa,x,1\n2026-03-01,12,16,spa,x,2\n",
        ),
        ("work_orders", "work_order_id,date,minutes\nW1,2026-03-01,30\n,2026-03-01,45\n"),
    ],
)
def test_a_copy_of_a_file_adds_nothing(tmp_path, kind, text):
    inputs = read(tmp_path, {"staff.csv": STAFF, f"{kind}.csv": text, f"{kind} (1).csv": text})
    assert not inputs.issues, told(inputs)
    assert getattr(inputs, kind).height == 2


def test_a_shift_that_the_newer_rota_lacks_is_removed(tmp_path):
    files = {
        "roster_a.csv": roster(("007", 1), ("007", 2), ("007", 3), ("012", 3), ("007", 5), ("007", 6)),
        "roster_b.csv": roster(("007", 2), ("007", 5), ("007", 6)),
    }
    assert worked(tmp_path, files) == [("007", 1), ("007", 2), ("007", 5), ("007", 6)]


WEEK = [(person, day) for day in range(2, 7) for person in ("007", "012")]


@pytest.mark.parametrize("name", ["roster_2026-03-02.csv", "roster_swaps_2026-03-02.csv"])
@pytest.mark.parametrize(
    "listed", [[("007", 3)], [("007", 2), ("012", 6)], [("007", 2), ("007", 4), ("007", 6)]]
)
def test_a_small_file_removes_nothing_that_it_does_not_list(tmp_path, name, listed):
    files = {"roster_2026-03-01.csv": roster(*WEEK), name: roster(*listed)}
    assert sorted(worked(tmp_path, files)) == sorted(WEEK)


@pytest.mark.parametrize(
    ("column", "cells", "is_kept"),
    [
        ("status", "09:00,17:00,Cancelled", False),
        ("status", "OFF,,", False),
        ("status", "10:00,18:00,Unpublished", True),
        ("Published", "10:00,18:00,No", True),
    ],
)
def test_a_cancelled_row_removes_an_older_shift_and_a_draft_does_not(tmp_path, column, cells, is_kept):
    newer = f"employee_id,date,start,end,{column}\n007,2026-03-04,{cells}\n"
    files = {"roster_2026-03-01.csv": roster(*WEEK), "roster_2026-03-02.csv": newer}
    assert sorted(worked(tmp_path, files)) == sorted(each for each in WEEK if is_kept or each != ("007", 4))


def test_a_shift_given_to_another_in_the_next_drop_counts_once(tmp_path):
    files = {"roster_2026-02-27.csv": roster(("007", 2)), "roster_2026-02-28.csv": roster(("012", 2))}
    assert worked(tmp_path, files) == [("012", 2)]


def test_rotas_of_different_teams_stand_side_by_side(tmp_path):
    files = {
        "roster_floor1.csv": roster(("007", 2)),
        "roster_floor2_2026-02-28.csv": roster(("012", 2)),
        "roster_desk_2026-02-28.csv": roster(("031", 2)),
    }
    assert worked(tmp_path, files) == [("007", 2), ("012", 2), ("031", 2)]


def test_a_grid_removes_a_shift_on_its_last_day(tmp_path):
    files = {
        "roster.csv": roster(("012", 2), ("012", 3)),
        "rota.csv": "Name,2026-03-02,2026-03-03\nTom Reed,9-5,OFF\n",
    }
    assert worked(tmp_path, files) == [("012", 2)]


def test_someone_whom_a_new_staff_list_leaves_out_has_left(tmp_path):
    files = {
        "staff_old.csv": f"{STAFF}099,Lee Park,housekeeping,room_attendant,12,40\n",
        "staff_new.csv": STAFF.replace("12.50", "13.00"),
        "roster.csv": roster(("099", 1), ("007", 1)),
    }
    inputs = read(tmp_path, files)
    assert values(inputs.staff, "employee_id", "hourly_rate") == [
        ("007", 13.0),
        ("012", 12.0),
        ("031", 15.25),
    ]
    assert inputs.roster["employee_id"].to_list() == ["007"]
    assert not inputs.errors and "without 099" in told(inputs)


def test_lock_files_hidden_files_and_templates_are_passed_over(tmp_path):
    junk = dict.fromkeys(
        ["~$staff.xlsx", ".~lock.staff.csv#", "._staff.csv", "staff.csv.part", "Thumbs.db"], b"\x00\x01"
    )
    inputs = read(
        tmp_path, {"staff_list.csv": STAFF, "staff.csv": STAFF.splitlines()[0], "roster.csv": SHIFTS, **junk}
    )
    assert not inputs.issues
    assert (inputs.staff.height, inputs.roster) == (3, None)
