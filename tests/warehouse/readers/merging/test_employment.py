import pytest

from tests.warehouse.readers.builders import places, read, told, values

HEAD = "employee_id,department,role,hourly_rate,contract_hours"
DESK = "front_office,receptionist"
AS_OF = "2027-04-11"


def periods(inputs):
    return values(inputs.staff, "employee_id", "start_date", "end_date", "hourly_rate")


def test_an_hr_export_is_read_under_its_own_headers(tmp_path):
    staff = (
        "Employee No,First Name,Last Name,Dept,Job Title,Salary,Hire Date,Termination Date,DOB\n"
        'A,Ana,Silva,Front Office,Receptionist,"41,600",23/03/1987,31/12/9999,05/11/62\n'
    )
    inputs = read(tmp_path, {"staff.csv": staff})
    assert periods(inputs) == [("A", "1987-03-23", None, 20)]  # 41,600 over 52 weeks of 40 h
    assert values(inputs.staff, "name", "birth_date") == [("Ana Silva", "1962-11-05")]


def test_each_row_holds_until_the_next_and_keeps_what_it_does_not_give(tmp_path):
    rows = [f"A,{DESK},22,,2027-04-15,", f"A,{DESK},20,40,,2027-06-30", f"A,{DESK},,24,2027-05-01,"]
    inputs = read(tmp_path, {"staff.csv": "\n".join([f"{HEAD},valid_from,end_date", *rows])})
    assert periods(inputs) == [
        ("A", None, "2027-04-14", 20),
        ("A", "2027-04-15", "2027-04-30", 22),
        ("A", "2027-05-01", "2027-06-30", 22),
    ]
    assert (inputs.staff["contract_hours"].to_list(), inputs.issues) == ([40, 40, 24], ())


def test_a_file_of_changes_leaves_the_older_terms_in_force_until_then(tmp_path):
    files = {
        "staff.csv": f"{HEAD}\nA,{DESK},20,40\n",
        "staff_rises.csv": f"{HEAD},valid_from\nA,{DESK},22,40,2027-04-15\n",
    }
    assert periods(read(tmp_path, files)) == [("A", None, "2027-04-14", 20), ("A", "2027-04-15", None, 22)]


def test_a_file_that_is_dated_ahead_holds_from_its_date(tmp_path):
    files = {
        "staff_2027-05-01.csv": f"{HEAD}\nA,{DESK},22,40\nB,{DESK},21,40\nD,{DESK},19,40\n",
        "staff_2027-01-01.csv": f"{HEAD}\nA,{DESK},20,40\nB,{DESK},20,40\nC,{DESK},20,40\n",
    }
    assert set(periods(read(tmp_path, files, as_of=AS_OF))) == {
        *((person, None, "2027-04-30", 20) for person in "ABC"),
        *((person, "2027-05-01", None, rate) for person, rate in zip("ABD", (22, 21, 19), strict=True)),
    }


@pytest.mark.parametrize(
    ("dates", "fault"),
    [
        (["2027-04-15,2027-04-14,"], (2, "end_date")),
        ([",2027-04-14,2027-04-15"], (2, "valid_from")),
        (["soon,,"], (2, "start_date")),
        ([",,2027-04-15", ",,2027-04-15"], (3, "employee_id")),
        (["2025-01-01,,", "2026-01-01,,"], (3, "employee_id")),
        (["2025-05-01,2025-09-30,", "2026-05-01,,"], None),  # hired again for another season
    ],
)
def test_dates_that_contradict_each_other_are_errors(tmp_path, dates, fault):
    rows = [f"{HEAD},start_date,end_date,valid_from", *(f"A,{DESK},20,40,{each}" for each in dates)]
    found = places(read(tmp_path, {"staff.csv": "\n".join(rows)}))
    assert [place[1:3] for place in found] == ([fault] if fault else [])


@pytest.mark.parametrize(
    "cells",
    [
        ["31/02/1985,"],
        ["03/11/1985,"],  # the day or the month first?
        ["23/11/1985,", "11/23/1985,", "03/11/1985,"],
        ["1985-11-03,1990-01-01"],
    ],
)
def test_no_message_shows_a_date_of_birth(tmp_path, cells):
    rows = [f"E{number},{DESK},20,40,{each}" for number, each in enumerate(cells)]
    inputs = read(tmp_path, {"staff.csv": "\n".join([f"{HEAD},birth_date,start_date", *rows])})
    assert inputs.errors and "1985" not in told(inputs)


def test_other_roles_may_be_another_departments(tmp_path):
    others = "Housekeeping.Room Attendant; front_office.porter; Asst. Manager"
    files = {
        "staff.csv": f"{HEAD},other_roles\nA,{DESK},20,40,{others}\n",
        "roster.csv": "employee_id,date,start,end,role\nA,2027-04-12,09:00,15:00,Room Attendant\n",
    }
    inputs = read(tmp_path, files)
    assert inputs.staff["other_roles"].to_list() == [
        ["housekeeping.room_attendant", "porter", "asst_manager"]
    ]
    assert (inputs.roster["role"].to_list(), inputs.issues) == (["housekeeping.room_attendant"], ())


@pytest.mark.parametrize(
    ("has_roster", "pay", "hours", "said"),
    [
        (False, {}, [40, 20, 40, 0], "taken to have 40 hours a week"),
        (True, {}, [0, 0, 40, 0], "paid only for the hours that they work"),
        (True, {"default_contract_hours": 32}, [32, 32, 40, 0], ""),
    ],
)
def test_missing_contract_hours_are_assumed_and_said(tmp_path, has_roster, pay, hours, said):
    rows = [f"E{n},{DESK},18,{kind}" for n, kind in enumerate(("", "part_time", "full_time", "casual"))]
    files = {"staff.csv": "\n".join(["employee_id,department,role,hourly_rate,contract", *rows])}
    if has_roster:
        files["roster.csv"] = "employee_id,date,start,end\nE0,2027-04-05,07:00,15:00\n"
    inputs = read(tmp_path, files, pay=pay)
    assert inputs.staff["contract_hours"].to_list() == hours
    assert said in told(inputs) and not inputs.errors


@pytest.mark.parametrize("who", ["employee_id", "name"])
@pytest.mark.parametrize(("last_day", "severity"), [("2027-04-11", "warning"), ("2027-04-12", "error")])
def test_someone_who_is_only_in_past_rows_has_left(tmp_path, who, last_day, severity):
    roster = f"{who},date,start,end\nA,2027-04-05,07:00,15:00\nZed,{last_day},07:00,15:00\n"
    inputs = read(tmp_path, {"staff.csv": f"{HEAD}\nA,{DESK},20,40\n", "roster.csv": roster}, as_of=AS_OF)
    assert [(issue.severity, issue.row) for issue in inputs.issues] == [(severity, 3)]
    assert "Zed" in told(inputs)
