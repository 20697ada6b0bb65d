"""One export for several hotels: each gets its own rows, and no row goes unread in silence."""

import gzip
import re

import pytest

from schemas.errors import SettingsError
from schemas.inputs import INPUT_COLUMNS
from tests.warehouse.readers.builders import STAFF, cells, portfolio, read_all, sample, told, values, workbook
from tests.warehouse.readers.test_saved_forms import TABLES
from warehouse.portfolio import load_settings

HOTELS = '[hotels.A]\nname = "Alder House"\n[hotels.B]\ntitles = ["Birch Lodge", "007"]'
STAYS = "hotel,arrival,departure\n"


def stays(*hotels):
    return STAYS + "".join(f"{hotel},2026-03-10,2026-03-11\n" for hotel in hotels)


def rows_of(hotels, kind="reservations"):
    tables = {name: getattr(inputs, kind) for name, inputs in hotels.items()}
    return {name: [] if table is None else table["row"].to_list() for name, table in tables.items()}


@pytest.mark.parametrize("kind", INPUT_COLUMNS)
def test_every_kind_is_shared_out_and_reads_as_separate_files_do(tmp_path, kind):
    header = ",".join(TABLES[kind])
    first, second = (
        ",".join(f'"{cell}"' for cell in row) for row in zip(*TABLES[kind].values(), strict=True)
    )
    group = {f"{kind}.csv": f"Hotel,{header}\nALDER HOUSE,{first}\nBirch Lodge,{second}\n"}
    separate = {f"A/{kind}.csv": f"{header}\n{first}\n", f"B/{kind}.csv": f"{header}\n{second}\n"}
    settings = HOTELS.replace("]\n", "]\nrooms = 1500\n")
    shared, own = (
        read_all(portfolio(tmp_path / name, settings, files))
        for name, files in (("g", group), ("s", separate))
    )
    assert rows_of(shared, kind) == {"A": [2], "B": [3]}
    for hotel in "AB":
        assert not shared[hotel].errors, told(shared[hotel])
        tables = [getattr(inputs[hotel], kind).drop("file", "row") for inputs in (shared, own)]
        assert tables[0].equals(tables[1])


def test_a_hotel_is_found_by_id_name_or_title_however_it_is_saved(tmp_path):
    text = stays("a", "7", "alder-house", "B", "Birch Lodge ", "7.0").replace("hotel", "Property Code")
    hotels = read_all(portfolio(tmp_path, HOTELS, {"reservations.csv.gz": gzip.compress(text.encode())}))
    assert rows_of(hotels) == {"A": [2, 4], "B": [3, 5, 6, 7]}
    assert not hotels["A"].issues and hotels["A"].files[0].name == "data/reservations.csv.gz"


def test_the_combined_antonio_file_reads_unedited(tmp_path):
    header, *rows = sample("antonio.csv").decode().splitlines()
    header = re.sub("(?<=[a-z])(?=[A-Z])", "_", header).lower()
    text = f"hotel,{header}\n" + "".join(f"{'AB'[place > 1]},{row}\n" for place, row in enumerate(rows))
    hotels = read_all(portfolio(tmp_path, HOTELS, {"hotel_bookings.csv": text}))
    assert rows_of(hotels) == {"A": [2, 3], "B": [4, 5, 6]}
    assert not hotels["B"].issues


def test_in_its_own_folder_a_hotel_gets_its_rows_or_an_error_that_lists_the_hotels(tmp_path):
    text = stays(*["Alder House"] * 4, *["Birch Lodge"] * 6)
    files = {f"{hotel}/reservations.csv": text for hotel in "ABC"}
    hotels = read_all(portfolio(tmp_path, f"{HOTELS}\n[hotels.C]", files))
    assert [len(rows) for rows in rows_of(hotels).values()] == [4, 6, 0]
    assert hotels["A"].files[0].other_hotels_rows == 6
    (error,) = hotels["C"].errors
    assert error.column == "hotel" and "'Alder House' (4), 'Birch Lodge' (6)" in error.problem


def test_a_file_of_one_hotel_needs_no_setting_unless_it_is_another_hotels(tmp_path):
    files = {"A/reservations.csv": stays("ALD01", ""), "C/reservations.csv": stays("Birch Lodge")}
    hotels = read_all(portfolio(tmp_path, "[hotels.A]\n[hotels.B]\nname = 'Birch Lodge'\n[hotels.C]", files))
    assert rows_of(hotels)["A"] == [2, 3] and not hotels["A"].issues
    assert "Move the file" in hotels["C"].errors[0].advice


def test_a_misspelt_or_missing_hotel_is_told(tmp_path):
    hotels = read_all(
        portfolio(tmp_path, HOTELS, {"reservations.csv": stays("A", "B", "A", "Alder Hse", "")})
    )
    assert rows_of(hotels) == {"A": [2, 4], "B": [3]} and not hotels["A"].errors
    assert "'Alder Hse' (1)" in told(hotels["A"]) and "row 6, column hotel: The hotel is not" in told(
        hotels["A"]
    )


def test_a_hotel_named_only_above_its_block_is_an_error(tmp_path):
    hotels = read_all(portfolio(tmp_path, HOTELS, {"reservations.csv": stays("A", "", "", "B", "", "")}))
    assert "not given in 4 of the rows" in hotels["A"].errors[0].problem


def test_a_name_that_two_hotels_share_is_never_given_to_both(tmp_path):
    settings = '[hotels.A]\nname = "Inn"\n[hotels.B]\nname = "Inn"'
    assert (
        "A, B"
        in read_all(portfolio(tmp_path, settings, {"reservations.csv": stays("Inn")}))["A"].errors[0].problem
    )


def test_titles_cannot_be_a_default(tmp_path):
    with pytest.raises(SettingsError, match="under its id"):
        load_settings(portfolio(tmp_path, f'titles = ["Inn"]\n{HOTELS}', {}))


def test_with_no_hotel_column_a_shared_file_serves_a_lone_hotel_only(tmp_path):
    assert read_all(portfolio(tmp_path / "one", "[hotels.A]", {"staff.csv": STAFF}))["A"].staff.height == 3
    two = read_all(portfolio(tmp_path / "two", HOTELS, {"staff.csv": STAFF, "B/staff.csv": STAFF}))
    assert two["A"].staff is None and "no column says which hotel" in two["A"].errors[0].problem
    assert [issue.severity for issue in two["B"].issues] == ["warning"]


@pytest.mark.parametrize("row", ["B,soon,2026-03-11", "B,2026-03-10,2026-03-11,slipped"])
def test_one_hotels_bad_row_spoils_no_other(tmp_path, row):
    hotels = read_all(portfolio(tmp_path, HOTELS, {"reservations.csv": f"{stays('A', 'B', 'A')}{row}\n"}))
    assert not hotels["A"].issues and [error.row for error in hotels["B"].errors] == [5]


def test_the_whole_file_settles_the_order_of_dates_and_the_decimal_mark(tmp_path):
    files = {
        "reservations.csv": f"{STAYS}A,01/02/2026,03/02/2026\nB,13/02/2026,14/02/2026\n",
        "staff.csv": "hotel;employee_id;department;role;hourly_rate;contract_hours\n"
        "A;1;engineering;technician;1,250;40\nB;2;engineering;technician;9,50;40\n",
    }
    alder = read_all(portfolio(tmp_path, HOTELS, files))["A"]
    assert (
        values(alder.reservations, "arrival") == [("2026-02-01",)] and alder.staff["hourly_rate"][0] == 1.25
    )


def test_rows_keep_their_hotel_across_batches(tmp_path, monkeypatch):
    monkeypatch.setattr("warehouse.readers.formats.delimited._BLOCK_CHARACTERS", 40)
    monkeypatch.setattr("warehouse.readers.tables.scan._BATCH_ROWS", 3)
    hotels = read_all(portfolio(tmp_path, HOTELS, {"reservations.csv": stays(*"ABB" * 4) + "Total,,12\n"}))
    assert (
        rows_of(hotels) == {"A": [2, 5, 8, 11], "B": [3, 4, 6, 7, 9, 10, 12, 13]} and not hotels["A"].issues
    )


def test_a_workbook_may_have_a_sheet_for_each_hotel(tmp_path):
    header, first, second, third = cells(STAFF)
    book = workbook({"Alder House": [header, first], "Birch Lodge": [header, second, third]})
    hotels = read_all(portfolio(tmp_path, HOTELS, {"staff.xlsx": book}))
    assert rows_of(hotels, "staff") == {"A": [2], "B": [2, 3]} and not hotels["A"].issues
    assert dict(hotels["A"].files[0].sheets) == {
        "Alder House": "read",
        "Birch Lodge": "no rows of this hotel",
    }


@pytest.mark.parametrize(
    "rota",
    [
        "Rota\nHotel,Name,2026-03-02,2026-03-03,2026-03-04\n"
        "A,Tom Reed,9-5,,\nB,Mina Okafor,,9-5,\nTotal,,1,1,0",
        "Week,Hotel,Name,Mon,Tue,Wed\n2026-03-02,A,Tom Reed,9-5,,\n2026-03-02,B,Mina Okafor,,9-5,\n",
    ],
)
def test_a_rota_is_shared_out_too(tmp_path, rota):
    hotels = read_all(
        portfolio(tmp_path, HOTELS, {"roster.csv": rota, "A/staff.csv": STAFF, "B/staff.csv": STAFF})
    )
    assert not hotels["A"].issues, told(hotels["A"])
    assert [values(each.roster, "employee_id", "date") for each in hotels.values()] == [
        [("012", "2026-03-02")],
        [("031", "2026-03-03")],
    ]


def test_guests_in_the_hotel_column_are_not_listed(tmp_path):
    guests = [f"Guest {letter}" for letter in "abcdefghijklmnopqrst"]
    inputs = read_all(portfolio(tmp_path, HOTELS, {"A/reservations.csv": stays(*guests)}))["A"]
    assert inputs.errors and "Guest" not in told(inputs)
