"""A bad row about a past day costs that row. One about a coming day, or a file full of them, is an error."""

from datetime import date, timedelta

import pytest

from tests.warehouse.readers.builders import STAFF, places, read, told, values
from tests.warehouse.readers.merging.test_punches import AS_OF, CLOCK, OWN, shifts

WEEK = [f"0{day},07:00,15:00" for day in range(5, 10)]
WORKED = [(day, 7, 15, None) for day in range(5, 10)]


@pytest.mark.parametrize("header", [OWN, CLOCK])
@pytest.mark.parametrize(
    "stray",
    [
        "07,07:00,15:00",
        "07,07:02,15:00",
        "07,09:00,09:30",
        "07,06:58,",
        "07,11:00,",
        "09,15:01,",
        "09,19:00,",
        "09,16:10,16:11",
        "10,15:00,",
        "10,06:58,06:58",
        "10,10:13,10:15",
        "10,,15:00",
        "10,07:00,late",
        "1O,07:00,15:00",
    ],
)
def test_a_stray_punch_is_listed_and_changes_no_shift(tmp_path, header, stray):
    found, inputs = shifts(tmp_path, [*WEEK, stray], header)
    assert found == WORKED and not inputs.errors
    assert [issue.row for issue in inputs.issues] == [7]


def test_a_touch_after_an_early_shift_makes_no_late_one_for_someone_who_works_both(tmp_path):
    found, _ = shifts(tmp_path, ["01,15:00,23:00", *WEEK, "08,17:00,", "09,15:01,"])
    assert found == [(1, 15, 23, None), *WORKED]


@pytest.mark.parametrize("out", ["2027-04-11,15:00", "2027-04-11,06:58"])
def test_a_punch_out_on_the_next_day_is_mended_by_the_usual_shift(tmp_path, out):
    rows = [f"0{day},07:00,,15:00" for day in range(5, 10)]
    found, inputs = shifts(tmp_path, [*rows, f"10,07:00,{out}"], "employee_id,date,start,end_date,end\n")
    assert found == [*WORKED, (10, 7, 15, None)] and "did not punch out in time" in str(*inputs.issues)


def test_a_few_minutes_that_adjoin_the_rest_of_a_shift_are_part_of_it(tmp_path):
    found, inputs = shifts(tmp_path, ["05,07:00,11:00", "05,12:00,12:03", "05,12:03,15:00"])
    assert (found, inputs.issues) == ([(5, 7, 15, 60)], ())


def test_the_time_that_two_shifts_share_counts_once(tmp_path):
    assert shifts(tmp_path, ["05,07:00,12:00", "05,11:00,16:00"], OWN)[0] == [(5, 7, 16, None)]


@pytest.mark.parametrize("row", ["14,07:00,07:00", "13,09:00,17:00", "14,07:00,late", "14,,15:00"])
def test_a_coming_shift_must_be_right(tmp_path, row):
    roster = OWN + "".join(f"012,2027-04-{each}\n" for each in (*WEEK, "13,07:00,15:00", row))
    inputs = read(tmp_path, {"staff.csv": STAFF, "roster.csv": roster}, as_of=AS_OF)
    assert [error.row for error in inputs.errors] == [8]


def test_a_file_with_many_bad_rows_is_not_believed(tmp_path):
    roster = OWN + "".join(f"012,2027-04-{row}\n" for row in (*WEEK, *(f"0{day},7,x" for day in range(1, 5))))
    assert len(read(tmp_path, {"staff.csv": STAFF, "roster.csv": roster}, as_of=AS_OF).errors) == 4


DAYS = [date(2027, 2, 1) + timedelta(days=number) for number in range(60)]


@pytest.mark.parametrize(
    ("kind", "header", "row", "past", "coming"),
    [
        ("reservations", "arrival,nights", "{},1", "2027-01-05,-2", "2027-04-05,x"),
        (
            "occupancy",
            "date,rooms_occupied,arrivals,departures",
            "{},9,1,1",
            "2027-01-31,900,1,1",
            f"{AS_OF},-9,1,1",
        ),
        ("hours", "date,hours,employee_id", "{},8,007", "2027-01-05,80,007", "2027-04-15,80,007"),
        ("work_orders", "date,minutes", "{},30", "2027-01-05,", "2027-04-15,"),
        (
            "requests",
            "date,end_date,kind,name",
            "{},,sick,Tom Reed",
            "2027-01-05,,,Tom Reed",
            "2027-01-05,x,sick,007",
        ),
    ],
)
def test_any_kind_of_file_may_lose_a_past_row(tmp_path, kind, header, row, past, coming):
    def with_row(last):
        text = "\n".join([header, *map(row.format, DAYS), last, ""])
        return read(tmp_path, {"staff.csv": STAFF, f"{kind}.csv": text}, as_of=AS_OF)

    inputs = with_row(past)
    assert not inputs.errors and getattr(inputs, kind).height == 60 and "set aside" in told(inputs)
    assert {row for _, row, _, _ in places(with_row(coming))} == {62}


@pytest.mark.parametrize(
    ("stamps", "expected"),
    [
        (["30T17:00Z", "31T01:30Z"], (18 * 60, 25.5 * 60, None, 60)),
        (["30T17:00Z", "31T00:30Z"], (18 * 60, 25.5 * 60, None, None)),
        (["31T01:30Z", "31T09:00Z"], (90, 9 * 60, None, -60)),
        (["30T22:00Z", "31T00:45Z", "31T01:15Z", "31T07:00Z"], (23 * 60, 31 * 60, 30, None)),
    ],
    ids=["second passing", "first passing", "starts in the second", "a meal across the change"],
)
def test_a_stamp_keeps_its_offset_in_the_repeated_hour(tmp_path, stamps, expected):
    """Lisbon's clocks go back from 02:00 to 01:00 at 01:00 UTC."""
    rows = (f"007,2027-10-{at},2027-10-{out}\n" for at, out in zip(stamps[::2], stamps[1::2], strict=True))
    mapping = {"roster": {"columns": {"date": "In", "start": "In", "end": "Out"}}}
    files = {"staff.csv": STAFF, "roster.csv": "employee_id,In,Out\n" + "".join(rows)}
    inputs = read(tmp_path, files, files=mapping, as_of="2027-10-31")
    assert values(inputs.roster, "start", "end", "break_minutes", "repeated_minutes") == [expected]
    assert not inputs.issues
