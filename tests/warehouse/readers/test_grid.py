from datetime import date, time

import pytest

from tests.warehouse.readers.builders import STAFF, places, read, sample, told, values, workbook

NIGHT = {"front_office": {"shifts": [{"name": "night", "start": "23:00", "end": "07:00"}]}}
MARCH = [date(2026, 3, day) for day in range(2, 6)]


def rota(folder, content, name="roster.csv", **settings):
    return read(folder, {"staff.csv": STAFF, name: content}, **settings)


def shifts(inputs):
    assert not inputs.errors, told(inputs)
    return values(inputs.roster, "employee_id", "date", "start", "end")


def test_the_sample_with_banners_split_shifts_and_codes(tmp_path):
    inputs = rota(tmp_path, sample("grid.csv"), departments=NIGHT)
    assert not inputs.issues, told(inputs)
    assert values(inputs.roster, "employee_id", "date", "start", "end", "break_minutes") == [
        ("007", "2026-03-02", 420, 900, None),
        ("007", "2026-03-03", 420, 900, None),
        ("012", "2026-03-02", 420, 660, None),
        ("012", "2026-03-02", 1020, 1260, None),
        ("012", "2026-03-04", 540, 1020, None),
        ("012", "2026-03-05", 480, 990, 30),
        ("031", "2026-03-02", 1380, 1860, None),
        ("031", "2026-03-03", 1380, 1860, None),
        ("031", "2026-03-05", 960, 1440, None),
    ]
    assert values(inputs.requests, "employee_id", "date", "kind", "row") == [
        ("007", "2026-03-05", "leave", 5),
        ("007", "2026-03-06", "leave", 5),
    ]


def test_a_sheet_for_each_department_with_ids_and_real_dates(tmp_path):
    header = ["Employee ID", "Name", "Role", *MARCH[:2], "Hours"]
    sheets = {
        "Housekeeping": [
            ["Rota"],
            [],
            header,
            [7, "", "Room attendant", "07:00-15:30\n(30 at 10:00, 13:00)", "AL", 8],
            ["Total", "", "", 1, 0, 8],
        ],
        "Front office": [header, ["031", "Mina", "", "OFF", "08:00-12:00 [Night auditor]", 4]],
    }
    roles = {"front_office": {"roles": {"night_auditor": {}}}}
    inputs = rota(tmp_path, workbook(sheets), "roster.xlsx", departments=roles)
    assert not inputs.issues, told(inputs)
    assert values(inputs.roster, "employee_id", "date", "break_minutes", "role", "file", "row") == [
        ("007", "2026-03-02", 30, None, "roster.xlsx [Housekeeping]", 4),
        ("031", "2026-03-03", None, "night_auditor", "roster.xlsx [Front office]", 2),
    ]


def test_merged_cells_hold_for_every_day_and_row_that_they_span(tmp_path):
    rows = [
        ["Name", *MARCH],
        ["Housekeeping"],
        ["Tom Reed", "AL", "", "", "7am-11am"],
        ["", "", "", "", "5pm-9pm"],
    ]
    content = workbook({"Rota": rows}, merges=["C3:G3", "D4:F4", "C4:C5"], corner=(1, 2))
    inputs = rota(tmp_path, content, "rota.xlsx")
    assert shifts(inputs) == [("012", "2026-03-05", 420, 660), ("012", "2026-03-05", 1020, 1260)]
    assert inputs.requests["date"].to_list() == MARCH[:3]


def test_a_day_may_have_a_column_for_its_start_and_one_for_its_end(tmp_path):
    rows = [
        ["Name", MARCH[0], "", MARCH[1], ""],
        ["", "In", "Out", "In", "Out"],
        ["Tom Reed", time(7), time(15), "OFF", ""],
    ]
    inputs = rota(tmp_path, workbook({"Rota": rows}, merges=["B1:C1", "D1:E1"]), "roster.xlsx")
    assert shifts(inputs) == [("012", "2026-03-02", 420, 900)]


@pytest.mark.parametrize(
    "top",
    [
        "Week of 31 December 2026\nName,31 Dec,1 Jan",
        "Name,Thu 31 Dec,Fri 1 Jan",
        "Name,Thu 31/12,Fri 01/01",
        ",Thursday,Friday\nName,31.12.,1.1.",
        ",12/31/26,1/1/27\nName,Thu,Fri",
        "From,31/12/2026,to,01/01/2027\nName,46387,46388",
    ],
)
def test_headers_over_new_year(tmp_path, top):
    inputs = rota(tmp_path, f"{top}\nTom Reed,9-5,9-5\n", as_of=date(2026, 12, 28))
    assert [shift[1] for shift in shifts(inputs)] == ["2026-12-31", "2027-01-01"]


def test_weeks_may_stand_one_below_another(tmp_path):
    text = "Name,2026-03-02,2026-03-03\nTom Reed,9-5,\n\nName,2026-03-09,2026-03-10\nTom Reed,,9-5\n"
    assert [shift[1] for shift in shifts(rota(tmp_path, text))] == ["2026-03-02", "2026-03-10"]


@pytest.mark.parametrize(
    ("header", "words"),
    [
        ("02/03/2026,03/03/2026,04/03/2026", "day_first"),
        ("2 Mar,3 Mar,4 Mar", "no year"),
        ("2026-02-27,2026-02-28,2026-02-30", "not a date"),
        ("2026-03-02,2026-03-03,2026-03-02", "twice"),
    ],
)
def test_a_header_that_cannot_be_settled_is_an_error(tmp_path, header, words):
    inputs = rota(tmp_path, f"Name,{header}\nTom Reed,9-5,9-5,9-5\n")
    assert inputs.errors and words in told(inputs)


def test_unknown_codes_are_listed_and_can_be_mapped(tmp_path):
    text = "Name,2026-03-02,2026-03-03,2026-03-04\nTom Reed,F,Urlaub,X\n"
    (error,) = rota(tmp_path, text).errors
    assert "'F', 'Urlaub', 'X'" in error.problem and (error.row, error.column) == (2, "B")
    codes = {"06:00-14:00": ["F"], "leave": ["urlaub"], "off": ["X"]}
    inputs = rota(tmp_path, text, files={"roster": {"codes": codes}})
    assert shifts(inputs) == [("012", "2026-03-02", 360, 840)]
    assert values(inputs.requests, "date", "kind") == [("2026-03-03", "leave")]


@pytest.mark.parametrize("days", ["9-5,OFF", "F,S"])
def test_a_stranger_is_an_error_not_a_banner(tmp_path, days):
    inputs = rota(tmp_path, f"Name,2026-03-02,2026-03-03\nTom Read,{days}\n")
    assert places(inputs) == [("roster.csv", 2, "A", "Tom Read")]


def test_a_name_that_two_people_share_needs_an_id(tmp_path):
    staff = f"{STAFF}040,Tom Reed,engineering,technician,20,40\n"
    inputs = read(tmp_path, {"staff.csv": staff, "roster.csv": "Name,2026-03-02,2026-03-03\nTom Reed,9-5,\n"})
    assert "012, 040" in inputs.errors[0].problem


def test_leave_in_both_the_rota_and_the_requests_counts_once(tmp_path):
    files = {
        "staff.csv": STAFF,
        "roster.csv": "Name,2026-03-02,2026-03-03\nTom Reed,AL,AL\n",
        "requests.csv": "employee_id,date,kind\n012,2026-03-02,leave\n",
    }
    assert values(read(tmp_path, files).requests, "date", "file") == [
        ("2026-03-02", "requests.csv"),
        ("2026-03-03", "roster.csv"),
    ]


def test_a_key_a_count_and_a_remark_are_not_people(tmp_path):
    text = "Name,2026-03-02,2026-03-03\nTom Reed,9-5,\nRooms sold,80,75\nNotes,Coach party,\nAL,Holiday,\n"
    inputs = rota(tmp_path, text)
    assert shifts(inputs) == [("012", "2026-03-02", 540, 1020)]
    assert places(inputs, "warning") == [("roster.csv", 4, None, None)]


@pytest.mark.parametrize(
    "title", ["Week commencing 2 March 2026", "Rota w/c,02/03/26", "Week ending: 2026-03-04"]
)
def test_bare_weekdays_take_their_dates_from_the_title(tmp_path, title):
    inputs = rota(tmp_path, f"{title}\nTeam,Who,Mon,Tue,Wed\nFloors,Tom Reed,,9-5,OFF\n")
    assert shifts(inputs) == [("012", "2026-03-03", 540, 1020)]


def test_a_rota_of_one_day(tmp_path):
    assert shifts(rota(tmp_path, "Name,2026-03-02\nTom Reed,9-5\n")) == [("012", "2026-03-02", 540, 1020)]


def test_a_list_with_two_date_columns_is_no_grid(tmp_path):
    text = "Wer;Von;Bis;Ein;Aus\n007;01.03.2026;02.03.2026;2200;0600\n012;13.03.2026;13.03.2026;0800;1600\n"
    (error,) = rota(tmp_path, text).errors
    assert "Headers found: 'Wer'" in error.problem
