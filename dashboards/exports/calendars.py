"""An iCalendar file for each employee. Importing a later file updates the earlier one's events."""

import json
import uuid
from dataclasses import replace
from datetime import UTC, date, datetime, timedelta

from icalendar import Calendar, Event, Timezone, vText

from dashboards.exports.names import file_stems
from dashboards.published import Published, PublishedHotel
from dashboards.rota import AS_POSTED, HostPlace, Rota, RotaLine, RotaShift, Span, read_rota
from dashboards.wording import hours, words

# Changing either would duplicate or freeze every event that people have already imported.
_UID_SPACE = uuid.UUID("7a1c8f0e-52b6-4d0b-9a55-3f6de1b0c9a4")
_SEQUENCE_ORIGIN = datetime(2025, 1, 1, tzinfo=UTC)
_POSTED_BEFORE = """
    SELECT shifts.*, coalesce(name, hotel_id) AS host
    FROM roster_in_force AS shifts LEFT JOIN hotels USING (hotel_id)
    WHERE home_hotel_id = $1 AND employee_id = $2 AND source = 'posted' AND date BETWEEN $3 - 28 AND $3 - 1
    ORDER BY starts_at
"""


def calendars(rota: Rota) -> dict[str, bytes]:
    """Contents by file name. Only the rota as posted has any."""
    if rota.plan != AS_POSTED:
        return {}
    people, zone = _people(rota), _zone(rota.hotel)
    stems = file_stems(people)
    return {f"{stems[member.id]}.ics": _calendar(rota, zone, member) for member in people.values()}


def posted_calendar(published: Published, hotel: PublishedHotel, employee_id: str) -> bytes:
    """One person's posted shifts, and no draft. It is empty for someone who has left.

    A subscriber drops what a feed no longer has, so the last weeks stay and nothing need be cancelled.
    """
    rota = read_rota(published, hotel)
    member = _people(rota).get(employee_id) if rota.plan == AS_POSTED else None
    if member is None:
        return _calendar(rota, _zone(hotel), RotaLine({"employee_id": employee_id, "name": None}))
    duties = {day: shifts for day, shifts in member.duties.items() if day not in member.drafts}
    for row in published.rows(_POSTED_BEFORE, hotel.id, employee_id, hotel.first_date):
        span = Span(row["starts_at"].astimezone(hotel.zone), row["ends_at"].astimezone(hotel.zone))
        host = HostPlace(row["hotel_id"], row["host"], None) if row["hotel_id"] != hotel.id else None
        shift = RotaShift(row["shift"], row["role"], span, row["paid_hours"], (), host)
        duties.setdefault(row["date"], []).append(shift)
    return _calendar(rota, _zone(hotel), RotaLine(member.facts, duties))


def _zone(hotel: PublishedHotel) -> Timezone:
    margin = timedelta(days=366)
    return Timezone.from_tzid(
        hotel.timezone, first_date=hotel.first_date - margin, last_date=hotel.last_date + margin
    )


def _people(rota: Rota) -> dict[str, RotaLine]:
    people: dict[str, RotaLine] = {}
    for line in (line for team in rota.departments.values() for line in team):
        other = people.get(line.id, line)  # someone who changes department has a line in each
        people[line.id] = replace(
            line,
            duties=other.duties | line.duties,
            drafts=other.drafts | line.drafts,
            withdrawn=other.withdrawn | line.withdrawn,
        )
    return people


def _calendar(rota: Rota, zone: Timezone, member: RotaLine) -> bytes:
    hotel = rota.hotel
    calendar = Calendar()
    calendar.add("prodid", "-//innshift//rota//EN")
    calendar.add("version", "2.0")
    for key in ("name", "x-wr-calname"):  # the standard's, and the one that most calendars read
        calendar.add(key, vText(f"{member.name}, {hotel.name}"))
    calendar.add_component(zone)
    for day, duties in member.duties.items():
        for position, duty in enumerate(duties):
            host = duty.elsewhere.hotel_name if duty.elsewhere else None
            event = _event(rota, member, day, position, duty.span, host)
            event.add("status", "TENTATIVE" if day in member.drafts else "CONFIRMED")
            part = f", part {position + 1} of {len(duties)}" if len(duties) > 1 else ""
            part += f" at {host}" if host else ""
            part += " (draft)" * (day in member.drafts)  # not every calendar shows the status
            event.add("summary", f"{words(duty.role)}: {duty.name.replace('_', ' ')} shift{part}")
            event.add("description", _description(hotel, duty))
            calendar.add_component(event)
    # Merely leaving a withdrawn shift out would leave it standing in the person's calendar.
    for (day, position), span in member.withdrawn.items():
        event = _event(rota, member, day, position, span)
        event.add("status", "CANCELLED")
        event.add("summary", "Shift cancelled")
        calendar.add_component(event)
    return bytes(calendar.to_ical())


def _event(
    rota: Rota, member: RotaLine, day: date, position: int, span: Span, host: str | None = None
) -> Event:
    """The id leaves out the times, so a shift that moves within its day stays the same event."""
    event, hotel, updated_at = Event(), rota.hotel, rota.updated_at or rota.hotel.planned_at
    event.add(
        "uid", str(uuid.uuid5(_UID_SPACE, json.dumps([hotel.id, member.id, day.isoformat(), position])))
    )
    event.add("dtstamp", updated_at)
    event.add("sequence", max(0, (updated_at - _SEQUENCE_ORIGIN) // timedelta(seconds=1)))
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
