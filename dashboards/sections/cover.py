"""Demand against people on duty, and the reason for each shortage."""

import json
from collections import defaultdict
from dataclasses import dataclass
from datetime import date, datetime

from dashboards import blocks
from dashboards.blocks import Blocks
from dashboards.charts.cover import day_cover, heat_map
from dashboards.published import Published, PublishedHotel, Row
from dashboards.wording import (
    PLANS,
    brief,
    count,
    hours,
    money,
    percent,
    ratio,
    sentence,
    short_day,
    total,
    with_names,
    words,
)
from schemas.law.presets import preset

_MOST_SHORTAGES = 500


@dataclass(frozen=True)
class Selection:
    published: Published
    hotel: PublishedHotel
    department: str
    plan: str
    role: str | None  # None for all

    def names(self) -> dict[str, str | None]:
        query = "SELECT employee_id, name FROM team WHERE hotel_id = ? AND plan = ?"
        return dict(self.published.frame(query, self.hotel.id, self.plan).rows())

    def rows(self, columns: str, view: str, rest: str, *more: object) -> list[Row]:
        query = f"""
            SELECT {columns} FROM {view}
            WHERE hotel_id = ? AND department = ? AND role = coalesce(?, role) {rest}
        """
        return self.published.rows(query, self.hotel.id, self.department, self.role, *more)

    def slots(self) -> list[Row]:
        """With `at`, the slot's start in the hotel's zone."""
        sums = ", ".join(
            f"sum({name}) AS {name}" for name in ("required", "on_duty", "short_hours", "idle_hours")
        )
        rest = "AND plan = ? GROUP BY ALL ORDER BY starts_at"
        slots = self.rows(f"starts_at, ends_at, {sums}", "coverage", rest, self.plan)
        return [{**slot, "at": slot["starts_at"].astimezone(self.hotel.zone)} for slot in slots]


def _clock(moment: datetime) -> str:
    return f"{moment:%H:%M}" + (" again" if moment.fold else "")


def short_hours_by_day(slots: list[Row]) -> dict[date, float]:
    days: dict[date, float] = defaultdict(float)
    for slot in slots:
        days[slot["at"].date()] += slot["short_hours"]
    return days


def summary(selection: Selection, slots: list[Row]) -> Blocks:
    columns = "plan, sum(demand_hours) AS needed, sum(short_hours) AS short"
    plans = {row["plan"]: row for row in selection.rows(columns, "plan_totals", "GROUP BY ALL")}
    needed, short = plans[selection.plan]["needed"], plans[selection.plan]["short"]
    idle = sum(slot["idle_hours"] for slot in slots)
    subject = words(selection.role or selection.department)
    if short and short > 0.001:
        yield blocks.answer(
            f"{subject}: ", blocks.tag("strong", hours(short), style="bad"), " of work is left uncovered."
        )
    else:
        covered = blocks.tag("strong", "all the work is covered", style="good")
        left = selection.rows(
            "sum(unrelieved_hours) AS hours", "unrelieved_breaks", "AND plan = ?", selection.plan
        )
        but = (
            f", but for {hours(left[0]['hours'])} of breaks that nobody relieves" if left[0]["hours"] else ""
        )
        yield blocks.answer(f"{subject}: ", covered, f"{but}.")
    others = [
        f"{PLANS[plan]}: {hours(row['short'])}"
        for plan, row in sorted(plans.items())
        if plan != selection.plan
    ]
    idle_share = percent(ratio(idle, idle + needed - (short or 0)), 0)
    yield blocks.cards(
        blocks.card("Work needed", hours(needed), "over the planned days"),
        blocks.card("Shortage hours", hours(short), " · ".join(others)),
        blocks.card("Idle on duty", hours(idle), f"{idle_share} of the time on duty"),
    )


def idle_and_short(slots: list[Row]) -> Blocks:
    cells: dict[tuple[date, int], Row] = {}
    for slot in slots:
        day, hour = slot["at"].date(), slot["at"].hour
        cell = cells.setdefault((day, hour), {"date": day, "hour": hour, "short_hours": 0, "idle_hours": 0})
        cell["short_hours"] += slot["short_hours"]
        cell["idle_hours"] += slot["idle_hours"]
    yield blocks.heading(
        "Idle and short hours",
        "Blue is time on duty with no work to do. Orange, with its hours, is work left uncovered.",
    )
    yield heat_map(list(cells.values()))


def one_day(selection: Selection, slots: list[Row], day: date) -> Blocks:
    own = [{**slot, "time": _clock(slot["at"])} for slot in slots if slot["at"].date() == day]
    yield day_cover(own)
    rest = "AND starts_at BETWEEN ? AND ? AND required > 0 ORDER BY starts_at, role, required DESC"
    drivers = selection.rows("*", "demand_drivers", rest, own[0]["starts_at"], own[-1]["starts_at"])
    lines = [
        [
            _clock(row["starts_at"].astimezone(selection.hotel.zone)),
            words(row["role"]),
            words(row["driver"]),
            brief(row["required"]),
            row["explanation"] or "",
        ]
        for row in drivers
    ]
    if lines:
        yield blocks.folded(
            f"Why these people are needed on {short_day(day)}",
            blocks.aside(
                "Work with a window is spread evenly here. The chart shows it when this plan does it."
            ),
            blocks.table(["From", "Role", "Cause", "People", "Arithmetic"], lines, text=(0, 1, 2, 4)),
        )


def shortages(selection: Selection) -> Blocks:
    stretches: list[Row] = []
    for row in selection.rows("*", "shortages", "AND plan = ? ORDER BY role, starts_at", selection.plan):
        last = stretches[-1] if stretches else None
        if last and (last["role"], last["reason"], last["ends_at"]) == (
            row["role"],
            row["reason"],
            row["starts_at"],
        ):
            last.update(ends_at=row["ends_at"], short_hours=last["short_hours"] + row["short_hours"])
        else:
            stretches.append(row)
    if not stretches:
        return
    stretches.sort(key=lambda row: row["starts_at"])
    names = selection.names()

    def line(row: Row) -> list[str]:
        start, end = (row[side].astimezone(selection.hotel.zone) for side in ("starts_at", "ends_at"))
        until = f"{end:%H:%M}" if (end - start).days < 1 else f"{short_day(end)} {end:%H:%M}"
        when = blocks.tag("span", f"{short_day(start)}, {start:%H:%M} to {until}", style="whole")
        return [
            when,
            blocks.tag("span", words(row["role"]), style="whole"),
            hours(row["short_hours"]),
            with_names(sentence(row["reason"]), names),
        ]

    yield blocks.heading("Each shortage, and why")
    lines = map(line, stretches[:_MOST_SHORTAGES])
    yield blocks.table(["When", "Role", "Short", "Reason"], lines, text=(0, 1, 3))
    if len(stretches) > _MOST_SHORTAGES:
        yield blocks.aside(
            f"The first {_MOST_SHORTAGES} of {len(stretches):,}. The shortages view has them all."
        )


def unrelieved_breaks(selection: Selection) -> Blocks:
    rows = selection.rows("*", "unrelieved_breaks", "AND plan = ? ORDER BY starts_at, role", selection.plan)
    if not rows:
        return
    hotel, cost = selection.hotel, total([row["relief_cost"] for row in rows])
    advice = [
        f"They come to {hours(sum(row['unrelieved_hours'] for row in rows))}, and count as no shortage."
    ]
    if cost is not None:
        advice.append(f"Further shifts to relieve them would cost about {money(cost, hotel.currency)}.")
    advice.append("A colleague from elsewhere in the hotel may be able to step in.")
    if (law := json.loads(hotel.settings_json).get("law")) and preset(law).on_call:
        advice.append(f"A break may be taken on call (rules.on_call_breaks) {preset(law).on_call}.")
    yield blocks.heading(f"Nobody relieves {count(len(rows), 'required break')}", " ".join(advice))
    names = selection.names()
    query = """
        SELECT shift, mode(strftime(starts_local, '%H:%M-') || strftime(ends_local, '%H:%M'))
        FROM roster WHERE hotel_id = ? AND department = ? GROUP BY ALL
    """
    times = dict(selection.published.frame(query, hotel.id, selection.department).rows())

    def line(row: Row) -> list[str]:
        start, end = (row[side].astimezone(hotel.zone) for side in ("starts_at", "ends_at"))
        return [
            blocks.tag("span", f"{short_day(start)}, {start:%H:%M} to {end:%H:%M}", style="whole"),
            words(row["role"]),
            names.get(row["employee_id"]) or row["employee_id"],
            times.get(row["relief_shift"]) or words(row["relief_shift"]),
            hours(row["unrelieved_hours"]),
            money(row["relief_cost"], hotel.currency),
        ]

    headers = ["When", "Role", "On a break", "Relief shift", "Unrelieved", "Share of its pay"]
    table = blocks.table(headers, map(line, rows[:_MOST_SHORTAGES]), text=(0, 1, 2, 3))
    yield blocks.folded(
        "Each break" if len(rows) <= _MOST_SHORTAGES else f"The first {_MOST_SHORTAGES}", table
    )
