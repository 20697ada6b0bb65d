"""A row's state counts, and so does what it stands for."""

from datetime import date

import pytest

from tests.warehouse.readers.builders import STAFF, places, read, told, values

AS_OF = "2027-04-11"
SHIFTS = "employee_id,date,start,end\n"
BOOKINGS = "reservation_id,arrival,departure,rooms,status,booked_on,cancelled_on\n"
LONG_STAY = "L1,2027-03-22,2027-05-11,1,confirmed,2027-03-02,\n"
BLOCK = "G1,2027-04-13,2027-04-16,8,confirmed,2027-03-02,\n"
SINGLES = [f"K{day},2027-04-{day},2027-04-{day + 1},1,confirmed,2027-03-02,\n" for day in range(17, 27)]


def with_column(text, header, *cells):
    return "".join(f"{line},{cell}\n" for line, cell in zip(text.splitlines(), (header, *cells), strict=True))


def sound(folder, files, /, **settings):
    inputs = read(folder, files, as_of=AS_OF, **settings)
    assert not inputs.errors, told(inputs)
    return inputs


def rooms(inputs, day):
    night, stays = date(2027, 4, day), inputs.reservations.filter(status="confirmed")
    return sum(count for first, last, count in values_of(stays) if first <= night < last)


def values_of(stays):
    return stays.select("arrival", "departure", "rooms").rows()


# Staff


@pytest.mark.parametrize(
    ("header", "yes", "no"),
    [
        ("Status", "Active", "Inactive"),
        ("Employment Status", "Full-time", "TERMINATED"),
        ("Active", "Yes", "No"),
        ("Is Active", "TRUE", "FALSE"),
        ("Archived", "0", "1"),
    ],
)
def test_an_inactive_persons_employment_ends_with_their_last_shift(tmp_path, header, yes, no):
    roster = SHIFTS + "".join(f"012,2027-04-{day},07:00,15:00\n" for day in ("05", "07", "14"))
    inputs = sound(tmp_path, {"staff.csv": with_column(STAFF, header, yes, no, no), "roster.csv": roster})
    assert values(inputs.staff, "status", "end_date") == [
        ("active", None),
        ("inactive", "2027-04-07"),
        ("inactive", "2027-04-04"),  # before the first day on record, so no past day pays them
    ]
    assert "The coming shifts of 012 do not count" in told(inputs)


def test_a_status_holds_from_its_date_and_a_rehired_person_is_active(tmp_path):
    staff = """employee_id,department,role,hourly_rate,contract_hours,status,valid_from
A,spa,therapist,20,40,active,
A,spa,therapist,20,40,inactive,2027-05-01
A,spa,therapist,20,40,active,2027-10-01
B,spa,therapist,15,40,inactive,
B,spa,therapist,16,40,active,
"""
    assert values(sound(tmp_path, {"staff.csv": staff}).staff, "hourly_rate", "start_date", "end_date") == [
        (20, None, "2027-04-30"),
        (20, "2027-10-01", None),
        (16, None, None),
    ]


def test_an_unknown_status_is_never_guessed(tmp_path):
    files = {"staff.csv": with_column(STAFF, "Status", "Active", "Ruhend", "")}
    assert "statuses = " in str(*read(tmp_path, files).errors)
    inputs = read(tmp_path, files, files={"staff": {"statuses": {"inactive": ["Ruhend"]}}})
    assert inputs.staff["status"].to_list() == ["active", "inactive", "active"]


@pytest.mark.parametrize(
    ("kind", "text", "cell", "meant"),
    [
        ("staff", "\n".join(STAFF.splitlines()[:2]), "Terminated", "status"),
        ("roster", f"{SHIFTS}007,2027-04-05,07:00,15:00", "Sick Leave", "leave"),
        ("hours", "employee_id,date,hours\n007,2027-04-05,8", "Vacation", "leave"),
        ("requests", "employee_id,date,kind\n007,2027-04-15,leave", "Denied", "status"),
        ("work_orders", "date,minutes\n2027-04-15,30", "Cancelled", "status"),
        ("reservations", "arrival,nights\n2027-04-15,1", "No Show", "status"),
    ],
)
def test_a_column_whose_values_change_the_answer_must_be_read(tmp_path, kind, text, cell, meant):
    files = {"staff.csv": STAFF, f"{kind}.csv": with_column(text, "Code", cell)}
    (error,) = read(tmp_path, files).issues
    assert error.severity == "error" and f'{meant} = "Code"' in error.advice and "ignore" not in error.advice
    (warning,) = read(tmp_path, files, files={kind: {"ignore": ["Code"]}}).issues
    assert warning.severity == "warning"
    assert not read(tmp_path, files, files={kind: {"columns": {meant: "Code"}}}).issues


# Time sheets


def test_leave_in_a_time_sheet_is_an_absence_and_no_work(tmp_path):
    sheet = """Employee Export Code,Date,Start,End,Mealbreak,Leave
007,05/04/2027,07:00:00,15:00:00,00:00:00,
007,06/04/2027,07:00:00,15:30:00,00:30:00,Sick Leave
007,07/04/2027,07:00:00,11:00:00,00:00:00,
007,07/04/2027,11:00:00,15:00:00,00:00:00,Unpaid Leave - Family
007,13/04/2027,,,,Annual Leave
007,14/04/2027,07:00:00,15:00:00,00:00:00,Jury Duty
"""
    inputs = sound(tmp_path, {"staff.csv": STAFF, "roster.csv": sheet})
    assert values(inputs.roster, "date", "start", "end") == [
        ("2027-04-05", 420, 900),
        ("2027-04-07", 420, 660),
    ]
    assert sorted(values(inputs.requests, "date", "kind", "start", "hours")) == [
        ("2027-04-06", "sick", None, 8),
        ("2027-04-07", "unpaid_leave", 660, 4),
        ("2027-04-13", "leave", None, None),
        ("2027-04-14", "leave", None, 8),
    ]
    assert "taken for paid leave: 'Jury Duty'" in str(*inputs.issues)


def test_leave_in_a_file_of_hours_or_in_place_of_times(tmp_path):
    hours = "employee_id,date,hours,Leave Type\n007,2027-04-05,8,\n007,2027-04-06,8,Vacation\n"
    roster = f"{SHIFTS}012,2027-04-05,07:00,15:00\n012,2027-04-13,Sick,\n012,2027-04-14,OFF,OFF\n"
    inputs = sound(tmp_path, {"staff.csv": STAFF, "hours.csv": hours, "roster.csv": roster})
    assert (inputs.hours.height, inputs.roster.height) == (1, 1)
    assert values(inputs.requests, "employee_id", "kind", "hours") == [
        ("007", "leave", 8),
        ("012", "sick", None),
    ]


@pytest.mark.parametrize(
    ("header", "cells", "minutes"),
    [
        ("Break (hours)", ("1.0", "0.5"), [60, 30]),
        ("BreakHrs", ("0.17", "5"), [10, 300]),
        ("Unpaid Break", ("1", "0"), [60, 0]),
        ("Break", ("30", "1"), [30, 1]),
        ("Break", ("0.0208333", "0.0416667"), [30, 60]),
        ("Break (hours)", ("0:45", "20 min"), [45, 20]),
    ],
)
def test_a_breaks_unit_comes_from_its_header_and_its_values(tmp_path, header, cells, minutes):
    roster = with_column(f"{SHIFTS}007,2027-04-05,07:00,15:00\n007,2027-04-06,07:00,15:00", header, *cells)
    assert sound(tmp_path, {"roster.csv": roster}).roster["break_minutes"].to_list() == minutes


def test_a_header_of_minutes_over_hours_is_an_error(tmp_path):
    roster = with_column(f"{SHIFTS}007,2027-04-05,07:00,15:00", "break_minutes", "1.0")
    assert places(read(tmp_path, {"roster.csv": roster}, as_of=AS_OF)) == [
        ("roster.csv", None, "break_minutes", "1.0")
    ]


def test_jobs_have_their_headers_unit_and_count_only_while_they_stand(tmp_path):
    rows = ("05,1.5,Done", "13,2,Done", "13,3,Cancelled", "13,4,")
    jobs = "date,Duration (h),status\n" + "".join(f"2027-04-{row}\n" for row in rows)
    mapping = {"work_orders": {"columns": {"minutes": "Duration (h)"}}}
    assert sound(tmp_path, {"work_orders.csv": jobs}, files=mapping).work_orders["minutes"].to_list() == [
        90,
        240,
    ]


# Bookings


def test_a_guest_who_has_checked_out_is_gone(tmp_path):
    early = "K1,2027-04-08,2027-04-15,5,Checked out,2027-03-02,\n"
    inputs = sound(tmp_path, {"reservations.csv": BOOKINGS + LONG_STAY + early})
    assert [rooms(inputs, day) for day in (10, 11, 13)] == [6, 1, 1]


def test_a_later_export_keeps_the_guests_who_were_in_house_on_an_earlier_date(tmp_path):
    stays = "K1,2027-04-08,2027-04-15,5,Checked out,2027-03-02,\nK2,2027-04-20,2027-04-21,1,Checked out,,\n"
    assert rooms(sound(tmp_path, {"reservations.csv": BOOKINGS + stays}), 13) == 5


@pytest.mark.parametrize("name", ["reservations_cancelled.csv", "reservations_changes.csv"])
def test_a_cancellation_of_some_rooms_leaves_the_others(tmp_path, name):
    gone = "reservation_id,arrival,departure,rooms,cancelled_on\nG1,2027-04-13,2027-04-16,3,2027-04-02\n"
    inputs = sound(tmp_path, {"reservations.csv": BOOKINGS + LONG_STAY + BLOCK, name: gone})
    assert sorted(values(inputs.reservations.filter(reservation_id="G1"), "status", "rooms")) == [
        ("cancelled", 3),
        ("confirmed", 5),
    ]


def test_a_cancellation_that_the_bookings_show_already_is_taken_once(tmp_path):
    gone = "G1,2027-04-13,2027-04-16,3,cancelled,2027-03-02,2027-04-02\n"
    listed = "reservation_id,arrival,departure,rooms\nG1,2027-04-13,2027-04-16,3\n"
    files = {"reservations.csv": BOOKINGS + BLOCK + gone, "reservations_cancelled.csv": listed}
    assert rooms(sound(tmp_path, files), 13) == 8


def two_nights(folder, older, newer, name="reservations_2027-04-11.csv"):
    files = {"reservations_2027-04-10.csv": BOOKINGS + "".join(older), name: BOOKINGS + "".join(newer)}
    return sound(folder, files)


@pytest.mark.parametrize("others", [[LONG_STAY, SINGLES[0]], [LONG_STAY], SINGLES])
def test_a_booking_that_a_newer_full_export_lacks_is_cancelled(tmp_path, others):
    inputs = two_nights(tmp_path, [BLOCK, *others], others)
    dropped = inputs.reservations.filter("is_dropped")
    assert values(dropped, "reservation_id", "status", "cancelled_on") == [("G1", "cancelled", AS_OF)]


def test_a_guest_in_house_whom_a_full_export_lacks_has_left(tmp_path):
    inputs = two_nights(tmp_path, [LONG_STAY, "K1,2027-04-08,2027-04-15,5,In House,,\n"], [LONG_STAY])
    assert [rooms(inputs, day) for day in (10, 11)] == [6, 1]


@pytest.mark.parametrize(
    "newer",
    [[LONG_STAY, SINGLES[-1]], [line.replace(",1,", ",2,") for line in (LONG_STAY, *SINGLES)]],
    ids=["few repeated", "all changed"],
)
def test_a_file_of_changes_removes_nothing(tmp_path, newer):
    inputs = two_nights(tmp_path, [LONG_STAY, BLOCK, *SINGLES], newer)
    assert inputs.reservations.filter(status="confirmed").height == 12


def test_neither_a_shorter_export_nor_another_channels_removes_a_booking(tmp_path):
    assert rooms(two_nights(tmp_path, SINGLES, SINGLES[:5]), 26) == 1
    files = {
        "reservations_2027-04-09.csv": BOOKINGS + LONG_STAY + "".join(SINGLES),
        "reservations_groups_2027-04-10.csv": BOOKINGS + BLOCK,
        "reservations_2027-04-11.csv": BOOKINGS + LONG_STAY + "".join(SINGLES),
    }
    assert rooms(sound(tmp_path, files), 13) == 9


@pytest.mark.parametrize(
    ("header", "rows", "expected"),
    [
        ("Room", ["K1,4", "K1,4", "K1,5", "K1,5"], 2),
        ("Room No,rooms", ["K1,4,2", "K1,4,2", "K1,5,2"], 2),
        ("Room", ["K1,204", "K2,204"], 1),
        ("Room", ["K1,4", "K1,4", "K2,", "K2,"], 2),
        ("Room", ["K1,Double", "K1,Double", "K2,Q2", "K2,Q2"], 4),
        ("Stay Date", ["K1,2027-04-07", "K1,2027-04-07", "K1,2027-04-08", "K1,2027-04-08"], 2),
        ("Guest", ["K1,Ada", "K1,Ada", ",Bert", ",Bert"], 4),
        ("ROOM_CATEGORY_LABEL", ["1,KNG", "2,PM", "3,PI", "4,pf", "5,PZ"], 1),
    ],
    ids=["guests", "with a count", "sharers", "no room yet", "kinds", "nights", "equal rows", "accounts"],
)
def test_what_a_row_stands_for(tmp_path, header, rows, expected):
    text = f"arrival,departure,reservation_id,{header}\n" + "".join(
        f"2027-04-07,2027-04-09,{r}\n" for r in rows
    )
    assert rooms(sound(tmp_path, {"reservations.csv": text}), 8) == expected


def test_a_bookings_nights_in_rows_of_their_own_are_one_stay(tmp_path):
    text = "reservation_id,arrival,nights,room_revenue\n" + "K1,2027-04-07,1,100\nK1,2027-04-08,1,120\n" * 2
    stays = sound(tmp_path, {"reservations.csv": text}).reservations
    assert values(stays, "arrival", "departure", "room_revenue") == [("2027-04-07", "2027-04-09", 220)] * 2


# People and totals

NAMES = ["Soma", "Sum", "Soma Das", "Page", "Count Basie", "Al", "Key", "History"]


@pytest.mark.parametrize("name", NAMES)
def test_a_person_is_never_a_total_a_heading_or_a_note(tmp_path, name):
    files = {
        "staff.csv": f"name,employee_id,department,role,hourly_rate\n{name},{name},spa,therapist,20\n",
        "requests.csv": f"name,weekdays,kind\n{name},Mon,unavailable\n",
        "hours.csv": f"name,date,hours\n{name},2027-04-05,8\n",
        "rota.csv": f"Name,2027-04-12,2027-04-13\n{name},07:00-15:00,07:00-15:00\n",
    }
    for inputs in (sound(tmp_path, files), sound(tmp_path, {"rota.csv": files["rota.csv"]})):
        assert inputs.roster["employee_id"].to_list() == [name, name]
    inputs = sound(tmp_path, files)
    assert inputs.staff.height == inputs.hours.height == 1 and inputs.requests.height > 1


@pytest.mark.parametrize("row", ["E4,Soma Das,spa,,19,40", "Soma,,,,19,40", "E4,Sum,,,,"])
def test_a_half_filled_person_is_an_error(tmp_path, row):
    assert {error.row for error in read(tmp_path, {"staff.csv": f"{STAFF}{row}\n"}).errors} == {5}


@pytest.mark.parametrize("label", ["Soma", "Razem", "合計", "Итого"])
def test_a_total_is_known_by_its_figures_in_any_language(tmp_path, label):
    inputs = read(tmp_path, {"staff.csv": f"{STAFF}{label},,,,13.25,101.5\n"})  # the mean rate, and all hours
    assert inputs.staff.height == 3 and not inputs.issues


@pytest.mark.parametrize("page", ["cp1250", "cp1251", "cp1252", "cp1257", "mac-roman"])
def test_amounts_and_names_survive_a_wrong_code_page(tmp_path, page):
    staff = "employee_id,name,department,role,hourly_rate\n1,Søren Ås,spa,x,£12.50\n2,Tom,spa,x,13.00 €\n"
    files = {
        "staff.csv": staff.encode("cp1252"),
        "roster.csv": "name,date,start,end\nSøren Ås,2027-04-12,7,15\n",
    }
    inputs = sound(tmp_path, files, files={"staff": {"encoding": page}})
    assert inputs.staff["hourly_rate"].to_list() == [12.5, 13] and inputs.roster["employee_id"].to_list() == [
        "1"
    ]
