"""Each layout's sample, against figures read off the sample by eye."""

import shutil
from datetime import date, datetime, timedelta

import polars as pl
import pytest

from schemas.settings.hotel import HotelSettings
from tests.warehouse.readers.builders import STAFF, cells, read, sample, told, values, workbook
from warehouse.readers import read_hotel
from warehouse.readers.layouts.catalogue import export_layouts

OCCUPANCY = {
    "opera_history_forecast.txt": (
        "OPERA History and Forecast",
        [
            ("2026-01-01", 60, 20, 25),
            ("2026-01-02", 62, 22, 20),
            ("2026-01-03", 64, 19, 17),
            ("2026-01-04", 55, 15, 24),
        ],
    ),
    "opera_printed.csv": (
        "OPERA printed report",
        [("2026-05-01", 81, 30, 22), ("2026-05-02", 90, 21, 12), ("2026-05-03", 48, 9, 51)],
    ),
    "opera_statistics.csv": ("OPERA statistics", [("2026-02-01", 40, 12, 15), ("2026-02-02", 44, 14, 10)]),
    "opera_cloud.csv": ("OPERA Cloud occupancy", [("2026-03-01", 71, 18, 30), ("2026-03-02", 75, 20, 16)]),
    "protel.csv": ("Protel", [("2026-03-01", 33, 8, 11), ("2026-03-02", 37, 10, 6)]),
}
RESERVATIONS = {
    "opera_reservations.csv": (
        "OPERA reservations",
        [
            ("5001", "2026-03-14", "2026-03-16", 1, "confirmed", None, None),
            ("5002", "2026-03-15", "2026-03-18", 3, "confirmed", None, None),
            ("5005", "2026-03-20", "2026-03-21", 1, "cancelled", None, None),
            ("5006", "2026-04-02", "2026-04-03", 1, "confirmed", None, None),
            ("5008", "2026-03-13", "2026-03-14", 1, "no_show", None, None),
        ],
    ),
    "mews.csv": (
        "Mews",
        [
            ("71", "2026-02-01", "2026-02-03", 1, "confirmed", "2026-01-05", None),
            ("71", "2026-02-01", "2026-02-03", 1, "confirmed", "2026-01-05", None),
            ("72", "2026-02-02", "2026-02-04", 1, "cancelled", "2026-01-06", "2026-01-20"),
            ("73", "2026-02-10", "2026-02-11", 1, "confirmed", "2026-01-21", None),
        ],
    ),
    "booking_com.csv": (
        "Booking.com",
        [
            ("4000000001", "2026-03-14", "2026-03-16", 2, "confirmed", "2026-02-01", None),
            ("4000000002", "2026-03-15", "2026-03-16", 1, "cancelled", "2026-02-03", "2026-03-01"),
        ],
    ),
    "cloudbeds.csv": (
        "Cloudbeds",
        [
            ("0098001", "2026-03-14", "2026-03-16", 3, "confirmed", "2026-02-01", None),
            ("0098002", "2026-04-02", "2026-04-03", 1, "confirmed", "2026-02-03", None),
            ("0098003", "2026-04-05", "2026-04-07", 1, "cancelled", "2026-02-03", "2026-03-01"),
            ("0098004", "2026-03-01", "2026-03-02", 1, "no_show", "2026-02-05", None),
        ],
    ),
    "antonio.csv": (
        "Antonio et al. bookings",
        [
            (None, "2026-03-06", "2026-03-09", 1, "confirmed", "2026-02-24", None),
            (None, "2026-03-06", "2026-03-09", 1, "confirmed", "2026-02-24", None),
            (None, "2026-04-01", "2026-04-02", 1, "cancelled", "2026-02-20", "2026-03-15"),
            (None, "2026-03-10", "2026-03-12", 1, "no_show", "2026-03-10", "2026-03-10"),
            (None, "2026-03-12", "2026-03-12", 1, "confirmed", "2026-03-09", None),
        ],
    ),
}
ROSTERS = {
    "homebase.csv": (
        "Homebase",
        [
            ("007", "2026-07-22", 7 * 60 + 58, 16 * 60 + 33, 30),
            ("007", "2026-07-23", 15, 6 * 60 + 2, 0),
            ("031", "2026-07-22", 22 * 60 + 55, 31 * 60 + 4, 45),
        ],
    ),
    "deputy.csv": ("Deputy", [("007", "2026-03-02", 480, 990, 30), ("031", "2026-03-03", 1380, 1860, 0)]),
    "when_i_work.csv": (
        "When I Work",
        [
            ("012", "2026-03-02", 780, 1290, None),
            ("031", "2026-03-02", 1380, 1860, None),
            ("031", "2026-03-04", 960, 1440, None),
        ],
    ),
    "seven_shifts.csv": (
        "7shifts",
        [("012", "2026-03-13", 600, 855, None), ("031", "2026-03-02", 720, 1470, None)],
    ),
}
COLUMNS = {
    "occupancy": ("date", "rooms_occupied", "arrivals", "departures"),
    "reservations": (
        "reservation_id",
        "arrival",
        "departure",
        "rooms",
        "status",
        "booked_on",
        "cancelled_on",
    ),
    "roster": ("employee_id", "date", "start", "end", "break_minutes"),
}
CASES = [
    (kind, name, *expected)
    for kind, samples in (("occupancy", OCCUPANCY), ("reservations", RESERVATIONS), ("roster", ROSTERS))
    for name, expected in samples.items()
]


def test_every_layout_has_a_sample():
    assert {layout.name for layout in export_layouts()} == {case[2] for case in CASES}


@pytest.mark.parametrize("is_renamed", [True, False])
@pytest.mark.parametrize(("kind", "name", "layout", "expected"), CASES, ids=[case[1] for case in CASES])
def test_a_sample_is_read_whatever_it_is_called(tmp_path, kind, name, layout, expected, is_renamed):
    inputs = read(tmp_path, {"staff.csv": STAFF, f"{kind}.csv" if is_renamed else name: sample(name)})
    assert not inputs.issues, told(inputs)
    assert values(getattr(inputs, kind), *COLUMNS[kind]) == expected
    assert [(file.layout, file.rows) for file in inputs.files if file.kind == kind] == [
        (layout, len(expected))
    ]


def test_a_mews_workbook_opens_with_its_parameters(tmp_path):
    rows = [
        [
            datetime.fromisoformat(cell) if cell[:5] == "2026-" else int(cell) if cell.isdigit() else cell
            for cell in row
        ]
        for row in cells(sample("mews.csv").decode())
    ]
    parameters = [["Reservation report"], ["Start", datetime(2026, 2, 1)], ["Status", "Confirmed"]]
    inputs = read(tmp_path, {"reservations.xlsx": workbook({"Parameters": parameters, "Reservations": rows})})
    assert not inputs.issues
    assert values(inputs.reservations, *COLUMNS["reservations"]) == RESERVATIONS["mews.csv"][1]


def test_a_forecast_of_days_gone_by_is_named_as_stale(tmp_path):
    files = {"occupancy.txt": sample("opera_history_forecast.txt")}
    assert not read(tmp_path, files, as_of=date(2026, 1, 3)).issues
    assert "stale: from 2026-01-04" in told(read(tmp_path, files, as_of=date(2026, 1, 4)))


def test_a_time_clock_may_hold_an_open_shift_and_a_row_for_each_break(tmp_path):
    clock = """Name,Clock in date,Clock in time,Clock out time,Break length,Break type
Tom Reed,July 22 2026,8:00am,6:00pm,30 min,30 min - Unpaid
Tom Reed,July 22 2026,8:00am,6:00pm,10 min,10 min - Paid
,,,,15 min,15 min - Unpaid
Tom Reed,July 23 2026,8:00am,,,
"""
    inputs = read(tmp_path, {"staff.csv": STAFF, "roster.csv": clock})
    assert values(inputs.roster, *COLUMNS["roster"]) == [
        ("012", day, 480, 1080, 45) for day in ("2026-07-22", "2026-07-23")
    ]
    assert [(issue.severity, issue.row) for issue in inputs.issues] == [("warning", 5)]


def test_the_real_resort_bookings_give_its_true_daily_counts(tmp_path, shared_data):
    (tmp_path / "data" / "H1").mkdir(parents=True)
    shutil.copy(shared_data / "antonio" / "H1.csv.gz", tmp_path / "data" / "H1" / "reservations.csv.gz")
    inputs = read_hotel(tmp_path, "H1", HotelSettings(rooms=187, timezone="Europe/Lisbon"))
    assert not inputs.issues
    assert inputs.reservations.height == 40_060
    stays = inputs.reservations.filter(status="confirmed")
    daily = pl.read_csv(shared_data / "antonio" / "H1.daily.csv", try_parse_dates=True)
    for day, occupied, arrivals, departures in daily.gather_every(7).rows():
        assert ((stays["arrival"] <= day) & (stays["departure"] >= day + timedelta(days=1))).sum() == occupied
        assert ((stays["arrival"] == day).sum(), (stays["departure"] == day).sum()) == (arrivals, departures)


def test_a_mapped_column_keeps_the_rest_of_a_known_layout(tmp_path):
    text = sample("opera_reservations.csv").replace(b"RESV_STATUS", b"STATE")
    inputs = read(
        tmp_path, {"reservations.csv": text}, files={"reservations": {"columns": {"status": "STATE"}}}
    )
    assert values(inputs.reservations, *COLUMNS["reservations"]) == RESERVATIONS["opera_reservations.csv"][1]


def test_operas_habit_of_day_first_holds_only_for_dates_with_points(tmp_path):
    text = sample("opera_statistics.csv").replace(b".", b"/")
    assert "day_first" in str(read(tmp_path, {"occupancy.csv": text}).errors[0])
