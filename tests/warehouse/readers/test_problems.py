"""Bad files: each gets an error that says where and why, and none gets a traceback."""

import gzip
import tomllib

import pytest
import xlsxwriter
from hypothesis import HealthCheck, given, settings
from hypothesis import strategies as st

from tests.warehouse.readers.builders import (
    SAMPLES,
    STAFF,
    cells,
    places,
    read,
    sample,
    told,
    values,
    workbook,
)

STAYS = "arrival,departure\n"
PAY = "employee_id;department;role;contract_hours;hourly_rate\n"
GERMAN = """Gast;Anreise;Abreise;Zustand
Ada Quill;01.02.2026;03.02.2026;Fest
Cleo Vance;04.02.2026;05.02.2026;STORNO
"""


def block_in(issue):
    """The settings that an issue ends with, parsed."""
    return tomllib.loads(issue.advice[issue.advice.index("\n[") :])["hotels"]["H"]["files"]


def test_an_unknown_layout_gets_a_block_to_complete_and_is_then_read(tmp_path):
    (error,) = read(tmp_path, {"reservations.csv": GERMAN}).issues
    assert "Missing columns: arrival, departure." in error.problem
    assert "'Gast', 'Anreise', 'Abreise', 'Zustand'" in error.problem
    assert block_in(error) == {"reservations": {"columns": {"arrival": "", "departure": ""}}}

    mapping = {"columns": {"arrival": "Anreise", "departure": "abreise", "status": "Zustand"}}
    order, statuses = read(tmp_path, {"reservations.csv": GERMAN}, files={"reservations": mapping}).errors
    assert block_in(order) == {"reservations": {"day_first": True}}
    assert "'Fest', 'STORNO'" in statuses.problem and "statuses" in block_in(statuses)["reservations"]

    mapping |= {"day_first": True, "statuses": {"confirmed": ["Fest"], "cancelled": ["Storno"]}}
    inputs = read(tmp_path, {"reservations.csv": GERMAN}, files={"reservations": mapping})
    assert values(inputs.reservations, "arrival", "status") == [
        ("2026-02-01", "confirmed"),
        ("2026-02-04", "cancelled"),
    ]


def test_a_mapped_header_that_is_not_there_is_an_error(tmp_path):
    mapping = {"reservations": {"columns": {"rooms": "Zimmer"}}}
    assert "Zimmer" in str(
        read(tmp_path, {"reservations.csv": f"{STAYS}2026-03-01,2026-03-02\n"}, files=mapping).errors[0]
    )


def test_an_unread_status_column_does_not_turn_cancellations_into_guests(tmp_path):
    (error,) = read(
        tmp_path, {"reservations.csv": "arrival,departure,State\n2026-03-01,2026-03-02,Cancelled\n"}
    ).errors
    assert block_in(error) == {"reservations": {"columns": {"status": "State"}}}


def test_one_late_date_settles_the_order_for_the_whole_file(tmp_path):
    text = STAYS + "01/02/2026,01/03/2026\n" * 150 + "01/02/2026,01/13/2026\n"
    assert values(read(tmp_path, {"reservations.csv": text}, rooms=200).reservations, "arrival")[0] == (
        "2026-01-02",
    )


def test_dates_of_both_orders_are_an_error(tmp_path):
    inputs = read(tmp_path, {"reservations.csv": f"{STAYS}13/01/2026,14/01/2026\n01/15/2026,01/16/2026\n"})
    assert "13/01/2026" in told(inputs) and "01/15/2026" in told(inputs) and inputs.errors


def test_a_date_against_the_setting_is_an_error(tmp_path):
    inputs = read(
        tmp_path,
        {"reservations.csv": f"{STAYS}01/02/2026,01/15/2026\n"},
        files={"reservations": {"day_first": True}},
    )
    assert places(inputs) == [("reservations.csv", 2, "departure", "01/15/2026")]


@pytest.mark.parametrize(
    ("rates", "options", "expected"),
    [
        (["1,250", "9,50"], {}, [1.25, 9.5]),
        (["1,250", "980.50"], {}, [1250, 980.5]),
        (["1,250", "980"], {"currency": "JPY"}, [1250, 980]),
        (["1.250", ""], {"files": {"staff": {"decimal_comma": True}}}, [1250, None]),
    ],
)
def test_a_mark_before_three_digits_is_settled_by_its_company(tmp_path, rates, options, expected):
    text = PAY + "".join(f"E{place};engineering;technician;40;{rate}\n" for place, rate in enumerate(rates))
    assert read(tmp_path, {"staff.csv": text}, **options).staff["hourly_rate"].to_list() == expected


def test_a_mark_that_nothing_settles_names_the_setting(tmp_path):
    (error,) = read(tmp_path, {"staff.csv": f"{PAY}E1;engineering;technician;40;1,250\n"}).errors
    assert block_in(error) == {"staff": {"decimal_comma": True}}


def test_an_unquoted_decimal_comma_does_not_shift_the_columns(tmp_path):
    text = """employee_id,department,role,hourly_rate,contract_hours,max_hours
A,engineering,technician,12,40,
B,engineering,technician,12,30,40,
"""
    assert places(read(tmp_path, {"staff.csv": text})) == [("staff.csv", 3, None, None)]


def test_a_failed_formula_is_not_an_empty_cell(tmp_path):
    with xlsxwriter.Workbook(tmp_path / "book.xlsx") as book:
        sheet = book.add_worksheet()
        for number, row in enumerate(cells(STAFF)):
            sheet.write_row(number, 1, row)
        sheet.write_formula("F3", "=1/0", None, "#DIV/0!")
    inputs = read(tmp_path, {"staff.xlsx": (tmp_path / "book.xlsx").read_bytes()})
    assert places(inputs) == [("staff.xlsx", 3, "hourly_rate", "#ERROR")]


@pytest.mark.parametrize(
    "row", ["2026-03-02,,,", ",50,1,1", "soon,50,1,1", "2026-03-02,2.7.1,1,1", "2026-03-02,inf,1,1"]
)
def test_a_half_filled_row_is_never_taken_for_a_note(tmp_path, row):
    text = f"date,rooms_occupied,arrivals,departures\n2026-03-01,50,1,1\n{row}\n2026-03-03,50,1,1\n"
    assert {issue.row for issue in read(tmp_path, {"occupancy.csv": text}).errors} == {3}


def test_titles_are_mapped_and_an_unknown_department_is_listed(tmp_path):
    text = STAFF.replace("front_office,receptionist", "Front Desk,Guest Agent").replace(
        "housekeeping,room_attendant,12.00", "Marina,Skipper,12.00"
    )
    errors = read(tmp_path, {"staff.csv": text}).errors
    assert [error.value for error in errors] == ["Marina", "Front Desk"]
    assert "[departments.housekeeping]" not in errors[0].advice
    assert '[departments.front_office]\ntitles = ["Front Desk"]' in errors[1].advice
    departments = {
        "marina": {},
        "front_office": {"titles": ["front desk"], "roles": {"receptionist": {"titles": ["Guest agent"]}}},
    }
    inputs = read(tmp_path, {"staff.csv": text}, departments=departments)
    assert not inputs.issues
    assert values(inputs.staff, "department", "role")[1:] == [
        ("marina", "skipper"),
        ("front_office", "receptionist"),
    ]


@pytest.mark.parametrize("title", ["Spa", "KITCHEN", "F&B", "Food and Beverage"])
def test_a_usual_department_with_no_standard_needs_no_setting(tmp_path, title):
    assert not read(tmp_path, {"staff.csv": STAFF.replace("front_office", title)}).issues


@pytest.mark.parametrize(
    ("title", "meant"),
    [("Reception", "front_office"), ("Maintenance", "engineering"), ("Houskeeping", "housekeeping")],
)
def test_another_word_for_a_planned_department_is_never_guessed(tmp_path, title, meant):
    (error,) = read(tmp_path, {"staff.csv": STAFF.replace("front_office", title)}).errors
    assert f'[departments.{meant}]\ntitles = ["{title}"]' in error.advice


def test_a_work_order_cannot_name_a_department_that_is_not_planned(tmp_path):
    files = {"staff.csv": STAFF, "work_orders.csv": "date,minutes,department\n2026-03-02,60,Kitchen\n"}
    errors = read(tmp_path, files).errors
    assert "Kitchen" in [error.value for error in errors]


def test_a_misspelt_role_in_the_settings_is_told(tmp_path):
    pay = {"hourly_rates": {"room_atendant": 12, "chef": 20, "technician": 19}}
    departments = {"front_office": {"roles": {"recepcionist": {"rules": {"min_rest_hours": 12}}}}}
    issues = read(tmp_path, {"staff.csv": STAFF}, pay=pay, departments=departments).issues
    assert [issue.advice for issue in issues] == [
        "Did you mean room_attendant?",
        "Did you mean receptionist?",
    ]


def test_demand_under_another_word_for_a_planned_department_is_told(tmp_path):
    demand = "date,start,end,department,role,required\n2026-03-01,07:00,15:00,Front Desk,receptionist,1\n"
    (warning,) = read(tmp_path, {"staff.csv": STAFF, "demand.csv": demand}).issues
    assert "a department of its own, not as front_office" in warning.problem


def test_the_demand_file_makes_a_department_known(tmp_path):
    demand = "date,start,end,department,role,required\n2026-03-01,00:00,24:00,MARINA,skipper,1\n"
    inputs = read(tmp_path, {"staff.csv": STAFF.replace("front_office", "Marina"), "demand.csv": demand})
    assert not inputs.issues
    assert values(inputs.demand, "department", "start", "end") == [("marina", 0, 1440)]


def test_rule_columns_pass_near_misses_are_told_and_the_rest_is_dropped(tmp_path):
    text = """employee_id,department,role,hourly_rate,contract_hours,Min rest hours,max_days_in_row,gender
A,engineering,technician,,40,"11,5",5,f
B,engineering,technician,20,40,lots,5,m
"""
    inputs = read(tmp_path, {"staff.csv": text})
    assert values(inputs.staff, "hourly_rate", "min_rest_hours")[0] == (None, "11.5")
    assert places(inputs) == [("staff.csv", 3, "Min rest hours", "lots")]
    assert places(inputs, "warning") == [
        ("staff.csv", 1, "max_days_in_row", None),
        ("staff.csv", 1, None, None),
    ]
    assert "not read: 'gender'" in told(inputs)
    assert not {"gender", "max_days_in_row"} & set(inputs.staff.columns)


OPERA = sample("opera_reservations.csv").decode()


@pytest.mark.parametrize(
    "text",
    [
        OPERA.replace("14-MAR-26", "31-FEB-26"),
        OPERA.replace('"Quill, Ada"', "Quill, Ada"),
        OPERA.replace('"Quill, Ada"', '"Quill, Ada'),
        OPERA.replace('5005,"Vance, Cleo"', '"Vance, Cleo"'),
        OPERA.replace("FULL_NAME,ARRIVAL", "ARRIVAL,FULL_NAME"),
        OPERA.replace("RESV_STATUS,CREDIT_CARD_NUMBER,EMAIL", "A,NO,RESV_STATUS"),
        OPERA.replace("CONFIRMATION_NO,FULL_NAME,ARRIVAL", "CONFIRMATION_NO,FULL_NAME,CHECKIN"),
        OPERA.partition("\n")[2],
    ],
)
def test_no_error_tells_of_a_guest(tmp_path, text):
    inputs = read(tmp_path, {"reservations.csv": text})
    assert inputs.errors
    everything = told(inputs) + (
        "" if inputs.reservations is None else inputs.reservations.drop("reservation_id").write_csv()
    )
    assert not [
        secret for secret in ("Quill", "Ada", "Vance", "example.com", "4111", "5555") if secret in everything
    ]


@pytest.mark.parametrize(
    ("name", "content", "words"),
    [
        ("staff.csv", b"", "empty"),
        ("staff.csv.gz", gzip.compress(STAFF.encode())[:-20], "cut short"),
        ("staff.xlsx", workbook({"A": cells(STAFF)})[:-200], "damaged"),
        ("staff.xls", sample("roster.xls")[:900], "damaged"),
        ("staff.parquet", b"PAR1 and no more", "damaged"),
        ("staff.xls", b"<html><table></table></html>", "web page"),
        ("staff.pdf", b"%PDF-1.7", "not a CSV"),
        ("staff.csv", sample("protel.csv"), "looks like occupancy"),
        ("staff.csv", STAFF.replace("name", "role").encode(), "Two columns"),
        ("staff.csv", STAFF.replace("Tom", '"Tom').encode(), "row 3: A quotation mark"),
        ("staff.csv.gz", gzip.compress(b"x" * 3_000_000), "line is longer"),
        ("staff.csv.gz", gzip.compress(b"\n" * 2_000_000), "1,000,000 rows"),
        (
            "staff.xlsx",
            workbook({"A": [["a"]] + [[]] * 5_000 + [[None] * 16_000 + ["b"]]}),
            "cells in a sheet",
        ),
        ("reservations.csv", f"{STAYS}2026-03-01,9999-12-31\n".encode(), "1990 to 2099"),
        ("reservations.csv", f"{STAYS}2026-03-01,2026-03-02\n2062-03-01,2062-03-02\n".encode(), "30 years"),
    ],
    ids=lambda value: value if isinstance(value, str) else "",
)
def test_a_file_that_cannot_be_read_is_refused_with_the_cause(tmp_path, name, content, words):
    inputs = read(tmp_path, {name: content})
    assert [error.file for error in inputs.errors] == [name]
    assert words in told(inputs)


def test_the_unpacked_size_is_limited(tmp_path, monkeypatch):
    monkeypatch.setattr("warehouse.readers.formats.limits.FILE_BYTES", 10_000)
    assert "once unpacked" in told(read(tmp_path, {"staff.csv.gz": gzip.compress(STAFF.encode() * 100)}))


def test_an_unreadable_staff_file_makes_nobody_unknown(tmp_path):
    files = {"staff.csv": "a,b\n", "roster.csv": "employee_id,date,start,end\nA,2026-03-01,7,15\n"}
    assert [issue.file for issue in read(tmp_path, files).issues] == ["staff.csv"]


def test_a_fault_in_very_many_rows_is_counted(tmp_path):
    inputs = read(tmp_path, {"reservations.csv": STAYS + "2026-03-01,soon\n" * 1_000})
    assert len(inputs.errors) == 201 and "800 later rows" in told(inputs)


KINDS = {
    "opera_r": "reservations",
    "mews": "reservations",
    "booking": "reservations",
    "cloud": "reservations",
    "anton": "reservations",
    "opera": "occupancy",
    "protel": "occupancy",
}
SPLINTERS = [
    b"",
    b",",
    b'"',
    b"\n",
    b"\t",
    b"-",
    b"0",
    b"\x00",
    b"\xff",
    b"{x}",
    b"99999999999",
    b"Total",
    b"24:00",
]


@settings(max_examples=60, suppress_health_check=[HealthCheck.function_scoped_fixture])
@given(
    name=st.sampled_from(sorted(path.name for path in SAMPLES.glob("*.[ct]*"))),
    edits=st.lists(
        st.tuples(st.floats(0, 1), st.integers(0, 12), st.sampled_from(SPLINTERS)), min_size=1, max_size=5
    ),
)
def test_a_mangled_sample_gives_rows_or_an_error(tmp_path, name, edits):
    content = sample(name)
    for share, length, splinter in edits:
        place = int(share * len(content))
        content = content[:place] + splinter + content[place + length :]
    kind = next((kind for start, kind in KINDS.items() if name.startswith(start)), "roster")
    inputs = read(tmp_path, {"staff.csv": STAFF, f"{kind}.csv": content})
    assert inputs.issues or getattr(inputs, kind).height


def test_a_lone_word_after_the_last_row_is_not_dropped_in_silence(tmp_path):
    assert places(read(tmp_path, {"staff.csv": f"{STAFF}ANA,,,,,\n"}), "warning") == [
        ("staff.csv", 5, None, None)
    ]
