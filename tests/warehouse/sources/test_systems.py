"""Each hotel system's connector, against its stand-in."""

import logging
import traceback
from dataclasses import replace

import httpx
import polars as pl
import pytest

from tests.warehouse.sources.builders import (
    TODAY,
    daily,
    daily_of,
    everything_written,
    gate_errors,
    pulled,
    read,
    steady_bookings,
    system_source,
    visit_to,
    write_settings,
)
from tests.warehouse.sources.stand_ins import (
    BOOKING_SYSTEMS,
    DAY,
    GUEST,
    SYSTEMS,
    Apaleo,
    Booking,
    Cloudbeds,
    Group,
    Killed,
    Mews,
    Opera,
    nights,
    utc,
)
from warehouse.sources.pull import probe
from warehouse.sources.visit import SourceError


def served(folder, system, clock, bookings=None, groups=(), history_days=60):
    write_settings(folder, system_source(system, history_days=history_days))
    return system(clock, steady_bookings() if bookings is None else bookings, groups)


@pytest.mark.parametrize("system", BOOKING_SYSTEMS)
def test_states_and_their_dates_are_the_hotels_own(tmp_path, clock, system):
    stay = Booking(1, TODAY - 3 * DAY, TODAY - DAY, TODAY - 20 * DAY)
    bookings = [
        stay,
        replace(stay, number=2, status="cancelled", cancelled_on=TODAY - 9 * DAY),
        replace(stay, number=3, status="no_show", cancelled_on=TODAY - 2 * DAY),
        replace(stay, number=4, is_parking=True),
    ]
    pulled(tmp_path, clock, served(tmp_path, system, clock, bookings))
    columns = ("status", "cancelled_on", "arrival", "departure", "booked_on", "rooms")
    same = (stay.arrival, stay.departure, stay.booked_on, 1)
    assert read(tmp_path).reservations.select(columns).sort("status").rows() == [
        ("cancelled", TODAY - 9 * DAY, *same),
        ("confirmed", None, *same),
        ("no_show", stay.arrival, *same),
    ]


@pytest.mark.parametrize("system", BOOKING_SYSTEMS)
def test_a_groups_guests_count_once(tmp_path, clock, system):
    first = TODAY + 2 * DAY
    # Five rooms are held for three nights, and two of them are picked up for the first two.
    wedding = Group("wedding", TODAY - 90 * DAY, dict.fromkeys(nights(first, first + 3 * DAY), 5))
    enquiry = replace(wedding, id="enquiry", is_definite=False)
    past = Group("past", TODAY - 90 * DAY, {TODAY - 5 * DAY: 9})
    guests = [Booking(each, first, first + 2 * DAY, TODAY - DAY, block="wedding") for each in (1, 2)]
    pulled(tmp_path, clock, served(tmp_path, system, clock, guests, [wedding, enquiry, past]))
    days = daily(inputs := read(tmp_path))
    assert [days.pop(first + day * DAY)[0] for day in range(4)] == [5, 5, 5, 0]
    assert days == {}
    if system is not Cloudbeds:  # which neither dates a block nor names a booking's
        assert set(inputs.reservations["booked_on"]) == {wedding.made_on}
    assert GUEST.encode() not in everything_written(tmp_path)


@pytest.mark.parametrize("system", SYSTEMS)
def test_night_after_night_it_follows_the_system_and_passes_the_gate(tmp_path, clock, system):
    coming = steady_bookings(days=100)
    group = Group("tour", TODAY - 90 * DAY, {TODAY + day * DAY: 30 + day for day in range(2, 8)})
    stand_in, last_night, pages = served(tmp_path, system, clock, [], [group], history_days=45), None, []
    for night in range(5):
        stand_in.bookings += [each for each in coming if each.booked_on < clock.today]
        coming = [each for each in coming if each.booked_on >= clock.today]
        if night == 1:  # one is deleted, one cancelled, one moved, and a past stay corrected
            del stand_in.bookings[-1]
            stand_in.bookings[-2].status, stand_in.bookings[-2].cancelled_on = "cancelled", clock.today - DAY
            stand_in.bookings[-3].departure += 4 * DAY
            stand_in.bookings[100].departure += DAY
        if night == 3:  # the group gives all its rooms back
            stand_in.groups.clear()
        stand_in.pages = 0
        pulled(tmp_path, clock, stand_in)
        pages.append(stand_in.pages)
        inputs = read(tmp_path, clock.today - DAY)
        assert not last_night or gate_errors(inputs, last_night, clock.today - DAY) == []
        last_night = inputs
        clock.sleep(86_400)
    start = clock.today - 46 * DAY
    kept, true = daily(inputs), daily_of(stand_in.bookings)
    assert {day: kept[day] for day in kept if day >= start} == {
        day: true[day] for day in true if day >= start
    }
    assert min(kept) >= start - 3 * DAY
    assert pages[0] > pages[1] == pages[-1]  # the history is read once
    assert [path.name for path in (tmp_path / "data" / "H").iterdir()] == [inputs.files[0].name]
    assert stand_in.breaches == []


@pytest.mark.parametrize("system", SYSTEMS)
@pytest.mark.parametrize("fault", [429, 503, "time-out", "empty", "repeat", "expire", "kill"])
def test_a_fault_at_any_request_changes_nothing(tmp_path, clock, system, fault):
    for at in (1, 2, 3):
        (folder := tmp_path / str(at)).mkdir()
        stand_in = served(folder, system, clock, steady_bookings(TODAY - 30 * DAY, 20, 1), history_days=35)
        write_settings(folder, system_source(system, history_days=35) + "days_ahead = 5")
        stand_in.page_cap, stand_in.faults = 6, {at: fault}
        if fault == "kill":
            with pytest.raises(Killed):
                pulled(folder, clock, stand_in)
            assert not (folder / "data").exists()
        pulled(folder, clock, stand_in)
        (path,) = (folder / "data" / "H").iterdir()
        rows = pl.read_csv(path)
        assert rows["arrivals" if system is Opera else "rooms"].sum() == 20
        assert (stand_in.faults, stand_in.breaches) == ({}, [])


@pytest.mark.parametrize("system", BOOKING_SYSTEMS)
def test_a_list_that_falls_short_of_the_systems_own_count_is_refused(tmp_path, clock, system):
    stand_in = served(tmp_path, system, clock)
    pulled(tmp_path, clock, stand_in)
    before, whole_page = read(tmp_path).reservations, stand_in.page
    stand_in.page = lambda *asked: [each for each in whole_page(*asked) if each is not stand_in.bookings[-1]]
    with pytest.raises(SourceError, match=r"It counts \d+ records, but|It reports \d+ rooms on"):
        pulled(tmp_path, clock, stand_in)
    assert read(tmp_path).reservations.equals(before)


@pytest.mark.parametrize("system", [Cloudbeds, Apaleo])
def test_a_booking_deleted_between_two_pages_hides_no_other(tmp_path, clock, system):
    stand_in = served(tmp_path, system, clock, steady_bookings(TODAY, 9, 1), history_days=35)
    stand_in.page_cap, stand_in.faults = 4, {2: lambda: stand_in.bookings.remove(stand_in.bookings[0])}
    pulled(tmp_path, clock, stand_in)
    assert daily(read(tmp_path)) == daily_of(stand_in.bookings)


def test_days_that_came_back_empty_are_read_again(tmp_path, clock):
    stand_in = served(tmp_path, Cloudbeds, clock)
    pulled(tmp_path, clock, stand_in)
    for bookings in ([], [], steady_bookings()):
        clock.sleep(86_400)
        stand_in.bookings = bookings
        pulled(tmp_path, clock, stand_in)
    assert daily(read(tmp_path)) == daily_of(steady_bookings())


@pytest.mark.parametrize("system", BOOKING_SYSTEMS)
def test_an_unknown_status_is_refused(tmp_path, clock, system):
    stand_in = served(tmp_path, system, clock)
    stand_in.bookings[-1].status = "Teleported"
    with pytest.raises(SourceError, match="status 'Teleported'"):
        pulled(tmp_path, clock, stand_in)
    assert not (tmp_path / "data").exists()


@pytest.mark.parametrize("system", SYSTEMS)
def test_no_secret_reaches_an_error_a_log_or_a_file(tmp_path, clock, system, caplog):
    caplog.set_level(logging.DEBUG)
    stand_in = served(tmp_path, system, clock)
    probe(visit_to(tmp_path, clock, stand_in))
    assert [path.name for path in tmp_path.iterdir()] == ["innshift.toml"]
    pulled(tmp_path, clock, stand_in)
    clock.sleep(86_400)
    stand_in.key = "another"
    with pytest.raises(SourceError, match=r"401 Unauthorized.*Check") as refusal:
        pulled(tmp_path, clock, stand_in)
    assert refusal.value.__context__ is None
    told = "".join(traceback.format_exception(refusal.value)) + caplog.text
    for secret in ("s3cret", "5ec2e700"):
        assert secret not in told
        assert secret.encode() not in everything_written(tmp_path)


@pytest.mark.parametrize("system", SYSTEMS)
@pytest.mark.parametrize("elsewhere", ["http://127.0.0.2:9/", "http://127.0.0.1:10/"])
def test_a_redirect_to_another_host_is_not_followed(tmp_path, clock, system, elsewhere):
    served(tmp_path, system, clock)
    asked = []

    def redirect(request):
        asked.append(request.url)
        return httpx.Response(307, headers={"Location": elsewhere})

    with pytest.raises(SourceError, match="will not follow"):
        pulled(tmp_path, clock, redirect)
    assert [(url.host, url.port) for url in asked] == [("127.0.0.1", 9)]


def test_a_silent_server_is_given_up_within_minutes(tmp_path, clock):
    stand_in, began = served(tmp_path, Cloudbeds, clock), clock.now()
    stand_in.faults = dict.fromkeys(range(99), "time-out")
    with pytest.raises(SourceError, match="did not answer in time"):
        pulled(tmp_path, clock, stand_in)
    assert clock.now() - began < 130  # two waits of a minute


def test_a_key_comes_from_a_file_or_a_variable_that_is_named(tmp_path, clock, monkeypatch):
    stand_in = served(tmp_path, Cloudbeds, clock)
    monkeypatch.delenv("PMS_KEY")
    with pytest.raises(SourceError, match="PMS_KEY is not set"):
        pulled(tmp_path, clock, stand_in)
    (tmp_path / "key").write_text(stand_in.key + "\r\n", "utf-8-sig")
    write_settings(tmp_path, system_source(Cloudbeds).replace('key_env = "PMS_KEY"', 'key_file = "key"'))
    assert pulled(tmp_path, clock, stand_in).startswith("180 booked rooms")


def test_cloudbeds_rooms_have_their_own_dates_and_states(tmp_path, clock):
    stand_in = served(tmp_path, Cloudbeds, clock, [Booking(7, TODAY, TODAY + 2 * DAY, TODAY - DAY)])
    mapped = '[files.reservations]\ncolumns = { hotel = "Haus", nights = "Nächte" }\ndecimal_comma = true\n'
    write_settings(tmp_path, system_source(Cloudbeds), more=mapped)  # for the group's other exports
    whole = stand_in.booking(stand_in.bookings[0])
    room = {**whole["rooms"][0], "detailedRoomRates": {str(TODAY): 100.5, str(TODAY + DAY): 90}}
    shorter = {**room, "roomCheckOut": str(TODAY + DAY), "detailedRoomRates": {str(TODAY): 80}}
    stand_in.booking = lambda each: {
        **whole,
        "rooms": [room, room, shorter, {**room, "roomStatus": "cancelled"}],
    }
    pulled(tmp_path, clock, stand_in)
    inputs = read(tmp_path)
    assert daily(inputs) == {TODAY: (3, 3, 0), TODAY + DAY: (2, 0, 1), TODAY + 2 * DAY: (0, 0, 2)}
    assert inputs.reservations.filter(status="confirmed")["room_revenue"].sum() == 2 * 190.5 + 80


@pytest.mark.parametrize(("system", "field"), [(Apaleo, "checkOutTime"), (Mews, "ActualEndUtc")])
def test_a_guest_who_left_early_is_gone(tmp_path, clock, system, field):
    stand_in = served(tmp_path, system, clock, [Booking(7, TODAY - 3 * DAY, TODAY + DAY, TODAY - 9 * DAY)])
    whole = stand_in.booking(stand_in.bookings[0])
    stand_in.booking = lambda each: {**whole, field: utc(TODAY - DAY, 8)}
    pulled(tmp_path, clock, stand_in)
    assert read(tmp_path).reservations["departure"].to_list() == [TODAY - DAY]


def test_mews_is_asked_for_less_when_that_is_too_much_and_read_twice_without_its_report(tmp_path, clock):
    stand_in = served(
        tmp_path, Mews, clock, [*steady_bookings(), Booking(1, TODAY, TODAY + DAY, TODAY, "Inquired")]
    )
    stand_in.faults, stand_in.has_report = {1: 408, 2: 408}, False
    pulled(tmp_path, clock, stand_in)
    assert daily(read(tmp_path)) == daily_of(steady_bookings())


def test_mews_rooms_that_are_released_are_not_held(tmp_path, clock):
    group = Group("tour", TODAY - 90 * DAY, {TODAY + 2 * DAY: 5})
    stand_in = served(tmp_path, Mews, clock, groups=[group])
    listed = stand_in.availabilityBlocks_getAll

    def with_release(asked):
        answer = listed(asked)
        for block in answer["AvailabilityBlocks"]:
            block["ReleasedUtc"] = utc(TODAY, 12)
        return answer

    stand_in.availabilityBlocks_getAll = with_release
    assert "5 held for groups" in pulled(tmp_path, clock, stand_in)
    clock.sleep(86_400)
    assert "held" not in pulled(tmp_path, clock, stand_in)


def test_opera_is_not_asked_the_same_twice_in_half_an_hour(tmp_path, clock):
    stand_in = served(tmp_path, Opera, clock)
    for _ in range(2):
        pulled(tmp_path, clock, stand_in)
        probe(visit_to(tmp_path, clock, stand_in))
        clock.sleep(5)
    assert stand_in.breaches == []
    assert daily(read(tmp_path)) == daily_of(steady_bookings())


def test_opera_totals_that_cannot_be_right_are_refused(tmp_path, clock):
    stand_in = served(tmp_path, Opera, clock)
    stand_in.status = "Invalid"
    with pytest.raises(SourceError, match="calls the request invalid"):
        pulled(tmp_path, clock, stand_in)
    stand_in.status, days = "Completed", stand_in.days
    for spoilt, cause in (
        (lambda *span: [{**day, "roomDepartures": "0"} for day in days(*span)], "do not follow"),
        (lambda *span: days(*span)[::2], "leaves out"),
    ):
        clock.sleep(3600)
        stand_in.days = spoilt
        with pytest.raises(SourceError, match=cause):
            pulled(tmp_path, clock, stand_in)
    assert not (tmp_path / "data").exists()
