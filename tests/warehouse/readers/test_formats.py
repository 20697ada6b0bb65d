"""Workbooks that would fill the memory, and text that is not Unicode."""

import io
import re
import zipfile

import pytest
import xlsxwriter

from tests.warehouse.readers.builders import STAFF, cells, read, sample, told, values


def staff_workbook(*more_sheets, hidden=False):
    """The staff, then a sheet for each mapping of places to texts."""
    file = io.BytesIO()
    with xlsxwriter.Workbook(file, {"in_memory": True}) as book:
        sheet = book.add_worksheet()
        for number, row in enumerate(cells(STAFF)):
            sheet.write_row(number, 0, row)
        for texts in more_sheets:
            sheet = book.add_worksheet()
            for place, text in texts.items():
                sheet.write(*place, text)
            if hidden:
                sheet.hide()
    return file.getvalue()


def rewritten(content, pattern, replacement):
    file = io.BytesIO()
    with zipfile.ZipFile(io.BytesIO(content)) as old, zipfile.ZipFile(file, "w") as new:
        for name in old.namelist():
            part = old.read(name)
            new.writestr(name, re.sub(pattern, replacement, part) if "worksheets/" in name else part)
    return file.getvalue()


def without_addresses(content):
    return rewritten(content, rb'<c r="\w+"', b"<c")


@pytest.mark.parametrize(
    "make",
    [
        lambda: without_addresses(
            staff_workbook({(0, column): 1 for column in range(400)} | {(60_000, 0): 1})
        ),
        lambda: staff_workbook(*[{(0, 0): "a", (999, 999): "b"}] * 21),
    ],
    ids=["cells without addresses", "many sparse sheets"],
)
def test_cells_are_counted_over_all_sheets_before_any_is_loaded(tmp_path, monkeypatch, make):
    monkeypatch.delattr("fastexcel.read_excel")
    (error,) = read(tmp_path, {"staff.xlsx": make()}).errors
    assert "20,000,000 cells" in error.problem


def test_a_long_text_counts_each_time_that_it_is_used(tmp_path, monkeypatch):
    monkeypatch.setattr("warehouse.readers.formats.limits.WORKBOOK_BYTES", 1_000_000)
    book = staff_workbook({(row, 0): "x" * 30_000 for row in range(40)})
    assert "1,000,000 bytes" in told(read(tmp_path, {"staff.xlsx": book}))


@pytest.mark.parametrize("settings", [{}, {"ignore_sheets": ["Sheet2"]}])
def test_a_sheet_that_is_not_read_may_be_of_any_size(tmp_path, settings):
    book = staff_workbook({(0, 0): "a", (1_000_000, 100): "b"}, hidden=not settings)
    inputs = read(tmp_path, {"staff.xlsx": book}, files={"staff": settings})
    assert inputs.staff.height == 3 and not inputs.issues and "Sheet2" in dict(inputs.files[0].sheets)


def test_cells_without_addresses_are_read(tmp_path):
    assert read(tmp_path, {"staff.xlsx": without_addresses(staff_workbook())}).staff.height == 3


def test_an_xls_that_declares_code_page_1252(tmp_path):
    inputs = read(tmp_path, {"reservations.xls": sample("code_page_1252.xls")})
    assert not inputs.issues and inputs.reservations.height == 45
    assert values(inputs.reservations, "arrival", "departure")[0] == ("2026-03-01", "2026-03-02")


@pytest.mark.parametrize(
    "number", ["4,000,000,001", "4.000.000.001", "4\u00a0000\u00a0000\u00a0001", "4.000000001E+09"]
)
def test_a_booking_whose_number_a_spreadsheet_formatted_still_counts_once(tmp_path, number):
    files = {
        f"reservations_{night}.csv": f"reservation_id;arrival;nights\n{text};2026-03-10;{night}\n"
        for night, text in enumerate(["4000000001", number], 1)
    }
    assert values(read(tmp_path, files).reservations, "reservation_id", "departure") == [
        ("4000000001", "2026-03-12")
    ]


def test_numbers_that_a_spreadsheet_rounded_do_not_make_two_bookings_one(tmp_path):
    text = "CONFIRMATION_NO,ARRIVAL,DEPARTURE\n" + "4.00123E+09,2026-03-10,2026-03-11\n" * 2
    inputs = read(tmp_path, {"reservations.csv": text})
    assert inputs.reservations.height == 2 and "rounded" in told(inputs) and not inputs.errors
