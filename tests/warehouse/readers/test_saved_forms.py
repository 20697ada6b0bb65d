"""One table of each kind, saved in many ways, must read back as the values that were written."""

import csv
import gzip
import io
import unicodedata
from datetime import date, time, timedelta

import polars as pl
import pytest
from hypothesis import HealthCheck, given, settings
from hypothesis import strategies as st

from tests.warehouse.readers.builders import STAFF, places, read, sample, told, values, workbook

DAY = date(2026, 3, 13)  # a 13th, which shows the order of day and month


def later(days):
    return DAY + timedelta(days=days)


TABLES = {
    "reservations": {
        "reservation_id": ["0041", "0042"],
        "arrival": [DAY, later(19)],
        "departure": [later(2), later(20)],
        "rooms": [1, 12],
        "status": ["confirmed", "no_show"],
    },
    "occupancy": {
        "date": [DAY, later(19)],
        "rooms_occupied": [1204, 998],
        "arrivals": [310, 0],
        "departures": [7, 1011],
    },
    "staff": {
        "employee_id": ["007", "012"],
        "name": ["Inês O'Neil, Jr", "Zoë Müller"],
        "department": ["front_office", "housekeeping"],
        "role": ["receptionist", "room_attendant"],
        "hourly_rate": [1250.5, 980.25],
        "contract_hours": [37.5, 40.0],
    },
    "roster": {
        "employee_id": ["007", "012"],
        "date": [DAY, later(19)],
        "start": [time(6, 45), time(0)],
        "end": [time(15), time(12)],
        "break_minutes": [30, 0],
    },
    "requests": {"employee_id": ["007", "012"], "date": [DAY, later(19)], "kind": ["day_off", "leave"]},
    "demand": {
        "date": [DAY, later(19)],
        "start": [time(0), time(12, 30)],
        "end": [time(6), time(18)],
        "department": ["front_office", "engineering"],
        "role": ["receptionist", "technician"],
        "required": [1.5, 2.0],
    },
    "work_orders": {
        "work_order_id": ["01", "02"],
        "date": [DAY, later(19)],
        "start": [time(8), time(9, 15)],
        "end": [time(17), time(12)],
        "minutes": [90.0, 22.5],
    },
    "hours": {
        "date": [DAY, later(19)],
        "department": ["front_office", "housekeeping"],
        "role": ["receptionist", "room_attendant"],
        "hours": [24.5, 1130.25],
        "cost": [490.5, 18200.75],
    },
    "budget": {
        "month": [later(-12), later(19)],
        "department": ["front_office", "housekeeping"],
        "cost": [21000.5, 980.25],
        "hours": [1250.5, 60.0],
    },
}
CODES = ("status", "department", "role", "kind")
DATE_FORMS = [
    "%Y-%m-%d",
    "%d/%m/%Y",
    "%m/%d/%y",
    "%d.%m.%Y",
    "%d-%b-%y",
    "%B %d, %Y",
    "%a %d %b %Y",
    "%Y%m%d",
    "%Y-%m-%dT00:00:00Z",
    "%d/%m/%Y 3:00 PM",
    "serial",
]
TIME_FORMS = ["%H:%M", "%H:%M:%S", "%I:%M %p", "%H%M", "%H.%M", "%Hh%M", "serial"]
FORMS = st.fixed_dictionaries(
    {
        "container": st.sampled_from(["csv", "csv", "csv.gz", "xlsx", "parquet"]),
        "encoding": st.sampled_from(["utf-8", "utf-8-sig", "utf-16", "utf-16-be", "cp1252"]),
        "delimiter": st.sampled_from(",;\t|"),
        "line_end": st.sampled_from(["\n", "\r\n", "\r"]),
        "quoting": st.sampled_from([csv.QUOTE_MINIMAL, csv.QUOTE_ALL]),
        "case": st.sampled_from([str, str.upper, lambda word: f" {word.replace('_', ' ').title()}\u00a0"]),
        "date": st.sampled_from(DATE_FORMS),
        "time": st.sampled_from(TIME_FORMS),
        "marks": st.sampled_from([("", "."), (",", "."), (".", ","), ("\u00a0", ","), ("'", ".")]),
        "money": st.sampled_from(["{}", "€{}", "{} €", "EUR {}"]),
        **dict.fromkeys(["is_typed", "has_title", "has_gaps", "has_total", "is_reversed"], st.booleans()),
    }
)


def spelt(column, value, form):
    if isinstance(value, str):
        return form["case"](value) if column in CODES else value
    if form["is_typed"] and form["container"] in ("xlsx", "parquet"):
        return value
    thousands, decimal = form["marks"]
    if isinstance(value, date):
        return (
            str((value - date(1899, 12, 30)).days)
            if form["date"] == "serial"
            else value.strftime(form["date"])
        )
    if isinstance(value, time):
        fraction = str((value.hour * 60 + value.minute) / 1440).replace(".", decimal)
        return fraction if form["time"] == "serial" else value.strftime(form["time"])
    text = f"{value:,.2f}" if isinstance(value, float) else f"{value:,}"
    text = text.translate({ord(","): thousands, ord("."): decimal})
    return form["money"].format(text) if column == "hourly_rate" else text


def saved(table, form):
    columns = {
        form["case"](name): [spelt(name, cell, form) for cell in cells] for name, cells in table.items()
    }
    if form["is_reversed"]:
        columns = dict(reversed(columns.items()))
    if form["container"] == "parquet":
        pl.DataFrame(columns).write_parquet(file := io.BytesIO())
        return file.getvalue()
    header, first, second = [list(columns), *zip(*columns.values(), strict=True)]
    gaps = [[], [""] * len(header)] * form["has_gaps"]
    titles = [["Harbour View; report, March"], ["Printed", "13/03/2026"], []] * form["has_title"]
    total = [["Total", *[""] * (len(header) - 2), "2"]] * form["has_total"]
    rows = [*titles, header, first, *gaps, second, *total, *gaps]
    if form["container"] == "xlsx":
        return workbook({"Sheet1": rows})
    writer = csv.writer(
        text := io.StringIO(),
        delimiter=form["delimiter"],
        lineterminator=form["line_end"],
        quoting=form["quoting"],
    )
    writer.writerows(rows)
    content = text.getvalue().encode(form["encoding"])
    return gzip.compress(content) if form["container"] == "csv.gz" else content


@pytest.mark.parametrize("kind", TABLES)
@settings(max_examples=25, suppress_health_check=[HealthCheck.function_scoped_fixture])
@given(form=FORMS)
def test_any_saved_form_gives_the_same_values(tmp_path, kind, form):
    files = {f"{kind}.{form['container']}": saved(TABLES[kind], form)}
    # Two names are too few to tell a code page by. The setting leaves Unicode alone.
    inputs = read(tmp_path, files, rooms=1500, files={"staff": {"encoding": "cp1252"}})
    expected = (
        "Without a staff file",
        *(["The file is not Unicode"] if form["encoding"] == "cp1252" else []),
    )
    assert all(issue.problem.startswith(expected) for issue in inputs.issues), told(inputs)
    assert getattr(inputs, kind).select(list(TABLES[kind])).to_dict(as_series=False) == {
        column: [cell.hour * 60 + cell.minute if isinstance(cell, time) else cell for cell in cells]
        for column, cells in TABLES[kind].items()
    }


def test_an_old_excel_file(tmp_path):
    inputs = read(tmp_path, {"staff.csv": STAFF, "roster.xls": sample("roster.xls")})
    assert not inputs.issues
    assert values(inputs.roster, "employee_id", "date", "start", "end", "row") == [
        ("007", "2026-03-02", 450, 960, 4),
        ("012", "2026-03-03", 960, 1440, 5),
    ]


def test_text_that_is_named_as_a_workbook(tmp_path):
    assert read(tmp_path, {"STAFF.XLS": STAFF.replace(",", "\t").encode("utf-16")}).staff.height == 3


def test_an_instant_falls_on_the_hotels_own_day(tmp_path):
    text = "arrival,departure\n2026-03-02T02:30:00Z,2026-03-03T16:00:00.000+00:00\n"
    inputs = read(tmp_path, {"reservations.csv": text}, timezone="America/New_York")
    assert values(inputs.reservations, "arrival", "departure") == [("2026-03-01", "2026-03-03")]


def test_rows_keep_their_numbers_after_line_breaks_and_stray_quotes(tmp_path):
    text = """note,arrival,departure
"two
lines",2026-03-01,2026-03-02
42" screen,2026-03-01,2026-03-02
32" screen,2026-03-01,soon
"""
    inputs = read(tmp_path, {"reservations.csv": text})
    assert inputs.reservations["row"].to_list() == [2, 4, 5]
    assert places(inputs) == [("reservations.csv", 5, "departure", "soon")]


def test_a_cell_with_line_breaks_may_straddle_two_blocks(tmp_path, monkeypatch):
    monkeypatch.setattr("warehouse.readers.formats.delimited._BLOCK_CHARACTERS", 20)
    text = "arrival,departure,note\n" + '2026-03-01,2026-03-02,"a\nb"\n2026-03-01,2026-03-02,c\n' * 2
    inputs = read(tmp_path, {"reservations.csv": text})
    assert not inputs.issues
    assert inputs.reservations["row"].to_list() == [2, 4, 5, 7]


@pytest.mark.parametrize(
    "content",
    [
        unicodedata.normalize("NFD", STAFF),
        STAFF.replace("Inês Araújo", "Inês\u00a0Araújo\x00"),
        STAFF.replace("007", '"=""007"""'),
    ],
)
def test_a_name_and_an_id_survive_pasting_and_padding(tmp_path, content):
    assert values(read(tmp_path, {"staff.csv": content}).staff, "employee_id", "name")[0] == (
        "007",
        "Inês Araújo",
    )
