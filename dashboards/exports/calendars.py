"""An iCalendar file for each employee. Importing a later file updates the earlier one's events."""

import json
import uuid
from datetime import UTC, date, datetime, timedelta

from icalendar import Calendar, Event, Timezone, vText

from dashboards.exports.names import file_stems
from dashboards.published import Published, PublishedHotel
from dashboards.rota import Rota, RotaLine, RotaShift, Span
from dashboards.wording import hours, words

# Changing either would duplicate or freeze every event that people have already imported.
_UID_SPACE = uuid.UUID("7a1c8f0e-52b6-4d0b-9a55-3f6de1b0c9a4")
_SEQUENCE_ORIGIN = datetime(2025, 1, 1, tzinfo=UTC)

_EARLIER_SHIFTS = """
    WITH parts AS (
        SELECT employee_id, date, starts_at, ends_at, finished_at,
            row_number() OVER (PARTITION BY run_id, employee_id, date ORDER BY starts_at) - 1 AS position
        FROM history.roster JOIN history.runs USING (run_id, hotel_id)
        WHERE home_hotel_id = ? AND agency IS NULL AND plan = 'optimized' AND date BETWEEN ? AND ?
    )
    SELECT employee_id, date, position,
        arg_max(starts_at, finished_at) AS starts_at, arg_max(ends_at, finished_at) AS ends_at
    FROM parts GROUP BY ALL ORDER BY date, position
"""

_Parts = dict[tuple[date, int], Span]  # by day, and by which part of a split shift it is


def calendars(published: Published, rota: Rota) -> dict[str, bytes]:
    """Contents by file name. Posts are not people, so they have none."""
    if rota.plan != "optimized":
        return {}
    hotel = rota.hotel
    once_rostered: dict[str, _Parts] = {}
    for row in published.rows(_EARLIER_SHIFTS, hotel.id, hotel.first_date, hotel.last_date):
        span = Span(row["starts_at"].astimezone(hotel.zone), row["ends_at"].astimezone(hotel.zone))
        once_rostered.setdefault(row["employee_id"], {})[row["date"], row["position"]] = span
    margin = timedelta(days=366)
    zone = Timezone.from_tzid(
        hotel.timezone, first_date=hotel.first_date - margin, last_date=hotel.last_date + margin
    )
    members = [member for team in rota.departments.values() for member in team]
    stems = file_stems(member.id for member in members)
    return {
        f"{stems[member.id]}.ics": _calendar(hotel, zone, member, once_rostered.get(member.id, {}))
        for member in members
    }


def _calendar(hotel: PublishedHotel, zone: Timezone, member: RotaLine, once_rostered: _Parts) -> bytes:
    calendar = Calendar()
    calendar.add("prodid", "-//innshift//rota//EN")
    calendar.add("version", "2.0")
    for key in ("name", "x-wr-calname"):  # the standard's, and the one that most calendars read
        calendar.add(key, vText(f"{member.name}, {hotel.name}"))
    calendar.add_component(zone)
    for day, duties in member.duties.items():
        for position, duty in enumerate(duties):
            host = duty.elsewhere.hotel_name if duty.elsewhere else None
            event = _event(hotel, member, day, position, duty.span, host)
            event.add("status", "CONFIRMED")
            part = f", part {position + 1} of {len(duties)}" if len(duties) > 1 else ""
            part += f" at {host}" if host else ""
            event.add("summary", f"{words(duty.role)}: {duty.name.replace('_', ' ')} shift{part}")
            event.add("description", _description(hotel, duty))
            calendar.add_component(event)
    # Merely leaving a withdrawn shift out would leave it standing in the person's calendar.
    for (day, position), span in once_rostered.items():
        if position >= len(member.duties.get(day, ())):
            event = _event(hotel, member, day, position, span)
            event.add("status", "CANCELLED")
            event.add("summary", "Shift cancelled")
            calendar.add_component(event)
    return bytes(calendar.to_ical())


def _event(
    hotel: PublishedHotel, member: RotaLine, day: date, position: int, span: Span, host: str | None = None
) -> Event:
    """The id leaves out the times, so a shift that moves within its day stays the same event."""
    event = Event()
    event.add(
        "uid", str(uuid.uuid5(_UID_SPACE, json.dumps([hotel.id, member.id, day.isoformat(), position])))
    )
    event.add("dtstamp", hotel.planned_at)
    event.add("sequence", max(0, (hotel.planned_at - _SEQUENCE_ORIGIN) // timedelta(seconds=1)))
    event.add("dtstart", _unambiguous(span.start))
    event.add("dtend", _unambiguous(span.end))
    event.add("location", host or hotel.name)
    return event


def _unambiguous(moment: datetime) -> datetime:
    """The time as a calendar file gives it.

    Near a change of the clocks a local time can be read in two ways, so it is written in UTC.
    """
    instant, near = moment.astimezone(UTC), timedelta(hours=2)
    before, after = ((instant + step).astimezone(moment.tzinfo).utcoffset() for step in (-near, near))
    return moment if before == after else instant


def _description(hotel: PublishedHotel, duty: RotaShift) -> str:
    lines = [f"{words(name)}: {span}" for name, span in duty.breaks]
    lines.append(f"Paid time: {hours(duty.paid_hours)}")
    return "\n".join([*lines, "Synthetic data"] if hotel.synthetic else lines)
