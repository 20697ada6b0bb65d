"""The changes that a head of department can choose among."""

from itertools import groupby

from markupsafe import Markup

from dashboards import blocks
from dashboards.blocks import Blocks, tag
from dashboards.proposal import Proposal, ProposedGroup
from dashboards.wording import count, hours, sentence, short_day

_MOST_DAYS_UNFOLDED = 12


def change_groups(proposal: Proposal, department: str) -> Blocks:
    groups, currency = proposal.groups.get(department, []), proposal.rota.hotel.currency
    if not groups:
        return
    yield blocks.heading(
        "Changes to today's roster",
        "The most valuable first. Each group is lawful by itself, and its gain is for taking it alone.",
    )
    is_ever_short = any(group.facts["short_hours_so_far"] or group.facts["covered_hours"] for group in groups)
    lines = []
    for group in groups:
        first, *others = group.gains(currency)
        lines.append(
            [
                str(group.number),
                tag("strong", sentence(first), style="whole")
                + Markup().join(tag("small", each) for each in others),
                _days(group),
                hours(group.facts["short_hours_so_far"]) if is_ever_short else "",
            ]
        )
    headers = ["Group", "Gain", "Changes", "Still short, with\nthe groups above"]
    yield blocks.table(headers, lines, text=(0, 1, 2), style="groups")


def _days(group: ProposedGroup) -> Markup:
    people = []
    for _, own in groupby(group.days, key=lambda each: each.member.id):
        days = list(own)
        moves = (
            tag("span", f"{short_day(each.day)}: ", blocks.change(each.old, each.new), style="move")
            for each in days
        )
        people.append(tag("div", tag("strong", days[0].who), tag("span", *moves), style="person"))
    people += (tag("small", condition) for condition in group.conditions)
    if len(group.days) <= _MOST_DAYS_UNFOLDED:
        return Markup().join(people)
    size = f"{count(len(group.days), 'day')} of {count(group.facts['people'], 'person', 'people')}"
    return blocks.folded(size, *people)
