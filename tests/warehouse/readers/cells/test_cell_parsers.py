from contextlib import suppress
from datetime import date

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from warehouse.readers.cells.dates import read_date
from warehouse.readers.cells.error import CellError
from warehouse.readers.cells.numbers import read_number
from warehouse.readers.cells.rota import read_rota_cell
from warehouse.readers.cells.times import are_day_fractions, read_break, read_time


@pytest.mark.parametrize(
    "text",
    [
        "2026-03-05",
        "2026/3/5",
        "20260305",
        "05-MAR-26",
        "5 March 2026",
        "March 5th, 2026",
        "5. März 2026",
        "05MAR2026",
        "Thursday, 5 Mar 2026",
        "5 de marzo de 2026",
        "2026年3月5日",
        "46086",
        "46086.75",
        "2026-03-05T23:59:59.5",
        "Mar 5 2026 12:15am",
        "05.03.26 Thu",
        "03/05/26 Thu",
    ],
)
def test_spellings_of_one_date(text):
    # Excel's serial 46023 is 1 January 2026, and 5 March is 31 + 28 + 4 days later.
    reading = read_date(text)
    assert {reading.day_first, reading.month_first} - {None} == {date(2026, 3, 5)}


@pytest.mark.parametrize(
    "text",
    ["2026-02-30", "13/13/2026", "5 March", "March 2026", "12", "2026-03-05 Fri", "1850-01-01", "-46086"],
)
def test_what_is_no_date(text):
    with pytest.raises(CellError):
        read_date(text)


@pytest.mark.parametrize(
    ("text", "minutes"),
    [
        ("7", 420),
        ("730", 450),
        ("7.30", 450),
        ("7h30", 450),
        ("7:30 a.m.", 450),
        ("7p", 1140),
        ("12:15am", 15),
        ("12 PM", 720),
        ("noon", 720),
        ("12 midnight", 0),
        ("24:00", 1440),
        ("2400", 1440),
        ("06:59:59.999", 420),
        ("0.3125", 450),
        ("46086.5", 720),
        ("2026-03-05 07:30:00", 450),
        ("07:30 Uhr", 450),
        ("0.30", 30),
    ],
)
def test_spellings_of_times(text, minutes):
    assert read_time(text) == minutes


@pytest.mark.parametrize("text", ["24:01", "25:00", "7:60", "13am", "7.5", "-7:00", "7:3", "", "46086"])
def test_what_is_no_time(text):
    with pytest.raises(CellError):
        read_time(text)


def test_the_other_times_say_whether_a_decimal_is_a_share_of_the_day():
    assert are_day_fractions(["0.25", "0.75", "1"]) and not are_day_fractions(["0.25", "8.25"])
    assert [read_time(text, day_fractions=True) for text in ("0.25", "1")] == [360, 1440]


@pytest.mark.parametrize(
    "text", ["30", "30.0", "30 min", "30m", "0:30", "00:30:00", "0,5 h", "0.0208333", "1899-12-31 00:30:00"]
)
def test_spellings_of_half_an_hour(text):
    assert read_break(text) == 30


@pytest.mark.parametrize(
    ("text", "with_point", "with_comma"),
    [
        ("$11.11", 11.11, None),
        ("1.234,50 €", None, 1234.5),
        ("CHF 1’234.50", 1234.5, None),
        ("1,250", 1250, 1.25),
        ("1,25,000", 125_000, None),
        ("−3", -3, -3),
        ("£12.50/hr", 12.5, None),
        ("12,-", 12, 12),
        ("0,125", None, 0.125),
    ],
)
def test_spellings_of_numbers(text, with_point, with_comma):
    reading = read_number(text)
    assert (reading.with_point, reading.with_comma) == (with_point, with_comma)


@pytest.mark.parametrize("text", ["inf", "1e99", "1,2,3", "12 13", "10-12", "12%", "twelve", "€"])
def test_what_is_no_number(text):
    with pytest.raises(CellError):
        read_number(text)


@pytest.mark.parametrize(
    ("text", "hours"),
    [
        ("7am-3pm", [(7, 15)]),
        ("7-3pm", [(7, 15)]),
        ("3-11pm", [(15, 23)]),
        ("11pm-7", [(23, 31)]),
        ("9-5", [(9, 17)]),
        ("22-6", [(22, 30)]),
        ("2300 to 0700", [(23, 31)]),
        ("7.30–15.30", [(7.5, 15.5)]),
        ("8-12", [(8, 12)]),
        ("07:00-11:00\n17:00-21:00", [(7, 11), (17, 21)]),
        ("7a-11a & 5p-9p", [(7, 11), (17, 21)]),
        ("4pm-midnight", [(16, 24)]),
        ("7am-11am and 5pm-9pm", [(7, 11), (17, 21)]),
    ],
)
def test_spellings_of_rota_cells(text, hours):
    assert [(shift.start / 60, shift.end / 60) for shift in read_rota_cell(text, {}).shifts] == hours


@pytest.mark.parametrize(
    "text", ["3-11", "11-7", "07:00-07:00", "7am", "7am-3pm?", "X", "8", "7-3 (soon)", "7-11, 6-10"]
)
def test_a_doubtful_rota_cell_is_never_guessed(text):
    with pytest.raises(CellError):
        read_rota_cell(text, {})


PIECES = [
    *"0123456789-/.:, ()[]€$'ehT٣²\n",
    "12",
    "24",
    "00",
    "2026",
    "9" * 30,
    "am",
    "pm",
    "Mar",
    "Mon",
    "min",
    "noon",
]


@settings(max_examples=1_000)
@given(st.text(max_size=20) | st.lists(st.sampled_from(PIECES), max_size=10).map("".join))
def test_any_text_gives_a_sound_value_or_a_clear_error(text):
    with suppress(CellError):
        reading = read_date(text)
        assert 1990 <= (reading.day_first or reading.month_first).year <= 2099
    for day_fractions in (False, True):
        with suppress(CellError):
            assert 0 <= read_time(text, day_fractions=day_fractions) <= 1440
    with suppress(CellError):
        assert 0 <= read_break(text) < 2**31
    with suppress(CellError):
        reading = read_number(text)
        assert abs(reading.with_point or reading.with_comma or 0) < 1e9
    with suppress(CellError):
        assert all(0 < shift.end - shift.start < 1440 for shift in read_rota_cell(text, {}).shifts)
