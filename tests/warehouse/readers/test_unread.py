"""Every column and sheet is accounted for, and one that could change the answer is a warning."""

import pytest

from tests.warehouse.readers.builders import STAFF, cells, places, read, told, values, workbook

STAY = ("arrival,departure", "2026-03-10,2026-03-11")
ACTIVITY = ["Confirmation Number", "Arrival Date", "Number of Nights", "Transaction Time"]
MAPPED = {"columns": dict(zip(("reservation_id", "arrival", "nights", "booked_on"), ACTIVITY, strict=True))}
BOOKED = [ACTIVITY, [108, "2026-03-09", 1, "2026-02-01"], [109, "2026-03-10", 1, "2026-02-01"]]
CANCELLED = [ACTIVITY, [109, "2026-03-10", 1, "2026-02-20"], [901, "2026-03-10", 1, "2026-02-20"]]


def with_column(header, row, title, cell):
    return f"{header},{title}\n{row},{cell}\n"


@pytest.mark.parametrize(
    ("kind", "header", "row"),
    [
        ("staff", *STAFF.splitlines()[:2]),
        ("roster", "employee_id,date,start,end", "007,2026-03-02,07:00,15:00"),
        ("requests", "employee_id,date,kind", "007,2026-03-02,leave"),
        ("demand", "date,start,end,department,role,required", "2026-03-02,07:00,15:00,spa,therapist,1"),
    ],
)
def test_an_unread_column_is_a_warning_until_it_is_ignored(tmp_path, kind, header, row):
    files = {"staff.csv": STAFF, f"{kind}.csv": with_column(header, row, "Remark", "a secret")}
    (warning,) = read(tmp_path, files).issues
    assert warning.severity == "warning" and "'Remark'" in warning.problem and "secret" not in str(warning)
    inputs = read(tmp_path, files, files={kind: {"ignore": ["REMARK"]}})
    assert not inputs.issues and ("Remark",) in [file.columns_unread for file in inputs.files]


def test_a_column_with_no_header_goes_by_its_letter(tmp_path):
    text = with_column(*STAFF.splitlines()[:2], "", "left in May")
    assert "'column G'" in told(read(tmp_path, {"staff.csv": text}))


def test_an_ignored_column_is_not_read_though_its_header_is_known(tmp_path):
    text = with_column(*STAY, "rooms", "204")
    inputs = read(tmp_path, {"reservations.csv": text}, files={"reservations": {"ignore": ["rooms"]}})
    assert values(inputs.reservations, "rooms") == [(1,)] and not inputs.issues


@pytest.mark.parametrize(
    ("title", "cell", "meant"),
    [
        ("RESV_STATUS", "RESERVED", "status"),
        ("Estado", "OK", "status"),
        ("Site", "Alder", "hotel"),
        ("NO_OF_ROOMS", "3", "rooms"),
        ("Room count", "3", "rooms"),
        ("INSERT_DATE", "2026-01-01", "booked_on"),
        ("Booking date", "2026-01-01", "booked_on"),
        ("Fecha de reserva", "2026-01-01", "booked_on"),
        ("Cancellation date", "", "cancelled_on"),
        ("Cancelled?", "Y", "is_cancelled"),
    ],
)
def test_in_bookings_a_telling_column_is_a_warning(tmp_path, title, cell, meant):
    (warning,) = read(tmp_path, {"reservations.csv": with_column(*STAY, title, cell)}).issues
    assert warning.column == title and f'{meant} = "{title}"' in warning.advice


@pytest.mark.parametrize("title", ["Guest", "Room type", "Payment status", "Cancellation policy"])
def test_in_bookings_any_other_is_only_listed(tmp_path, title):
    inputs = read(tmp_path, {"reservations.csv": with_column(*STAY, title, "x")})
    assert not inputs.issues and inputs.files[0].columns_unread == (title,)


@pytest.mark.parametrize("title", ["Cancel Activity", "Stornos", "CXL", "Cancellations and no-shows"])
def test_a_sheet_of_cancellations_takes_its_bookings_off_the_books(tmp_path, title):
    book = workbook({title: CANCELLED, "Booking Activity": BOOKED})
    inputs = read(tmp_path, {"reservations.xlsx": book}, files={"reservations": MAPPED})
    assert not inputs.issues and (title, "read as cancellations") in inputs.files[0].sheets
    assert values(inputs.reservations, "reservation_id", "status", "booked_on", "cancelled_on") == [
        ("108", "confirmed", "2026-02-01", None),
        ("109", "cancelled", "2026-02-01", "2026-02-20"),
        ("901", "cancelled", "2026-02-20", None),
    ]


def confirmed(folder, files, **settings):
    inputs = read(folder, files, files={"reservations": MAPPED | settings})
    assert not inputs.errors, told(inputs)
    return inputs.reservations.filter(status="confirmed")["reservation_id"].to_list()


def test_one_cancelled_room_leaves_the_rest_of_its_booking(tmp_path):
    book = workbook({"Bookings": [*BOOKED, BOOKED[2], BOOKED[2]], "Cancelled": CANCELLED})
    assert confirmed(tmp_path, {"reservations.xlsx": book}) == ["108", "109", "109"]


def test_a_file_of_cancellations_holds_whatever_its_age(tmp_path):
    files = {
        "reservations_cancelled.xlsx": workbook({"A": CANCELLED}),
        "reservations.xlsx": workbook({"A": BOOKED}),
    }
    assert confirmed(tmp_path, files) == ["108"]


@pytest.mark.parametrize(
    "title", ["Bookings excl. cancelled", "Not cancelled", "Stornoway", "Reservations & cancellations"]
)
def test_a_sheet_of_bookings_may_mention_cancellations(tmp_path, title):
    assert confirmed(tmp_path, {"reservations.xlsx": workbook({title: BOOKED})}) == ["108", "109"]


def test_sheets_are_chosen_in_the_settings(tmp_path):
    files = {"reservations.xlsx": workbook({"In": BOOKED, "Out": CANCELLED})}
    assert confirmed(tmp_path, files, sheets=["in"]) == ["108", "109"]
    assert confirmed(tmp_path, files, ignore_sheets=["In"]) == ["109", "901"]
    assert confirmed(tmp_path, files, cancellation_sheets=["Out"]) == ["108"]
    assert (
        "'In', 'Out'" in read(tmp_path, files, files={"reservations": {"sheets": ["Inn"]}}).errors[0].problem
    )


def test_a_sheet_with_another_header_is_named(tmp_path):
    book = workbook({"Staff": cells(STAFF), "Leavers": [["a", "b", "c"], [1, 2, 3]]})
    assert "'Leavers' is not read" in told(read(tmp_path, {"staff.xlsx": book}))


def test_a_date_of_last_change_is_a_cancellations_date_only_where_there_is_one(tmp_path):
    rows = "".join(f"{STAY[1]},{status},2026-02-01\n" for status in ("Confirmed", "Confirmed", "Cancelled"))
    files, mapping = {"reservations.csv": f"{STAY[0]},status,Stand\n{rows}"}, {"cancelled_on": "Stand"}
    inputs = read(tmp_path, files, files={"reservations": {"columns": mapping}})
    assert not inputs.issues
    assert values(inputs.reservations, "cancelled_on") == [(None,), (None,), ("2026-02-01",)]


def test_a_date_of_last_change_with_no_status_does_not_cancel_everything(tmp_path):
    files = {"reservations.csv": with_column(*STAY, "Last modified", "2026-02-01")}
    inputs = read(tmp_path, files, files={"reservations": {"columns": {"cancelled_on": "Last modified"}}})
    assert places(inputs) == [("reservations.csv", None, "Last modified", None)]
