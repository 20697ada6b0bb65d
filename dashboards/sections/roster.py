"""A department's roster: people by days, and how fair and how settled it is."""

from collections.abc import Callable
from datetime import date
from itertools import groupby

from markupsafe import Markup

from dashboards import blocks
from dashboards.blocks import Blocks, Line, tag
from dashboards.proposal import Proposal, day_text
from dashboards.published import Published
from dashboards.rota import AS_POSTED, Rota, RotaLine, RotaShift, read_rota
from dashboards.wording import (
    UNKNOWN,
    Number,
    brief,
    count,
    hours,
    number,
    rule_name,
    sentence,
    short_day,
    total,
    with_names,
    words,
)
from warehouse.rights import ABSENT

_ABSENCES = {
    "leave": "Leave",
    "sick": "Sick",
    "unpaid_leave": "Unpaid leave",
    "unavailable": "Unavailable",
    ABSENT: "Away",
}


def summary(rota: Rota, department: str) -> Blocks:
    members = rota.departments[department]

    def summed(column: str) -> Number:
        return total([member.facts[column] for member in members])

    shifts = sum(len(member.duties) for member in members)
    is_posts = rota.plan == "right_sized"
    each = [
        blocks.card(
            "Posts" if is_posts else "People",
            number(len(members)),
            f"{count(shifts, 'shift')} in {count(rota.hotel.days, 'day')}",
        ),
        blocks.card(
            "Hours rostered", hours(summed("rostered_hours")), f"{hours(summed('overtime_hours'))} overtime"
        ),
    ]
    if not is_posts:
        wishes = summed("wishes")
        met = f"{number(summed('wishes_met'))} of {number(wishes)}" if wishes else UNKNOWN
        each.append(blocks.card("Wishes met", met, "for days off and shifts" if wishes else "none was made"))
    if rota.plan == "optimized":
        changed = [len(member.changes) for member in members if member.changes]
        note = f"for {count(len(changed), 'person', 'people')}" if changed else "none is suggested"
        each.append(blocks.card("Changes suggested to posted days", number(sum(changed)), note))
    yield blocks.cards(*each)


def _day_cell(member: RotaLine, day: date) -> Markup:
    mark = " changed" if day in member.changes else ""

    def shift(duty: RotaShift) -> Markup:
        notes = [f"break {span.start:%H:%M}" for _, span in duty.breaks]
        if duty.role != member.facts["role"]:
            notes.append(words(duty.role))
        if duty.elsewhere:
            notes.append(f"at {duty.elsewhere}")
        if day in member.drafts:
            notes.append("draft")
        detail = [words(duty.name), *(f"{words(name)} {span}" for name, span in duty.breaks)]
        return Markup('<span class="shift {}" title="{}">{}{}</span>').format(
            duty.part_of_day + mark,
            ", ".join([*detail, f"{hours(duty.paid_hours)} paid"]),
            str(duty.span),
            Markup().join(tag("small", note) for note in notes),
        )

    if (duties := member.duties.get(day, [])) or day in member.part_days_off:
        away = _ABSENCES.get(member.part_days_off.get(day, ""))
        part_day = [tag("span", f"{away}, part day", style="shift away")] if away else []
        return Markup().join([*map(shift, duties), *part_day])
    if member.comes_from:
        return Markup()
    if not member.is_employed(day):
        return tag("span", "Not employed", style="shift off")
    absence = _ABSENCES.get(member.absences.get(day, ""))
    free = "Not planned" if member.is_unplanned else "Off"
    return tag("span", absence or free, style=f"shift {'away' if absence else 'off'}{mark}")


def grid(rota: Rota, department: str, days: list[date], proposal: Proposal | None = None) -> Blocks:
    """The changes marked are those suggested to posted days, or with a `proposal` those to today's roster."""
    shown = proposal.rota if proposal else rota
    members = [*shown.departments[department], *shown.visitors.get(department, ())]
    changed = proposal.changed_days(department) if proposal else {}

    def cell(member: RotaLine, day: date) -> Markup:
        change = changed.get((member.id, day))
        was = tag("small", f"was {change.old} · group {change.group}", style="was") if change else ""
        return _day_cell(member, day) + was

    lines: list[Line] = []
    for member in members:
        is_ambiguous = sum(each.name == member.name for each in members) > 1 and not member.comes_from
        about = [words(member.facts["role"]), *[member.id] * is_ambiguous]
        about += [f"from {member.comes_from}"] * bool(member.comes_from)
        paid = sum(duty.paid_hours for day in days for duty in member.duties.get(day, ()))
        person = tag("strong", member.name) + tag("small", " · ".join(about))
        lines.append(Line([person, *(cell(member, day) for day in days), hours(paid)], ""))
    on_duty = [
        number(sum(any(not duty.elsewhere for duty in member.duties.get(day, ())) for member in members))
        for day in days
    ]
    lines.append(Line(["People working", *on_duty, ""], "total"))
    key = {"early": "Starts before noon", "late": "Starts later", "night": "Night", "away": "Away"}
    if any(member.changes for member in members):
        key["changed"] = "Differs from today's roster" if proposal else "Differs from the posted day"
    yield blocks.aside(
        tag("span", *(tag("span", text, style=f"shift {kind}") for kind, text in key.items()), style="key")
    )
    yield blocks.table(["", *map(short_day, days), "Hours"], lines, style="rota")


def fairness(rota: Rota, department: str) -> Blocks:
    members = rota.departments[department]
    measures: dict[str, tuple[str, Callable[[Number], str]]] = {
        "Contract a week": ("contract_hours", hours),
        "Rostered": ("rostered_hours", hours),
        "Overtime": ("overtime_hours", hours),
        "Leave": ("leave_hours", hours),
        "Shifts": ("shifts", number),
        "Nights": ("nights", number),
        "Weekends": ("weekends", number),
    }
    if any(member.facts["exertion"] for member in members):
        measures["Exertion"] = ("exertion", brief)

    def spread(team: list[RotaLine], column: str, written: Callable[[Number], str]) -> str:
        known = [member.facts[column] for member in team if member.facts[column] is not None]
        ends = dict.fromkeys(written(pick(known, default=None)) for pick in (min, max))
        return " to ".join(ends)

    def wishes(team: list[RotaLine]) -> str:
        made, met = (sum(member.facts[column] or 0 for member in team) for column in ("wishes", "wishes_met"))
        return f"{met} of {made}" if made else UNKNOWN

    def line(name: str, team: list[RotaLine], style: str) -> Line:
        return Line([name, *(spread(team, *measure) for measure in measures.values()), wishes(team)], style)

    lines = []
    for role, group in groupby(members, key=lambda member: member.facts["role"]):
        team = list(group)
        lines += [
            line(words(role), team, "total"),
            *(line(member.name, [member], "minor") for member in team),
        ]
    yield blocks.heading(
        "Hours and fairness", "Over all the planned days. A role's line gives the least and the most."
    )
    yield blocks.table(["", *measures, "Wishes met"], lines)


def changes(published: Published, rota: Rota, department: str) -> Blocks:
    moved = [
        (day, member, row) for member in rota.departments[department] for day, row in member.changes.items()
    ]
    before = read_rota(published, rota.hotel, "current").departments.get(department, ()) if moved else ()
    posted = {member.id: member for member in before}

    def shift(name: str | None, member: RotaLine | None, day: date) -> str:
        return day_text(member, day) if name and member and day in member.duties else words(name or "off")

    lines = [
        [
            short_day(day),
            member.name,
            shift(row["old_shift"], posted.get(member.id), day),
            shift(row["new_shift"], member, day),
            with_names(sentence(row["cause"]), {each.id: each.name for each in rota.departments[department]}),
        ]
        for day, member, row in sorted(moved, key=lambda each: each[0])
    ]
    if lines:
        yield blocks.heading("Changes suggested to posted days")
        yield blocks.table(["Day", "Who", "Posted", "Suggested", "Why"], lines, text=range(5))


def breaches(published: Published, rota: Rota, department: str) -> Blocks:
    query = """
        SELECT * FROM violations WHERE hotel_id = ? AND plan = ? AND department = ?
        ORDER BY is_hard DESC, date, employee_id
    """
    names = {member.id: member.name for member in rota.departments[department]}
    plan = "current" if rota.plan == AS_POSTED else rota.plan
    rows = published.rows(query, rota.hotel.id, plan, department)
    broken = any(row["is_hard"] for row in rows)
    lines = [
        [
            tag("strong", "Rule broken", style="bad") if row["is_hard"] else "Preference" if broken else "",
            names.get(row["employee_id"], row["employee_id"] or ""),
            tag("span", short_day(row["date"]) if row["date"] else "", style="whole"),
            rule_name(row["rule"]),
            sentence(row["detail"]),
            row["article"] or "",
        ]
        for row in rows
    ]
    if lines:
        yield blocks.heading("Rules broken and preferences not met" if broken else "Preferences not met")
        yield blocks.table(["Kind", "Who", "Day", "Rule", "What happens", "Law"], lines, text=range(6))
