"""Night after night of exported files: what is pulled reads as all of them would, and stays few."""

import os
from contextlib import nullcontext
from datetime import timedelta

import pytest

from tests.warehouse.sources.builders import (
    TODAY,
    daily,
    daily_of,
    gate_errors,
    pulled,
    read,
    steady_bookings,
    write_settings,
)
from tests.warehouse.sources.stand_ins import DAY, GUEST
from warehouse.sources.files import fetching
from warehouse.sources.files.remote import RemoteFile


class Shelf:
    """A server's folder."""

    quiet_seconds = 0

    def __init__(self, clock):
        self._clock, self.contents, self.fetched = clock, {}, []

    def put(self, name, *lines):
        self.contents[name] = "".join(f"{line}\n" for line in lines).encode(), self._clock.now() - 60

    def files(self):
        return [RemoteFile(name, str(at), at, len(content)) for name, (content, at) in self.contents.items()]

    def chunks(self, file):
        self.fetched.append(file.name)
        yield self.contents[file.name][0]


@pytest.fixture
def shelf(clock, monkeypatch):
    shelf = Shelf(clock)
    monkeypatch.setattr(fetching, "_connect", lambda visit: nullcontext(shelf))
    return shelf


def source(kind, more=""):
    return f'kind = "{kind}"\nurl = "https://127.0.0.1/"\n{more}'


def names(folder):
    return sorted(path.name for path in folder.glob("*.csv"))


def export(bookings, today, has_numbers=True):
    """The stays from five days back that are booked by now."""
    listed = (each for each in bookings if each.departure >= today - 5 * DAY and each.booked_on < today)
    rows = (
        f"{each.number if has_numbers else ''};{each.arrival:%d.%m.%Y};"
        f"{each.departure};{each.booked_on};{GUEST}"
        for each in listed
    )
    return "reservation_id;Anreise;departure;booked_on;Gast", *rows


GERMAN = '[files.reservations]\ncolumns = { arrival = "Anreise" }\nday_first = true\n'


@pytest.mark.parametrize(
    ("name", "has_numbers", "nights"),
    [("res_{}.csv", True, 18), ("res_{}.csv", False, 11), ("res.csv", True, 9)],
)
def test_a_moving_window_builds_a_history_in_a_few_files(tmp_path, clock, shelf, name, has_numbers, nights):
    write_settings(tmp_path, source("reservations"), more=GERMAN)
    bookings, last_night = steady_bookings(TODAY, 40), None
    for night in range(nights):
        if night == 4:  # the export leaves out what is cancelled
            bookings.remove(next(each for each in bookings if each.arrival == clock.today + 2 * DAY))
        shelf.put(name.format(clock.today), *export(bookings, clock.today, has_numbers))
        pulled(tmp_path, clock)
        inputs = read(tmp_path, clock.today - DAY)
        assert daily(inputs) == daily_of(each for each in bookings if each.booked_on < clock.today)
        assert not last_night or gate_errors(inputs, last_night, clock.today - DAY) == []
        last_night = inputs
        clock.sleep(86_400)
    # Seven files go on the tenth night, and seven on the seventeenth.
    history, *raw = names(folder := tmp_path / "data" / "H")
    assert len(raw) == (4 if "{" in name else 1)
    assert GUEST not in (folder / history).read_text()
    assert len(shelf.fetched) == nights


def test_a_groups_history_is_each_hotels_own_and_rolls_on(tmp_path, clock, shelf):
    mapped = '[files.occupancy]\ncolumns = { hotel = "Betrieb", date = "Tag" }\ndecimal_comma = true\n'
    write_settings(tmp_path, source("occupancy", "history_days = 35\n[hotels.G]"), "sources", mapped)
    days = [TODAY - (40 - day) * DAY for day in range(43)]
    for night in range(3):
        for day in days[30 if not night else 39 + night : 40 + night]:
            clock.sleep(1)
            listed = days[: days.index(day) + 1] if day == days[30] else [day]
            rows = (
                f"{hotel},{each},{rooms},5,5" for each in listed for hotel, rooms in (("H", 10), ("G", 20))
            )
            shelf.put(f"{day}.csv", "Betrieb,Tag,rooms_occupied,arrivals,departures", *rows)
        pulled(tmp_path, clock)
        clock.sleep(86_400)
    assert len(names(tmp_path / "data")) == 5
    for hotel, rooms in (("H", 10), ("G", 20)):
        assert daily(read(tmp_path, days[41], hotel)) == dict.fromkeys(days[2:42], (rooms, 5, 5))


def test_punches_and_staff_lists_are_cleared_without_a_change_and_own_files_stay(tmp_path, clock, shelf):
    folder = tmp_path / "data" / "H"
    folder.mkdir(parents=True)
    team = "employee_id,department,role,hourly_rate", "E1,front_office,receptionist,20"
    (folder / "staff.csv").write_text("\n".join(team) + "\n")
    os.utime(folder / "staff.csv", (0, 0))
    for kind in ("roster", "staff"):
        write_settings(tmp_path, source(kind))
        shelf.contents.clear()
        for day in (TODAY - timedelta(back) for back in range(12, 0, -1)):
            clock.sleep(1)
            punches = "employee_id,date,start,end,break_minutes", f"E1,{day},22:54,07:06,30"
            shelf.put(f"{day}.csv", *(team if kind == "staff" else punches))
        assert pulled(tmp_path, clock).endswith("9 old cleared out")
    assert len(names(folder)) == 1 + (3 + 1) + 3
    shifts = read(tmp_path).roster.select("start", "end", "break_minutes").rows()
    assert shifts == [(22 * 60 + 54, 31 * 60 + 6, 30)] * 12


def test_a_file_that_says_more_than_its_table_stays(tmp_path, clock, shelf):
    (folder := tmp_path / "data" / "H").mkdir(parents=True)
    (folder / "staff.csv").write_text(
        "employee_id,department,role,hourly_rate\nE1,front_office,receptionist,20\n"
    )
    write_settings(tmp_path, source("roster"))
    for back in range(10, 0, -1):
        clock.sleep(1)
        days = (TODAY - (2 * back - day) * DAY for day in range(2))
        shelf.put(
            f"{10 - back}.csv",
            "Employee ID,{},{}".format(*days),
            f"E1,07:00-15:00,{'Sick' if back == 8 else '07:00-15:00'}",
        )
    assert pulled(tmp_path, clock).endswith("6 old cleared out")
    inputs = read(tmp_path)
    assert (inputs.roster.height, inputs.requests["date"].to_list()) == (19, [TODAY - 15 * DAY])


def test_a_mended_file_replaces_the_bad_one_and_a_withdrawn_request_is_gone(tmp_path, clock, shelf):
    write_settings(tmp_path, source("occupancy"))
    for rooms in ("many", "12"):
        clock.sleep(60)
        shelf.put("days.csv", "date,rooms_occupied,arrivals,departures", f"{TODAY - DAY},{rooms},1,1")
        pulled(tmp_path, clock)
    assert daily(read(tmp_path)) == {TODAY - DAY: (12, 1, 1)}
    write_settings(tmp_path, source("requests"))
    shelf.contents.clear()
    for days in ((1, 2), (2,)):
        clock.sleep(60)
        shelf.put("leave.csv", "employee_id,date,kind", *(f"E1,{TODAY + day * DAY},leave" for day in days))
        pulled(tmp_path, clock)
    assert read(tmp_path).requests["date"].to_list() == [TODAY + 2 * DAY]
