from icalendar import Calendar

from dashboards.exports.calendars import calendars
from dashboards.published import read_published
from dashboards.rota import read_rota
from tests.dashboards.builders import MARKUP, hotel_run, settings, utc
from tests.warehouse.builders import publish


def files_of(published, hotel_id="A"):
    return calendars(read_rota(published, published.hotels[hotel_id]))


def events(content):
    return Calendar.from_ical(content).events


def test_times_are_local_and_true_across_a_change_of_the_clocks(published):
    content = files_of(published)["007.ics"]
    assert b"DTSTART;TZID=America/New_York:20271106T230000\r\n" in content
    calendar = Calendar.from_ical(content)
    # As a client would: by the zone's definition in the file, not by its own database.
    zone = calendar.timezones[0].to_tz(lookup_tzid=False)
    (night,) = calendar.events
    times = [moment.replace(tzinfo=zone).timestamp() for moment in (night.start, night.end)]
    assert times == [utc(7, 3).timestamp(), utc(7, 12).timestamp()]


def test_a_time_that_the_clocks_repeat_is_written_in_utc(published):
    assert b"DTEND:20271107T063000Z\r\n" in files_of(published)["E3.ics"]


def test_an_event_names_its_breaks(published):
    content = next(content for name, content in files_of(published).items() if name[0] == "x")
    assert "Meal: 11:00-11:30" in events(content)[0]["description"]


def test_no_two_people_or_hotels_share_an_event(published):
    files = [*files_of(published, "A").values(), *files_of(published, "B").values()]
    ids = [event.uid for content in files for event in events(content)]
    assert len(set(ids)) == len(ids) == 8


def test_names_stay_text_and_pay_stays_out(tmp_path):
    names = {"007": "Ann\r\nBEGIN:VEVENT", "../x": MARKUP, "E3": "Zoë, O'Neil; Jr"}
    publish(tmp_path, hotel_run("A", names=names), settings=settings("A"))
    with read_published(tmp_path) as published:
        files = files_of(published)
    assert len(events(files["007.ics"])) == 1
    assert "X-WR-CALNAME:Zoë\\, O'Neil\\; Jr".encode() in files["E3.ics"]
    assert not any(b"23.45" in content for content in files.values())


def test_posts_have_no_calendars(published):
    assert files_of(published, "C") == {}
