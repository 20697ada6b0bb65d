import pytest

from tests.warehouse.readers.builders import STAFF, places, read, sample, told, values

HOURS = "date,employee_id,department,role,hours,overtime_hours,cost\n"
WHO = ("date", "employee_id", "department", "role", "hours")


def test_hours_are_read_for_people_roles_and_whole_departments(tmp_path):
    hours = (
        "date;name;department;role;hours;cost\n"
        "13.03.2026;Reed, Tom;;;7:30;\n"
        "13.03.2026;;Front Office;Receptionist;24,5;1.200,50\n"
        "13.03.2026;;Kitchen;;40;\n"
    )
    inputs = read(tmp_path, {"staff.csv": STAFF, "hours.csv": hours})
    assert told(inputs) == ""
    assert values(inputs.hours, *WHO, "cost") == [
        ("2026-03-13", "012", None, None, 7.5, None),
        ("2026-03-13", None, "front_office", "receptionist", 24.5, 1200.5),
        ("2026-03-13", None, "kitchen", None, 40, None),
    ]


@pytest.mark.parametrize(
    ("row", "column"),
    [
        ("2026-03-02,007,,,-1,,", "hours"),
        ("2026-03-02,007,,,25,,", "hours"),
        ("2026-03-02,007,,,lots,,", "hours"),
        ("2026-03-02,007,,,8,9,", "overtime_hours"),
        ("2026-03-02,007,,,8,,-5", "cost"),
        ("2026-02-30,007,,,8,,", "date"),
        ("2026-03-02,,,,8,,", "department"),
        ("2026-03-02,,housekeping,room_attendant,8,,", "department"),
        ("2026-03-01,,housekeeping,room_attendant,41,,", "date"),
        ("2026-03-01,,housekeeping,,50,,", "hours"),
    ],
)
def test_a_bad_row_of_hours_is_named(tmp_path, row, column):
    hours = f"{HOURS}2026-03-01,,housekeeping,room_attendant,40,,\n{row}\n"
    inputs = read(tmp_path, {"staff.csv": STAFF, "hours.csv": hours})
    assert [place[:3] for place in places(inputs)] == [("hours.csv", 3, column)]


def test_an_empty_cell_is_unknown_hours(tmp_path):
    inputs = read(tmp_path, {"hours.csv": f"{HOURS}2026-03-01,,housekeeping,room_attendant,,,\n"})
    assert inputs.hours["hours"].to_list() == [None]
    assert (places(inputs), places(inputs, "warning")) == ([], [("hours.csv", 2, "hours", None)])


def test_a_newer_file_of_hours_replaces_what_it_speaks_for(tmp_path):
    older = [
        "2026-03-01,007,,,8,,",
        "2026-03-01,012,,,8,,",
        "2026-03-02,007,,,8,,",
        "2026-03-03,,housekeeping,,30,,",
    ]
    newer = ["2026-03-01,007,,,6,,", "2026-03-02,,housekeeping,room_attendant,20,,", "2026-03-03,012,,,5,,"]
    files = {"hours_a.csv": HOURS + "\n".join(older), "hours_b.csv": HOURS + "\n".join(newer)}
    inputs = read(tmp_path, {"staff.csv": STAFF, **files})
    assert sorted(values(inputs.hours, "date", "hours")) == [
        ("2026-03-01", 6),
        ("2026-03-01", 8),
        ("2026-03-02", 20),
        ("2026-03-03", 5),
    ]


def test_other_files_whose_names_begin_alike_are_not_hours(tmp_path):
    clock = "Employee ID,Date,In Time,Out Time\n007,2026-03-02,8:00AM,4:00PM\n"
    inputs = read(tmp_path, {"staff.csv": STAFF, "hours_worked.csv": clock, "hourly_rates.csv": "a,b\n1,2\n"})
    assert (inputs.hours, inputs.roster.height, places(inputs)) == (None, 1, [])


@pytest.mark.parametrize(
    "month",
    [
        "2026-05",
        "202605",
        "05/2026",
        "May 2026",
        "May-26",
        "2026-05-31",
        "01/05/2026",
        "5/1/2026",
        "Mai 2026",
    ],
)
def test_a_budgets_month_is_read_in_its_usual_spellings(tmp_path, month):
    budget = f'month,department,cost,hours\n{month},Housekeeping,"41,250.00",2100\n'
    inputs = read(tmp_path, {"budget.csv": budget})
    assert values(inputs.budget, "month", "department", "cost", "hours") == [
        ("2026-05-01", "housekeeping", 41250, 2100)
    ]


@pytest.mark.parametrize(
    ("row", "column"),
    [
        ("2026-13,housekeeping,1", "month"),
        ("2026-05,housekeeping,2", "month"),
        ("2026-06,housekeeping,", "cost"),
        ("2026-06,housekeeping,-1", "cost"),
    ],
)
def test_a_bad_row_of_a_budget_is_named(tmp_path, row, column):
    inputs = read(tmp_path, {"budget.csv": f"month,department,cost\n2026-05,housekeeping,1\n{row}\n"})
    assert [place[:3] for place in places(inputs)] == [("budget.csv", 3, column)]


def test_revenue_is_read_and_a_bad_cell_stops_a_hotel_only_where_it_was_asked_for(tmp_path):
    opera = sample("opera_history_forecast.txt")
    assert read(tmp_path, {"occupancy.txt": opera}).occupancy["room_revenue"][:2].to_list() == [6120.5, 6400]
    damaged = read(tmp_path, {"occupancy.txt": opera.replace(b"6120.5", b"####")})
    assert (damaged.occupancy["room_revenue"][:2].to_list(), places(damaged)) == ([None, 6400], [])
    assert "The revenue is unknown" in told(damaged)
    own = read(tmp_path, {"reservations.csv": "arrival,nights,room_revenue\n2026-03-01,2,12x4\n"})
    assert places(own) == [("reservations.csv", 2, "room_revenue", "12x4")]


def test_a_repeated_row_of_hours_is_named(tmp_path):
    inputs = read(tmp_path, {"staff.csv": STAFF, "hours.csv": HOURS + 2 * "2026-03-02,007,,,4,,\n"})
    assert inputs.hours["hours"].to_list() == [4]
    assert places(inputs, "warning") == [("hours.csv", 3, "hours", "4")]


def test_a_budgets_month_as_a_serial_number_is_no_year_and_month(tmp_path):
    # Day 46023 is 1 January 2026, and 31 + 28 days follow.
    inputs = read(tmp_path, {"budget.csv": "month,department,cost\n46082,housekeeping,100\n"})
    assert values(inputs.budget, "month") == [("2026-03-01",)]
