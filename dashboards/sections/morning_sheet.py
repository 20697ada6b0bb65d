"""The housekeeper's morning sheet: the day's check-outs and stay-overs, shared among those on duty."""

from collections.abc import Sequence
from dataclasses import dataclass
from datetime import date, datetime, time

from dashboards import blocks
from dashboards.blocks import Blocks, Line, tag
from dashboards.published import Published, PublishedHotel, Row
from dashboards.rota import Span
from dashboards.wording import count, hours, listing, long_day, number, words
from schemas.settings.departments import MAIN_ROLES

DEPARTMENT = "housekeeping"
_ON_DUTY = """
    SELECT rota.*, coalesce(team.name, agency || ' (agency)', team.employee_id, 'A visitor') AS name
    FROM rota
    LEFT JOIN team ON team.plan = 'optimized' AND team.hotel_id = rota.home_hotel_id
        AND team.department = coalesce(rota.home_department, rota.department)
        AND team.employee_id = rota.employee_id
    WHERE rota.hotel_id = ? AND rota.department = ? AND date = ? AND shift NOTNULL AND status <> 'withdrawn'
    ORDER BY starts_at, name, rota.employee_id
"""


@dataclass
class Round:
    """One attendant's rooms, and their minutes on duty and not on a break."""

    minutes: float  # in the hours of service, or until check-in if that is later
    minutes_by_check_in: float  # of those, the ones in which a check-out can be cleaned in time
    check_outs: int = 0
    stay_overs: int = 0
    work: float = 0.0


def share_rooms(
    rounds: Sequence[Round], check_outs: int, stay_overs: int, check_out: float, stay_over: float
) -> None:
    """Gives each room to whoever it leaves least busy. The last two are the minutes that a room takes."""
    early = [each for each in rounds if each.minutes_by_check_in] or rounds
    for _ in range(check_outs):
        taker = min(
            early, key=lambda each: (each.work + check_out) / (each.minutes_by_check_in or each.minutes)
        )
        taker.check_outs, taker.work = taker.check_outs + 1, taker.work + check_out
    for _ in range(stay_overs):
        taker = min(rounds, key=lambda each: (each.work + stay_over) / each.minutes)
        taker.stay_overs, taker.work = taker.stay_overs + 1, taker.work + stay_over


def morning_sheet(published: Published, hotel: PublishedHotel, day: date) -> Blocks:
    title = f"Morning sheet, {day:%A} {long_day(day)}"
    business = published.rows("FROM occupancy WHERE hotel_id = ? AND date = ?", hotel.id, day)
    if not business or None in (business[0][name] for name in ("rooms_occupied", "arrivals", "departures")):
        yield blocks.heading(title, "There is none: the hotel has no bookings or occupancy for this day.")
        return
    rooms, standards = business[0], hotel.settings["standards"][DEPARTMENT]
    check_outs, stay_overs = (
        round(rooms["departures"]),
        round(max(rooms["rooms_occupied"] - rooms["arrivals"], 0)),
    )
    yield blocks.heading(
        title,
        f"{count(check_outs, 'check-out')} and {count(stay_overs, 'stay-over')} are expected, as of "
        f"{long_day(hotel.as_of)}. Check-outs are due by {standards['check_in_time']}.",
    )
    shifts: dict[tuple[str, str], list[Row]] = {}
    for row in published.rows(_ON_DUTY, hotel.id, DEPARTMENT, day):
        shifts.setdefault((row["home_hotel_id"], row["employee_id"]), []).append(row)
    opens, closes, check_in = (
        datetime.combine(day, time.fromisoformat(standards[name].replace("24:00", "23:59")), hotel.zone)
        for name in ("service_start", "service_end", "check_in_time")
    )
    rounds = {
        key: Round(minutes, _minutes(own, opens, check_in))
        for key, own in shifts.items()
        if own[0]["role"] == MAIN_ROLES[DEPARTMENT]
        and (minutes := _minutes(own, opens, max(closes, check_in)))
    }
    if not rounds:
        yield blocks.notice("No room attendant is on the rota in the hours of service.", tone="bad")
        return
    walking, accepted = 1 + standards["between_rooms"], 1 - standards["declined_share"]
    paces = standards["check_out_minutes"] * walking, standards["stay_over_minutes"] * walking * accepted
    share_rooms(list(rounds.values()), check_outs, stay_overs, *paces)
    work, available = (
        sum(getattr(each, name) for each in rounds.values()) / 60 for name in ("work", "minutes")
    )
    lines = [Line(_cells(hotel, shifts[key], each), "") for key, each in rounds.items()]
    lines.append(
        Line(
            ["All", number(check_outs), number(stay_overs), f"{hours(work)} of {hours(available)}", ""],
            "total",
        )
    )
    yield blocks.table(
        ["Who", "Check-outs", "Stay-overs", "Work", "Room numbers"], lines, text=(0, 4), style="rounds"
    )
    if work > available:
        yield blocks.notice(
            f"That is {hours(work - available)} more than those on duty have.", tone="warning"
        )
    if others := [
        f"{own[0]['name']} ({words(own[0]['role']).lower()})"
        for key, own in shifts.items()
        if key not in rounds
    ]:
        yield blocks.aside(f"Also on duty: {listing(others, len(others))}.")


def _minutes(shifts: Sequence[Row], opens: datetime, closes: datetime) -> float:
    def within(start: datetime, end: datetime) -> float:
        return max(min(end, closes).timestamp() - max(start, opens).timestamp(), 0) / 60

    pauses = (
        each
        for row in shifts
        for each in zip(row["break_starts"] or (), row["break_ends"] or (), strict=True)
    )
    return sum(within(row["starts_at"], row["ends_at"]) for row in shifts) - sum(
        within(*each) for each in pauses
    )


def _cells(hotel: PublishedHotel, shifts: Sequence[Row], own: Round) -> list[str]:
    spans = (Span(*(row[end].astimezone(hotel.zone) for end in ("starts_at", "ends_at"))) for row in shifts)
    notes = [" / ".join(map(str, spans))]
    notes += (
        f"break {at.astimezone(hotel.zone):%H:%M}" for row in shifts for at in row["break_starts"] or ()
    )
    notes += ["draft"] * (shifts[0]["status"] == "draft")
    who = tag("strong", shifts[0]["name"]) + tag("small", ", ".join(notes))
    work = f"{hours(own.work / 60)} of {hours(own.minutes / 60)}"
    return [who, number(own.check_outs), number(own.stay_overs), work, "\N{NO-BREAK SPACE}"]
