"""The saving of the planned days, for a portfolio or a hotel. `kpi` is a row of one of the KPI views."""

import math
from collections.abc import Sequence

from dashboards import blocks
from dashboards.blocks import Blocks, Line, Tone, change, tag
from dashboards.published import Published, Row
from dashboards.wording import PLANS, Number, brief, count, hours, money, number, percent, ratio

# The saving comes first in every table, as a phone shows only the first columns.
COMPARISON_HEADERS = (
    "Saving",
    "Headcount",
    "Share",
    "Cost today",
    "Right-sized cost",
    "Shortage hours",
    "Unproven",
)
_NOTICEABLE_HOURS, _NOTICEABLE_GAP = 0.05, 0.02


def _cover_change(old: Number, new: Number) -> tuple[str, Tone]:
    if new is None or old is None:
        return "right-sized; today's is unknown without a roster", "plain"
    more = float(new) - float(old)
    if abs(more) < _NOTICEABLE_HOURS:
        return "no change in cover", "plain"
    if more > 0:
        return f"{hours(more)} more work left uncovered", "bad"
    return f"{hours(-more)} more work covered", "good"


def headline(kpi: Row, when: str) -> Blocks:
    """The saving in one sentence. `when` ends the sentence: "over the 14 planned days"."""
    currency, saving = kpi["currency"], kpi["saving_after_allowance"]
    people = kpi["new_headcount_with_allowance"]
    share = percent(ratio(abs(saving or 0), kpi["old_cost"]))
    cover, cover_tone = _cover_change(kpi["old_short_hours"], kpi["new_short_hours"])
    tone: Tone = "plain" if not saving else "good" if saving > 0 else "bad"
    # Cover is named in the sentence where it explains a loss, or where a saving costs some.
    told = cover_tone == "bad" or (cover_tone == "good" and tone == "bad")
    beside = f", with {cover}" if told else ""
    if saving is None:
        yield blocks.answer(
            "The work needs a team of ", tag("strong", count(people, "person", "people")), f" {when}."
        )
    elif saving < 0:
        dearer = tag("strong", f"cost {money(-saving, currency)} more", style=tone)
        yield blocks.answer("A right-sized team would ", dearer, f" {when}{beside}.")
    else:
        cheaper = tag("strong", f"save {money(saving, currency)}", style=tone)
        yield blocks.answer("A right-sized team would ", cheaper, f" {when}{beside}.")
    is_negative = saving is not None and saving < 0
    saving_note = (
        "cannot be worked out"
        if saving is None
        else f"{share} {'more than' if is_negative else 'of'} today's cost"
    )
    relief = kpi["allowance_headcount"]
    yield blocks.cards(
        blocks.card("Like-for-like saving", money(saving, currency), saving_note, tone),
        blocks.card(
            "Headcount",
            change(number(kpi["old_headcount"]), number(people)),
            f"includes {number(relief)} for leave and sickness" if relief else "rostered posts",
        ),
        blocks.card(
            "Labour cost",
            change(money(kpi["old_cost"], currency), money(kpi["new_cost_with_allowance"], currency)),
            "for the planned days, not a year",
        ),
        blocks.card(
            "Shortage hours",
            change(hours(kpi["old_short_hours"]), hours(kpi["new_short_hours"])),
            cover,
            cover_tone,
        ),
    )
    yield from _proof(kpi)
    yield from _new_roster(kpi)


def planned_days(kpi: Row, when: str) -> Blocks:
    """What takes the headline's place below a year's plan."""
    yield blocks.heading(
        "The planned days", f"From here on, figures are {when}. Seasons differ, so do not multiply them up."
    )
    yield from _new_roster(kpi)


def _new_roster(kpi: Row) -> Blocks:
    if (by_roster := kpi["optimized_saving"]) is not None:
        amount = money(abs(by_roster), kpi["currency"])
        effect = tag("strong", f"save {amount}" if by_roster >= 0 else f"cost {amount} more")
        short = f", and leave {hours(kpi['optimized_short_hours'])} of work uncovered."
        yield tag("p", "With no change of team, a new roster would ", effect, short)


def _proof(kpi: Row) -> Blocks:
    """How near the best a saving is, and how far the worked hours bear out the pace that it needs."""
    saving, unproven = kpi["saving_after_allowance"], kpi["unproven_saving_after_allowance"]
    if saving is None:
        return
    if more := kpi["saving_could_grow"]:
        most = money(math.ceil(more), kpi["currency"])
        yield tag(
            "p", f"On pay alone, the best possible team with this cover would save at most {most} more."
        )
    elif more is not None:
        yield tag("p", "No other team with this cover would be paid less.")
    if unproven is None:
        yield blocks.notice(
            "The standards are untested.",
            "No worked hours show that the work can be done at this pace, which is the default unless the "
            "settings change it. Add past days to the roster, or an hours file.",
            tone="warning",
        )
    elif unproven > 0:
        yield blocks.notice(
            f"{money(unproven, kpi['currency'])} of this saving is unproven.",
            "It needs the work done in fewer hours than the hotel has shown, or falls in a role with no "
            "worked hours.",
            tone="warning",
        )
    elif saving > 0:
        yield tag("p", "None of it is unproven: the hotel has done such work in so few hours.")
    else:
        yield blocks.aside("With no saving, nothing is unproven.")


def unfinished_searches(published: Published, hotel_id: str | None = None) -> Blocks:
    """A warning of searches for a team that ran out of time.

    A search that was cut short leaves too large a team, which would pass for a small saving.
    """
    query = """
        SELECT count(*) FROM solves
        WHERE hotel_id = coalesce(?, hotel_id) AND plan = 'right_sized' AND status = 'time limit'
            AND coalesce(gap, 1) > ?
    """
    (departments,) = published.column(query, hotel_id, _NOTICEABLE_GAP)
    if departments:
        yield blocks.notice(
            f"The search for the right-sized roster ran out of time in {count(departments, 'department')}",
            "A cheaper one may exist for the planned days. A run with a longer time limit would tell.",
            tone="warning",
        )


def three_plans(kpi: Row, has_year: bool) -> Blocks:
    """The arithmetic behind the headline, with the allowance on its own line."""
    currency = kpi["currency"]

    def plan(
        name: str, people: Number, fte: str, cost: Number, saving: str, short: str, style: str = ""
    ) -> Line:
        return Line([name, saving, money(cost, currency), number(people), fte, short], style)

    today, new_short = kpi["old_headcount"], hours(kpi["new_short_hours"])
    lines = [
        plan(
            PLANS["current"], today, brief(kpi["old_fte"]), kpi["old_cost"], "", hours(kpi["old_short_hours"])
        ),
        plan(
            PLANS["optimized"],
            today,
            brief(kpi["optimized_fte"]),
            kpi["optimized_cost"],
            blocks.saving(kpi["optimized_saving"], currency),
            hours(kpi["optimized_short_hours"]),
        ),
        plan(
            f"{PLANS['right_sized']}, like for like",
            kpi["new_headcount_with_allowance"],
            brief(kpi["new_fte_with_allowance"]),
            kpi["new_cost_with_allowance"],
            blocks.saving(kpi["saving_after_allowance"], currency),
            new_short,
            "total",
        ),
    ]
    if kpi["allowance_fte"]:
        allowance = kpi["allowance_cost"]
        lines += [
            plan(
                "Rostered posts",
                kpi["new_headcount"],
                brief(kpi["new_fte"]),
                kpi["new_cost"],
                money(kpi["saving"], currency),
                "",
                "minor",
            ),
            plan(
                "Allowance for leave and sickness",
                kpi["allowance_headcount"],
                brief(kpi["allowance_fte"]),
                allowance,
                money(allowance and -allowance, currency),
                "",
                "minor",
            ),
        ]
    note = "Right-sizing changes the number and kind of posts."
    if has_year:
        note = "The right-sized team is the year's new team. On these days, cover is taken off its saving."
    elif kpi["allowance_fte"]:
        note += (
            " Its allowance is a year's average of leave and sickness; the other two plans bear only the "
            "leave booked for these days."
        )
    yield blocks.heading("The three plans", note)
    yield blocks.table(
        ["Plan", "Saving", "Cost", "People on\nthese days", "Full-time\nequivalents", "Shortage\nhours"],
        lines if today is not None else lines[2:],
    )


def comparison(kpi: Row) -> Sequence[str]:
    """The cells under `COMPARISON_HEADERS`."""
    currency = kpi["currency"]
    return [
        blocks.saving(kpi["saving_after_allowance"], currency),
        change(number(kpi["old_headcount"]), number(kpi["new_headcount_with_allowance"])),
        percent(ratio(kpi["saving_after_allowance"], kpi["old_cost"])),
        money(kpi["old_cost"], currency),
        money(kpi["new_cost_with_allowance"], currency),
        change(hours(kpi["old_short_hours"]), hours(kpi["new_short_hours"])),
        _unproven(kpi),
    ]


def _unproven(kpi: Row) -> str:
    """A table's cell for the unproven part of the like-for-like saving."""
    amount = kpi["unproven_saving_after_allowance"]
    is_untested = amount is None and kpi["saving_after_allowance"] is not None
    return "Untested" if is_untested else money(amount, kpi["currency"])
