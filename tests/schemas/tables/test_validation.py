import pytest

from tests.warehouse.readers.builders import STAFF, places, read, told

SHIFTS = "employee_id,date,start,end,break_minutes\n"
REQUESTS = "employee_id,date,kind,shift\n"


def test_every_problem_is_reported_at_once_with_its_place(tmp_path):
    files = {
        "reservations.csv": "Arrival,Departure,Rooms\n2026-03-05,2026-03-04,1\n2026-03-05,soon,-1\n",
        "staff.csv": f"{STAFF}007,Twin,housekeeping,room_attendant,-1,400\n",
        "roster.csv": f"{SHIFTS}012,2026-03-01,25:00,06:00,\n031,2026-03-01,08:00,09:00,60\n",
        "requests.csv": f"{REQUESTS}E999,2026-03-01,leave,\n012,2026-03-01,shift,\n012,2026-03-02,nap,\n",
        "demand.csv": "date,start,end,department,role,required\n2026-03-01,08:00,16:00,spa,therapist,-2\n",
        "occupancy.csv": "date,rooms_occupied,arrivals,departures\n2026-03-01,5,1,1\n2026-03-01,6,1,1\n",
        "work_orders.csv": "date,end_date,minutes\n2026-03-05,2026-03-01,30\n",
    }
    inputs = read(tmp_path, files)
    assert set(places(inputs)) == {
        ("reservations.csv", 2, "Departure", "2026-03-04"),
        ("reservations.csv", 3, "Departure", "soon"),
        ("reservations.csv", 3, "Rooms", "-1"),
        ("staff.csv", 5, "employee_id", "007"),
        ("staff.csv", 5, "hourly_rate", "-1"),
        ("staff.csv", 5, "contract_hours", "400"),
        ("roster.csv", 2, "start", "25:00"),
        ("roster.csv", 3, "break_minutes", "60"),
        ("requests.csv", 2, "employee_id", "E999"),
        ("requests.csv", 3, "shift", None),
        ("requests.csv", 4, "kind", "nap"),
        ("demand.csv", 2, "required", "-2"),
        ("occupancy.csv", 3, "date", "2026-03-01"),
        ("work_orders.csv", 2, "end", "00:00"),
    }
    assert all(issue.advice for issue in inputs.issues)


def test_an_overlap_names_both_rows_even_across_midnight(tmp_path):
    rows = [
        "012,2026-03-02,05:00,05:30,",
        "012,2026-03-01,22:00,06:00,",
        "012,2026-03-02,01:00,02:00,",
        "012,2026-03-02,06:00,10:00,",  # begins as the night ends
        "007,2026-03-02,01:00,02:00,",
    ]
    errors = read(tmp_path, {"staff.csv": STAFF, "roster.csv": SHIFTS + "\n".join(rows)}).errors
    assert [error.row for error in errors] == [2, 4]
    assert all("roster.csv, row 3" in error.problem for error in errors)


def test_a_pin_on_leave_names_both_rows(tmp_path):
    requests = f"{REQUESTS}012,2026-03-02,leave,\n007,2026-03-02,pin,day\n012,2026-03-02,pin,day\n"
    (error,) = read(tmp_path, {"staff.csv": STAFF, "requests.csv": requests}).errors
    assert error.row == 4 and "leave" in error.problem and "requests.csv, row 2" in error.problem


def test_two_pins_on_one_day_must_agree(tmp_path):
    requests = f"{REQUESTS}012,2026-03-02,pin,early\n012,2026-03-02,pin,Early\n012,2026-03-02,pin,late\n"
    assert places(read(tmp_path, {"staff.csv": STAFF, "requests.csv": requests})) == [
        ("requests.csv", 4, "shift", "late")
    ]


@pytest.mark.parametrize(("rooms", "severities"), [(100, []), (103, ["warning"]), (200, ["error"])])
@pytest.mark.parametrize(
    ("name", "text"),
    [
        ("occupancy.csv", "date,rooms_occupied,arrivals,departures\n2026-03-01,{},1,1\n"),
        # The guests who leave on the 1st do not hold their rooms that night.
        ("reservations.csv", "arrival,departure,rooms\n2026-02-28,2026-03-01,90\n2026-03-01,2026-03-03,{}\n"),
    ],
)
def test_slight_overbooking_is_a_warning_and_gross_an_error(tmp_path, name, text, rooms, severities):
    inputs = read(tmp_path, {name: text.format(rooms)})
    assert [issue.severity for issue in inputs.issues] == severities, told(inputs)
