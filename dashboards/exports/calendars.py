"""An iCalendar file for each employee. Importing a later file updates the earlier one's events."""

import json
import uuid
from dataclasses import replace
from datetime import UTC, date, datetime, timedelta

from icalendar import Calendar, Event, Timezone, vText

from dashboards.exports.names import file_stems
from dashboards.published import PublishedHotel
from dashboards.rota import AS_POSTED, Rota, RotaLine, RotaShift, Span
from dashboards.wording import hours, words

# Changing either would duplicate or freeze every event that people have already imported.
_UID_SPACE = uuid.UUID("7a1c8f0e-52b6-4d0b-9a55-3f6de1b0c9a4")
_SEQUENCE_ORIGIN = datetime(2025, 1, 1, tzinfo=UTC)


def calendars(rota: Rota) -> dict[str, bytes]:
    """Contents by file name. Only the rota as posted has any."""
    if rota.plan != AS_POSTED:
        return {}
    hotel, margin = rota.hotel, timedelta(days=366)
    zone = Timezone.from_tzid(
        hotel.timezone, first_date=hotel.first_date - margin, last_date=hotel.last_date + margin
    )
    people: dict[str, RotaLine] = {}
    for line in (line for team in rota.departments.values() for line in team):
        other = people.get(line.id, line)  # someone who changes department has a line in each
        people[line.id] = replace(
            line,
            duties=other.duties | line.duties,
            drafts=other.drafts | line.drafts,
            withdrawn=other.withdrawn | line.withdrawn,
        )
    stems = file_stems(people)
    return {f"{stems[member.id]}.ics": _calendar(rota, zone, member) for member in people.values()}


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
