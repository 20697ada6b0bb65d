import pytest

from tests.warehouse.readers.builders import STAFF, places, read, told

OWN = "employee_id,kind,date,end_date,start,end,weekdays,status\n"


def days(tmp_path, *texts, **settings):
    """Each request's day of April 2027, kind, and hours of the day."""
    files = {f"requests_{number}.csv": text for number, text in enumerate(texts)}
    inputs = read(tmp_path, {"staff.csv": STAFF, **files}, **settings)
    assert not inputs.errors, told(inputs)
    return [
        (
            row["date"].day,
            row["kind"],
            *(row[edge] / 60 for edge in ("start", "end") if row[edge] is not None),
        )
        for row in inputs.requests.sort("date", "kind").to_dicts()
        if str(row["date"]).startswith("2027-04")
    ]


@pytest.mark.parametrize(
    ("row", "expected"),
    [
        ("leave,2027-04-12,2027-04-14,,,,", [(12, "leave"), (13, "leave"), (14, "leave")]),
        (
            "leave,2027-04-12,2027-04-14,13:00,12:00,,",
            [(12, "leave", 13, 24), (13, "leave"), (14, "leave", 0, 12)],
        ),
        ("leave,2027-04-12 09:00,2027-04-12 13:00,,,,", [(12, "leave", 9, 13)]),
        ("leave,2027-04-12 00:00,2027-04-13 23:59,,,,", [(12, "leave"), (13, "leave")]),
        ("unavailable,2027-04-12,,,10:00,,", [(12, "unavailable", 0, 10)]),
        ("unavailable,2027-04-12,,22:00,06:00,,", [(12, "unavailable", 22, 30)]),
        (
            "unavailable,2027-04-12,2027-04-13,08:00,10:00,,",
            [(day, "unavailable", 8, 10) for day in (12, 13)],
        ),
        (
            "unavailable,2027-04-20,,,17:00,Tue; Thursdays,",
            [(day, "unavailable", 0, 17) for day in (20, 22, 27, 29)],
        ),
        ("unavailable,,2027-04-05,,,Sat-Mon,", [(day, "unavailable") for day in (3, 4, 5)]),
        ("Sick leave,2027-04-12,,,,,Approved", [(12, "sick")]),
        ("leave,2027-04-12,,,,,Pending", [(12, "leave_wish")]),
        ("unavailable,2027-04-12,,,,,Requested", [(12, "day_off")]),
        ("leave,2027-04-12,,,,,Cancelled", []),
    ],
)
def test_a_request_becomes_its_days(tmp_path, row, expected):
    assert days(tmp_path, f"{OWN}012,{row}\n") == expected


def test_an_hr_export_is_read_under_its_own_headers_and_names(tmp_path):
    export = (
        "Employee Name,Leave Type,Start Date,End Date,Status\n"
        '"Reed, Tom",Annual Leave,2027-04-12,2027-04-13,Approved\n'
        "Tom Reed,Unpaid,2027-04-15,2027-04-15,Rejected\n"
    )
    assert days(tmp_path, export) == [(12, "leave"), (13, "leave")]


def test_approval_may_be_a_column_for_each_answer(tmp_path):
    export = (
        "date,userId,leaveTypeId,approved,deniedDays,pending\n"
        "2027-04-12,012,71,1,0,0\n2027-04-13,012,71,,1,0\n2027-04-14,Tom Reed,71,,0,1\n"
    )
    own = {"requests": {"columns": {"kind": "leaveTypeId"}, "kinds": {"leave": ["71"]}}}
    assert days(tmp_path, export, files=own) == [(12, "leave"), (14, "leave_wish")]


@pytest.mark.parametrize(
    ("newer", "expected"),
    [
        ("leave,2027-04-12,2027-04-13,,,,Cancelled", []),
        ("leave,2027-04-12,2027-04-12,,,,", [(12, "leave")]),
        ("day_off,2027-04-12,,,,,Rejected", [(12, "leave"), (13, "leave")]),
        ("unavailable,2027-04-12,2027-04-13,,,Mon,", [(12, "leave"), (12, "unavailable"), (13, "leave")]),
    ],
    ids=["withdrawn", "cut short", "another kind refused", "a pattern beside it"],
)
def test_a_newer_file_changes_only_the_request_that_it_speaks_of(tmp_path, newer, expected):
    assert days(tmp_path, f"{OWN}012,leave,2027-04-12,2027-04-13,,,,\n", f"{OWN}012,{newer}\n") == expected


@pytest.mark.parametrize(
    ("row", "column"),
    [
        ("012,leave,2027-04-12,2027-04-11,,,,", "end_date"),
        ("012,leave,2027-04-12,2072-04-13,,,,", "end_date"),
        ("012,leave,,2027-04-11,,,,", "date"),
        ("012,leave,2027-04-12,,09:00,09:00,,", "end"),
        ("012,leave,2027-04-12,,,,someday,", "weekdays"),
        ("012,leave,2027-04-12,,,,,perhaps", "status"),
        ("999,leave,2027-04-12,2028-04-11,,,,", "employee_id"),
    ],
)
def test_a_request_that_cannot_be_read_is_one_error_with_its_place(tmp_path, row, column):
    inputs = read(tmp_path, {"staff.csv": STAFF, "requests.csv": f"{OWN}{row}\n"})
    assert [place[:3] for place in places(inputs)] == [("requests.csv", 2, column)]
