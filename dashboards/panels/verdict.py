"""What the checker makes of the week in the editor: breaches, pay, and cover by the hour."""

from decimal import Decimal

import numpy as np
from markupsafe import Markup

from dashboards import blocks
from dashboards.blocks import tag
from dashboards.panels.controls import button, field, row
from dashboards.panels.office import Office
from dashboards.posting.week import EditedWeek
from dashboards.wording import brief, count, hours, money, total
from solvers.checker.cover import People
from solvers.checker.report import Report
from solvers.posting.judging import PostedBreach

_SHORT = 0.001  # hours; below this is rounding
_IDLE = 0.5  # of a person


def verdict(office: Office, week: EditedWeek) -> Markup:
    """The decision to post, with what it rests on."""
    hard, short = week.judgement.hard_breaches, float(_by_hour(week, week.report, "short").sum())
    soft = [each for each in week.judgement.breaches if not each.is_hard]
    if hard:
        state = tag("strong", f"would break {count(len(hard), 'rule')}", style="bad")
    else:
        state = tag(
            "strong", "is ready to post" if week.changes or week.edited else "is posted", style="good"
        )
    parts = [blocks.answer(f"The week of {week.title} ", state, "."), _cards(office, week, short)]
    if hard:
        parts.append(tag("div", office.breaches(hard), style="notice bad"))
    if visits := week.unconfirmed_visits:
        lead = f"The cover counts on {count(visits, 'drafted shift')} of visitors."
        parts.append(blocks.notice(lead, "Ask their own manager to post them.", tone="warning"))
    if soft:
        parts.append(blocks.folded(f"Goes against {count(len(soft), 'preference')}", office.breaches(soft)))
    if standing := _standing_breaches(week):
        lead = f"{count(len(standing), 'rule')} broken in the rota as it stands"
        parts.append(blocks.folded(lead, office.breaches(standing)))
    controls = [field("Reason for breaking them", "reason", autocomplete="off")] * bool(hard)
    controls += [button("Post the week", "post", "main")] * bool(week.changes or week.edited)
    controls += [button("Fill the gaps", "fill")] * (short > _SHORT)
    return Markup().join([*parts, tag("form", row(*controls))])


def _standing_breaches(week: EditedWeek) -> list[PostedBreach]:
    new = {(each.employee_id, each.rule) for each in week.judgement.hard_breaches}
    return [
        PostedBreach(
            week.place.hotel,
            str(each.person or ""),
            week.desk.horizon.date_of(each.day),
            each.rule,
            True,
            each.detail,
            each.article,
        )
        for each in week.report.hard_violations
        if each.day is not None and each.day in week.days and (each.person, each.rule) not in new
    ]


def _cards(office: Office, week: EditedWeek, short: float) -> Markup:
    effects = week.judgement.effects
    before = effects[week.place].before if week.place in effects else week.report
    was_short = float(_by_hour(week, before, "short").sum())
    note = f"{hours(was_short)} before the edits" if abs(short - was_short) > _SHORT else ""
    cards = [blocks.card("Short", hours(short), note, "bad" if short > _SHORT else "plain")]
    if week.remit.may("see_pay", week.place):
        old, new = (_pay(week, each) for each in (before, week.report))
        notes = []
        if old is not None and new is not None and old != new:
            notes.append(f"{money(new - old, office.currency, signed=True)} by the edits")
        for place, effect in effects.items():
            if place != week.place and effect.extra_cost and week.remit.may("see_pay", place):
                notes.append(
                    f"{money(effect.extra_cost, office.currency, signed=True)} at {office.where(place)}"
                )
        cards.append(blocks.card("The team's pay", money(new, office.currency), "; ".join(notes)))
    editors = ", ".join(sorted({week.edits[cell].stored.edited_by for cell in week.edited}))
    note = f"{len(week.edited):,} edited, by {editors}" if editors else ""
    return blocks.cards(*cards, blocks.card("Days to post", f"{len(week.changes):,}", note))


def _pay(week: EditedWeek, report: Report) -> Decimal | None:
    return total(
        [
            None
            if slip.cost is None
            else float(sum(each.cost for each in slip.days if each.day in week.days))
            for slip in report.pay.values()
        ]
    )


def _by_hour(week: EditedWeek, report: Report, profile: str) -> People:
    """Days × hours of the clock, over all roles."""
    edges = [week.desk.horizon.minute(week.days[0], 60 * hour) for hour in range(24 * len(week.days) + 1)]
    each = (cover.hours(getattr(cover, profile), edges) for cover in report.cover.values())
    return sum(each, np.zeros(len(edges) - 1)).reshape(-1, 24)


def cover_by_hour(week: EditedWeek) -> Markup:
    short, idle, on_duty = (_by_hour(week, week.report, name) for name in ("short", "idle", "on_duty"))
    if not len(busy := np.flatnonzero((short + on_duty).any(axis=0))):
        return Markup()
    shown = range(busy[0], busy[-1] + 1)

    def slot(at: tuple[int, int]) -> Markup:
        told = (
            f"{at[1]:02}:00: {brief(on_duty[at])} on duty, {hours(short[at])} short, {hours(idle[at])} idle"
        )
        style = "short" if short[at] > _SHORT else "idle" if idle[at] >= _IDLE else ""
        return tag("td", f"{on_duty[at]:.0f}" if on_duty[at] or style else "", style=style, title=told)

    lines = [tag("tr", tag("th"), *(tag("th", f"{hour:02}") for hour in shown))]
    for number, day in enumerate(week.days):
        name = tag("th", f"{week.desk.horizon.date_of(day):%a}")
        lines.append(tag("tr", name, *(slot((number, hour)) for hour in shown)))
    key = "People on duty. An orange hour, underlined, is short; a blue one has someone idle."
    return blocks.heading("Cover by the hour", key) + tag("table", *lines, style="hourly")
