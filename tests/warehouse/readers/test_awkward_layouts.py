"""Vendors' other columns, the 1904 date system, headers of two rows, and rotas with several columns a day."""

import io
from datetime import date, time, timedelta

import pytest
import xlsxwriter

from tests.warehouse.readers.builders import (
    STAFF,
    cells,
    places,
    portfolio,
    read,
    read_all,
    told,
    values,
    workbook,
)

SHIFT = ("employee_id", "date", "start", "end", "break_minutes")
MAPPED = {"occupancy": {"columns": {"date": "Night of", "rooms_occupied": "Rooms expected"}}}


def shifts(folder, content, name="roster.csv"):
    inputs = read(folder, {"staff.csv": STAFF, name: content})
    assert not inputs.issues, told(inputs)
    return values(inputs.roster, *SHIFT)


def test_deputy_finds_by_name_someone_with_no_export_code(tmp_path):
    sheet = """Employee Export Code,Employee Name,Date,Start,End,Mealbreak,Total Hours,Area Name,Firstname
007,Inês Araújo,01/02/2027,07:00:00,15:00:00,00:00:00,8,Floors,Inês
,Tom Reed,01/02/2027,07:00:00,15:00:00,00:30:00,7.5,Floors,Tom
"""
    assert shifts(tmp_path, sheet) == [
        ("007", "2027-02-01", 420, 900, 0),
        ("012", "2027-02-01", 420, 900, 30),
    ]


@pytest.mark.parametrize(
    "second_break",
    [
        "",
        ",,,,30 min,30 min - Unpaid,\n",
        "Tom Reed,February 8 2027,7:00am,7:00pm,30 min,30 min - Unpaid,1.00\n",
    ],
)
def test_homebase_deducts_the_total_of_the_unpaid_breaks_once(tmp_path, second_break):
    sheet = f"""Name,Clock in date,Clock in time,Clock out time,Break length,Break type,Unpaid breaks
Tom Reed,February 8 2027,7:00am,7:00pm,30 min,30 min - Unpaid,1.00
{second_break}Tom Reed,February 9 2027,7:00am,3:00pm,20 min,20 min - Unpaid,
"""
    assert [row[-1] for row in shifts(tmp_path, sheet)] == [60, 20]


@pytest.mark.parametrize("number", ["CONFIRMATION_NO", "RESV_NAME_ID"])
def test_opera_is_known_by_either_number_and_by_its_short_statuses(tmp_path, number):
    rows = [("KNG", "CKIN"), ("KNG", "GRD"), ("KNG", "CXL"), ("KNG", "NS"), ("PM", "CKIN")]
    report = f"{number},ARRIVAL,DEPARTURE,ROOM_CATEGORY_LABEL,SHORT_RESV_STATUS\n" + "".join(
        f"{5000 + place},08-JAN-27,09-MAR-27,{category},{status}\n"
        for place, (category, status) in enumerate(rows)
    )
    inputs = read(tmp_path, {"reservations.csv": report})
    assert not inputs.errors
    assert list(inputs.reservations["status"]) == ["confirmed", "confirmed", "cancelled", "no_show"]


@pytest.mark.parametrize("length_format", ["[h]:mm", "hh:mm"])
def test_a_workbook_whose_days_count_from_1904(tmp_path, length_format):
    def saved(*rows):
        file = io.BytesIO()
        with xlsxwriter.Workbook(file, {"in_memory": True, "date_1904": True}) as book:
            sheet = book.add_worksheet()
            formats = {date: "dd/mm/yyyy", float: length_format}
            for number, row in enumerate(rows):
                for place, cell in enumerate(row):
                    style = book.add_format({"num_format": formats.get(type(cell), "General")})
                    sheet.write(number, place, cell, style)
        return file.getvalue()

    staff = saved(
        ["employee_id", "department", "role", "hourly_rate", "contract_hours"],
        ["A", "front_office", "receptionist", 20, 37.5 / 24],
    )
    roster = saved(SHIFT, ["A", date(2027, 2, 8), 16 / 24, 1.0, 0.5 / 24])
    inputs = read(tmp_path, {"staff.xlsx": staff, "roster.xlsx": roster})
    assert values(inputs.staff, "contract_hours") == [(37.5,)]
    assert values(inputs.roster, *SHIFT) == [("A", "2027-02-08", 960, 1440, 30)]


def outlook():
    days = [[date(2027, 4, 11 + day), 38, 2, rooms, 1.5] for day, rooms in enumerate([40, 41.63305, 45.125])]
    return {
        "About": [
            ["Outlook report"],
            ["Property Name", "Range Start", "Currency", "Made By", "Made On", "Copy"],
        ],
        "Outlook": [
            ["Night of", "Rooms held", "", "Rooms expected"],
            ["", "Now", "Move", "Now", "Move"],
            *days,
        ],
    }


def test_a_forecast_in_fractions_under_a_header_of_two_rows(tmp_path):
    inputs = read(tmp_path, {"occupancy.xlsx": workbook(outlook())}, files=MAPPED)
    assert not inputs.errors
    assert list(inputs.occupancy["rooms_occupied"]) == [40, 42, 45]
    assert "It stands over 'Rooms expected Now', 'Rooms expected Move'. The first is read." in told(inputs)


def test_an_error_shows_the_headers_of_the_sheet_with_the_rows(tmp_path):
    said = told(read(tmp_path, {"occupancy.xlsx": workbook(outlook())}))
    assert "in the sheet 'Outlook': 'Night of', 'Rooms held Now', 'Rooms held Move', 'Rooms expected" in said
    assert "Other sheets: 'About'." in said


def test_a_column_goes_by_both_its_titles_or_by_the_one_that_is_known(tmp_path):
    text = "Date,Rooms,,Movements,\n,Free,Sold,Arrivals,Departures\n2027-04-11,60,40,12,9\n"
    inputs = read(tmp_path, {"occupancy.csv": text})
    assert values(inputs.occupancy, "rooms_occupied", "arrivals", "departures") == [(40, 12, 9)]


@pytest.mark.parametrize(
    ("figures", "rooms", "expected"),
    [
        (["45.125", "40"], 100, [45, 40]),
        (["1.250", "950"], 1500, [1250, 950]),
        (["45,125", "50,5"], 100, [45, 51]),
        (["0.85", "0.9", "1"], 100, None),
    ],
)
def test_the_column_and_the_hotels_size_show_what_a_mark_means(tmp_path, figures, rooms, expected):
    lines = "".join(f"2027-04-1{day};{figure};0;0\n" for day, figure in enumerate(figures))
    inputs = read(
        tmp_path, {"occupancy.csv": f"date;rooms_occupied;arrivals;departures\n{lines}"}, rooms=rooms
    )
    assert (None if inputs.errors else list(inputs.occupancy["rooms_occupied"])) == expected


DAYS = [date(2027, 4, 12) + timedelta(days=day) for day in range(3)]


@pytest.mark.parametrize(
    ("above", "below", "day", "parts"),
    [
        (["{day:%A}", "Ord"], None, [time(7), time(15), 8], [(420, 900, None)]),
        (["", ""], None, ["07:00", "15:00", "8.0"], [(420, 900, None)]),
        (["", "", ""], ["Start", "End", "Break", "Hours"], ["07:00", "15:30", 30, 8], [(420, 930, 30)]),
        ([""], ["Shift", "Hrs"], ["07:00-15:00", 8], [(420, 900, None)]),
        (
            ["", "", ""],
            ["In", "Out", "In", "Out"],
            ["07:00", "11:00", "16:00", "20:00"],
            [(420, 660, None), (960, 1200, None)],
        ),
    ],
)
def test_a_rota_with_several_columns_a_day(tmp_path, above, below, day, parts):
    header = [cell for each in DAYS for cell in (each, *(title.format(day=each) for title in above))]
    rows = [
        ["Employee ID", *header, "Total"],
        *([["", *below * 3]] if below else []),
        ["007", *day, *[""] * len(day), *day, 16],
    ]
    found = shifts(tmp_path, workbook({"Week 1": rows}), "roster.xlsx")
    assert found == [("007", str(each), *part) for each in DAYS[::2] for part in parts]


@pytest.mark.parametrize(
    ("ending", "is_cut"), [(",1", True), (",12.00,24", False), ("", True), (",12\n", False)]
)
def test_a_file_that_ends_in_the_middle_of_a_row_is_refused(tmp_path, ending, is_cut):
    inputs = read(tmp_path, {"staff.csv": f"{STAFF}040,Jo Park,housekeeping,room_attendant{ending}"})
    assert places(inputs) == [("staff.csv", 5, None, None)] * is_cut


def test_a_footer_with_no_line_break_is_no_cut(tmp_path):
    assert not read(tmp_path, {"staff.csv": f"{STAFF}Printed by Jo"}).errors


def test_a_file_of_any_name_is_known_by_its_header_unless_another_holds_the_same(tmp_path):
    rota = workbook({"Week": cells("Name,2027-04-12,2027-04-13\nTom Reed,07:00-15:00,OFF")})
    inputs = read(tmp_path, {"people.csv": STAFF, "week 15.xlsx": rota})
    assert {file.name: file.kind for file in inputs.files} == {
        "people.csv": "staff",
        "week 15.xlsx": "roster",
    }
    inputs = read(tmp_path, {"staff.csv": STAFF, "old staff.csv": STAFF})
    assert [file.name for file in inputs.files] == ["staff.csv"]
    assert "old staff.csv: The file is not read: it seems to hold staff, but so does another." in told(inputs)


def test_a_copy_among_the_groups_files_does_not_join_a_hotels_own(tmp_path):
    inputs = read_all(portfolio(tmp_path, "[hotels.A]", {"A/staff.csv": STAFF, "old staff.csv": STAFF}))
    assert [file.name for file in inputs["A"].files] == ["staff.csv"]
