import pytest

from tests.warehouse.readers.builders import STAFF, places, read, told, values

OWN, CLOCK = "employee_id,date,start,end\n", "Employee ID,Date,In Time,Out Time\n"
AS_OF = "2027-04-11"


def shifts(tmp_path, rows, header=CLOCK, older=None, **settings):
    """Each row is Tom's, as `day of April,in,out`."""
    files = {"staff.csv": STAFF} | ({"roster_plan.csv": older} if older else {})
    files["roster.csv"] = header + "".join(f"012,2027-04-{row}\n" for row in rows)
    inputs = read(tmp_path, files, as_of=AS_OF, **settings)
    found = inputs.roster.sort("date", "start").select("date", "start", "end", "break_minutes").rows()
    return [(day.day, start / 60, end / 60, unpaid) for day, start, end, unpaid in found], inputs


@pytest.mark.parametrize(
    ("rows", "expected"),
    [
        (["05,23:00,24:00", "06,00:00,07:00"], [(5, 23, 31, None)]),
        (["05,23:00,23:59", "06,00:00,07:00"], [(5, 23, 31, None)]),
        (["06,03:30,07:00", "05,23:00,03:00"], [(5, 23, 31, 30)]),
        (["05,22:00,00:00", "06,00:00,02:00", "06,02:45,06:00"], [(5, 22, 30, 45)]),
        (["05,07:00,11:00", "05,16:00,20:00"], [(5, 7, 11, None), (5, 16, 20, None)]),
        (["05,16:00,24:00", "06,00:00,08:00"], [(5, 16, 24, None), (6, 0, 8, None)]),
    ],
    ids=["midnight", "23:59", "meal", "both", "split shift", "double shift"],
)
def test_rows_cut_by_midnight_or_a_meal_are_one_shift(tmp_path, rows, expected):
    found, inputs = shifts(tmp_path, rows)
    assert (found, inputs.issues) == (expected, ())


def test_a_night_is_joined_across_two_daily_drops(tmp_path):
    files = {
        "staff.csv": STAFF,
        "roster_2027-04-05.csv": f"{CLOCK}012,2027-04-05,23:00,24:00\n",
        "roster_2027-04-06.csv": f"{CLOCK}012,2027-04-06,00:00,07:00\n",
    }
    assert values(read(tmp_path, files).roster, "date", "start", "end") == [("2027-04-05", 1380, 1860)]


@pytest.mark.parametrize("header", [OWN, CLOCK])
@pytest.mark.parametrize(
    ("tonight", "unpaid"),
    [(["11,23:00,"], None), (["11,23:00,24:00", "12,00:00,"], None), (["11,23:00,02:00", "12,02:30,"], 30)],
)
def test_an_open_punch_lasts_as_the_usual_shift_does(tmp_path, header, tonight, unpaid):
    found, inputs = shifts(tmp_path, ["07,07:00,12:00", "09,23:00,06:30", *tonight], header)
    assert found[-1] == (11, 23, 30.5, unpaid)
    assert inputs.roster["is_open"].sum() == 1
    assert "on duty until 06:30, going by their usual shift" in told(inputs) and not inputs.errors


def test_the_planned_shift_outranks_the_usual_one_and_the_rest_of_the_plan_stands(tmp_path):
    plan = f"{OWN}012,2027-04-11,23:00,05:00\n012,2027-04-12,23:00,07:00\n"
    found, _ = shifts(tmp_path, ["09,23:00,07:00", "11,23:00,24:00", "12,00:00,"], older=plan)
    assert found == [(9, 23, 31, None), (11, 23, 29, None), (12, 23, 31, None)]


def test_with_no_habit_a_listed_shift_or_eight_hours_is_assumed(tmp_path):
    listed = {"housekeeping": {"shifts": [{"name": "night", "start": "22:00", "end": "05:00"}]}}
    assert shifts(tmp_path, ["11,22:30,"], departments=listed)[0] == [(11, 22.5, 29, None)]
    assert shifts(tmp_path, ["11,22:30,"])[0] == [(11, 22.5, 30.5, None)]


def test_a_forgotten_punch_out_is_a_day_worked_and_stops_at_the_next_punch(tmp_path):
    found, inputs = shifts(tmp_path, ["05,07:00,15:00", "06,07:00,", "07,07:00,", "07,11:30,16:00"])
    assert found == [(5, 7, 15, None), (6, 7, 15, None), (7, 7, 16, None)]
    assert places(inputs, "warning") == [("roster.csv", row, "Out Time", None) for row in (3, 4)]


def test_a_planned_shift_needs_its_end(tmp_path):
    _, inputs = shifts(tmp_path, ["05,07:00,15:00", "14,07:00,"], OWN)
    assert places(inputs) == [("roster.csv", 3, "end", None)]


def test_a_rota_may_hold_an_open_punch_a_leaver_and_a_listed_split_shift(tmp_path):
    rota = (
        "Name,Fri 9 Apr 2027,Sat 10 Apr 2027,Sun 11 Apr 2027,Mon 12 Apr 2027\n"
        "Tom Reed,23:00-06:00,Sick,23:00-,OFF\nZed Gone,07:00-15:00,OFF,,\nInês Araújo,,,,split\n"
    )
    split = {"name": "split", "parts": [["07:00", "11:00"], ["16:00", "20:00"]]}
    files, departments = {"staff.csv": STAFF, "rota.csv": rota}, {"housekeeping": {"shifts": [split]}}
    inputs = read(tmp_path, files, as_of=AS_OF, departments=departments)
    assert sorted(values(inputs.roster, "date", "start", "end"))[1:] == [
        ("2027-04-11", 23 * 60, 30 * 60),
        ("2027-04-12", 7 * 60, 11 * 60),
        ("2027-04-12", 16 * 60, 20 * 60),
    ]
    assert inputs.requests["kind"].to_list() == ["sick"]
    assert "lacks Zed Gone" in told(inputs) and not inputs.errors
