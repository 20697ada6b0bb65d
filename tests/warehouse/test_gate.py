"""What the gate refuses, and the ordinary nights that it lets through."""

from datetime import date, timedelta

import pytest

from schemas.horizon import Horizon
from schemas.inputs import INPUT_COLUMNS
from tests.warehouse.readers.builders import read
from warehouse.gate import Accepted, judge

NIGHT = date(2027, 6, 9)
HEADERS = {
    "reservations": "reservation_id,arrival,departure,status,booked_on",
    "occupancy": "date,rooms_occupied,arrivals,departures",
    "staff": "employee_id,department,role,hourly_rate,contract_hours,end_date",
    "roster": "employee_id,date,start,end",
    "requests": "employee_id,date,kind,status",
    "demand": "date,start,end,department,role,required",
    "hours": "date,department,hours",
}


def day(offset):
    return NIGHT + timedelta(days=offset)


def bookings(night=0, arrivals=range(-120, 60), cancelled=()):
    """Each day five parties arrive, for 1 to 5 nights, booked 0 to 40 days ahead. A sixth has cancelled."""
    return [
        f"{arrival}_{party},{day(arrival)},{day(arrival + 1 + party % 5)},"
        f"{'cancelled' if party == 5 or arrival in cancelled else 'confirmed'},{day(arrival - 10 * party)}"
        for arrival in arrivals
        for party in range(6)
        if arrival - 10 * party <= night
    ]


def staff(people=range(12), last_cell=""):
    """The first eight are in housekeeping, and the rest at the desk."""
    posts = ("housekeeping,room_attendant", "front_office,receptionist")
    return [f"E{person},{posts[person >= 8]},15,40,{last_cell}" for person in people]


def shifts(days, people=range(12)):
    return [f"E{person},{day(each)},07:00,15:00" for each in days for person in people]


def leave(people, status="approved"):
    return [f"E{person},{day(5 + each)},leave,{status}" for person in people for each in range(3)]


def totals(days, rooms=40):
    return [f"{day(each)},{rooms},0,0" for each in days]


def demand(days):
    return [f"{day(each)},07:00,15:00,front_office,receptionist,1" for each in days]


def hotel(folder, night, kinds):
    files = {
        f"{name}.csv": "\n".join([HEADERS[name.partition("_")[0]], *rows, ""])
        for name, rows in {"staff": staff(), **kinds}.items()
        if rows is not None
    }
    inputs = read(folder, files, as_of=day(night))
    assert not inputs.errors
    return inputs


def verdict(folder, before, after, night=1, losses=None, **options):
    last = None
    if before is not None:
        old = hotel(folder, 0, before)
        tables = {kind: table for kind in INPUT_COLUMNS if (table := getattr(old, kind)) is not None}
        last = Accepted(NIGHT, dict.fromkeys(tables, NIGHT), tables, losses or {})
    return judge(hotel(folder, night, after), last, Horizon(day(night), 14, "UTC"), **options)


def by_booking(rows):
    return sorted(rows, key=lambda row: row.rpartition(",")[2])


def live(rows):
    return [row for row in rows if "cancelled" not in row]


REFUSED = {
    "cut by arrival": ("reservations", bookings(), bookings(1, range(-120, 8)), "for the planned days"),
    "cut beyond the plan": ("reservations", bookings(), bookings(1, range(-120, 25)), "for later days"),
    "cut by booking": ("reservations", bookings(), by_booking(bookings(1))[:-18], "made since 2027-06-07"),
    "past cut off": ("reservations", bookings(), bookings(1, range(-60, 60)), "rooms of past stays"),
    "a past week": ("reservations", bookings(), bookings(1, {*range(-120, 60)} - {-9, -8, -7}), "stays"),
    "no bookings": ("reservations", bookings(), [], "now has none"),
    "past zeroed": ("occupancy", totals(range(-60, 0)), totals(range(-60, 1), 0), "past room nights"),
    "forecast cut": ("occupancy", totals(range(-9, 30)), totals(range(-9, 9)), "21 of 29 days"),
    "staff header": ("staff", staff(), [], "It had 12 rows of this hotel on 2027-06-09, and now has none"),
    "staff missing": ("staff", staff(), None, "The file is missing"),
    "half of four": ("staff", staff(range(4)), staff(range(2)), "2 of 4 people on the staff (E2, E3)"),
    "a department": ("staff", staff(range(10)), staff(range(8)), "2 of 2 people in front_office"),
    "staff's end": ("staff", staff(range(40)), staff(range(36)), "4 of 4 people in its last rows"),
    "torn person": ("staff", staff(), [*staff(range(10)), staff([10])[0][:-2]], "in its last rows"),
    "leave header": ("requests", leave([1, 2]), [], "2 of 2 people's coming leave or sickness (E1, E2)"),
    "leave's end": ("requests", leave(range(12)), leave(range(10)), "in its last rows"),
    "leave missing": ("requests", leave([1]), None, "The file is missing"),
    "past shifts": ("roster", shifts(range(-20, 1)), shifts(range(-20, -10)), "past shifts"),
    "coming shifts": ("roster", shifts(range(-5, 14)), shifts(range(-5, 4)), "coming shifts"),
    "last days": (
        "roster",
        shifts(range(-60, 1)),
        shifts(range(-60, -2)),
        "36 of 84 shifts of the latest week",
    ),
    "demand's end": ("demand", demand(range(1, 15)), demand(range(1, 14)), "1 of 13 roles' planned days"),
    "hours": ("hours", [f"{day(-each)},housekeeping,40" for each in range(9)], [], "hours worked"),
}
ORDINARY = {
    "a day on": ("reservations", bookings(), bookings(1)),
    "rolling": ("reservations", bookings(0, range(-7, 30)), bookings(1, range(-6, 31))),
    "from today": ("reservations", bookings(0, range(30)), bookings(1, range(1, 31))),
    "closes at short notice": ("reservations", bookings(), bookings(1, cancelled=range(3, 60))),
    "a block deleted": ("reservations", bookings(), [row for row in bookings(1) if row[:4] != "5_2,"]),
    "a day cancels unlisted": ("reservations", live(bookings()), live(bookings(1, cancelled=[4]))),
    "a lower forecast": ("occupancy", totals(range(1, 30)), totals(range(2, 31), 0)),
    "three leavers": ("staff", staff(), staff([0, 2, 3, 5, 6, 7, 8, 10, 11])),
    "all leave with notice": ("staff", staff(), staff(last_cell=day(0))),
    "the only one leaves": ("staff", staff(range(9)), staff(range(8))),
    "leavers replaced": ("staff", staff(range(4)), staff(range(2, 6))),
    "a holiday dropped": ("requests", leave([1]), []),
    "all called cancelled": ("requests", leave([1, 2, 3]), leave([1, 2, 3], "cancelled")),
    "next week's rota": ("roster", shifts(range(-2, 5)), shifts(range(5, 12))),
    "a new pay period": ("roster", shifts(range(-13, 1)), shifts([1])),
    "demand moves on": ("demand", demand(range(1, 15)), demand(range(2, 16))),
}


@pytest.mark.parametrize(("kind", "before", "after", "figures"), REFUSED.values(), ids=REFUSED)
def test_a_file_that_has_lost_too_much_is_named_with_the_figures(tmp_path, kind, before, after, figures):
    [error] = verdict(tmp_path, {kind: before}, {kind: after}).errors
    assert error.file == f"{kind}.csv" and figures in error.problem and "--accept-changes" in error.advice


@pytest.mark.parametrize(("kind", "before", "after"), ORDINARY.values(), ids=ORDINARY)
def test_an_ordinary_night_passes(tmp_path, kind, before, after):
    assert verdict(tmp_path, {kind: before}, {kind: after}).errors == ()


def test_a_window_rolls_beside_a_history_that_stays(tmp_path):
    history = bookings(0, range(-120, -20))
    before = {"reservations_history": history, "reservations": bookings(0, range(-10, 30))}
    after = {"reservations_history": history, "reservations": bookings(5, range(-5, 35))}
    assert verdict(tmp_path, before, after, night=5).errors == ()


def test_a_cut_drop_is_not_taken_for_cancellations(tmp_path):
    before = {"reservations_2027-06-09": bookings()}
    thinned = [row for number, row in enumerate(bookings(1)) if number % 7]
    [error] = verdict(tmp_path, before, {**before, "reservations_2027-06-10": thinned}).errors
    assert error.file == "reservations_2027-06-10.csv"
    without_a_block = [row for row in bookings(1) if not row.startswith("5_2,")]
    assert not verdict(tmp_path, before, {**before, "reservations_2027-06-10": without_a_block}).errors


def test_people_who_are_marked_inactive_are_not_lost(tmp_path, monkeypatch):
    monkeypatch.setitem(HEADERS, "staff", HEADERS["staff"].replace("end_date", "status"))
    before = {"staff": staff(last_cell="active"), "roster": shifts(range(-9, 1))}
    assert not verdict(tmp_path, before, {**before, "staff": staff(last_cell="inactive")}).errors


@pytest.mark.parametrize("status", ["cancelled", "draft"])
def test_shifts_that_a_roster_takes_back_are_not_lost(tmp_path, monkeypatch, status):
    monkeypatch.setitem(HEADERS, "roster", f"{HEADERS['roster']},status")
    before, after = (
        {"roster": [f"{row},{each}" for row in shifts(range(2, 9))]} for each in ("posted", status)
    )
    assert not verdict(tmp_path, before, after).errors


def test_a_team_may_go_when_the_hotel_closes(tmp_path):
    season = {"reservations": bookings(0, range(-120, -2))}
    found = verdict(tmp_path, season, {**season, "staff": staff([11])})
    assert [issue.severity for issue in found.issues] == ["warning"]


def test_an_export_of_a_few_days_ahead_is_no_closure(tmp_path):
    short = {"reservations": bookings(0, range(-120, 4))}
    assert verdict(tmp_path, short, {**short, "staff": staff([11])}).errors


def test_a_second_holiday_may_be_dropped_within_the_fortnight(tmp_path):
    earlier = {"people's coming leave or sickness": 1}
    assert not verdict(tmp_path, {"requests": leave([1])}, {"requests": []}, losses=earlier).errors


def test_small_losses_add_up_until_they_are_accepted(tmp_path):
    nights = ({"staff": staff(range(2, 12))}, {"staff": staff(range(4, 12))})
    assert verdict(tmp_path, *nights).losses["people on the staff"] == 2
    earlier = {"people on the staff": 2}
    [error] = verdict(tmp_path, *nights, losses=earlier).errors
    assert "2 of 10 people on the staff (E2, E3), after 2 more within 14 days" in error.problem
    taken = verdict(tmp_path, *nights, losses=earlier, accept_changes=True)
    assert not taken.errors and taken.losses == {"people on the staff": -2}


def test_an_earlier_dates_own_files_pass_but_do_not_become_the_mark(tmp_path):
    before = {"reservations": bookings()}
    then = verdict(tmp_path, before, {"reservations": bookings(-10)}, night=-10)
    assert not then.errors and not then.is_baseline
    assert verdict(tmp_path, before, before, night=-10).is_baseline
    assert verdict(tmp_path, before, {"reservations": bookings(-30)}, night=-10).errors


@pytest.mark.parametrize(
    ("kinds", "problem"),
    [
        ({"reservations": bookings(-20)}, "last booking was made on 2027-05-20, 21 days before"),
        ({"reservations": bookings(1, range(-120, -20))}, "last arrival is on 2027-05-19, 22 days before"),
        ({"occupancy": totals(range(-60, -20))}, "last day is 2027-05-19, 22 days before"),
        ({"staff": [], "roster": shifts([0])}, "It lists nobody, while the roster has 12 people"),
    ],
)
def test_a_first_night_is_held_against_itself(tmp_path, kinds, problem):
    [error] = verdict(tmp_path, None, kinds).errors
    assert problem in error.problem


def test_a_first_night_in_a_closed_season_passes(tmp_path):
    closing = day(-20)
    stays = [row.split(",") for row in bookings(1, range(-120, -20))]
    rows = [",".join([*cells[:2], min(cells[2], str(closing)), *cells[3:]]) for cells in stays]
    assert verdict(tmp_path, None, {"reservations": rows}).errors == ()
