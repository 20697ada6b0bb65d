"""The editor's people by days, and the dialog in which one day is changed."""

from markupsafe import Markup

from dashboards import blocks
from dashboards.blocks import tag
from dashboards.panels.controls import button, choice, field, row
from dashboards.panels.office import Office
from dashboards.panels.verdict import cover_by_hour
from dashboards.posting.week import EditedWeek
from dashboards.rota import part_of_day
from dashboards.wording import hours, short_day, words
from schemas.settings.base import clock_text
from solvers.model import Place, place_of, plain
from solvers.posting.board import RotaCell
from solvers.posting.differences import is_same_day


def lines_of(office: Office, week: EditedWeek) -> list[tuple[Place, str]]:
    """The department's people; then those who work there this week, or whom the manager could bring in."""
    lines = []
    for home, board in week.desk.boards.items():
        has_spare: set[object] = set()
        for who, person in board.people.items():
            could = any(place_of(role) == week.place for role in person.roles)
            could = could and week.remit.may("post", home)
            if home == week.place:
                is_listed = any(person.on(day).employed for day in week.days)
            elif not (is_listed := _works_here(week, home, who)) and could:
                is_listed = not (board.agency and person.roles in has_spare)  # an agency's places are alike
                has_spare.add(person.roles)
            if is_listed:
                order = home != week.place, home.is_agency, plain(person.role), office.name(home.hotel, who)
                lines.append((order, home, who))
    return [(home, who) for _, home, who in sorted(lines)]


def _works_here(week: EditedWeek, home: Place, who: str) -> bool:
    cells = (RotaCell(home, who, day) for day in week.days)
    return any(week.is_here(cell, (*week.day(cell).duties, *week.desk.shown(cell))) for cell in cells)


def grid(office: Office, week: EditedWeek) -> Markup:
    dates = [week.desk.horizon.date_of(day) for day in week.days]
    heads = (
        tag("span", f"{each:%a} ", tag("span", f"{each.day} {each:%b}", style="whole")) for each in dates
    )
    lines = [tag("div", tag("span", style="who"), *heads, style="line head")]
    broken = {(e.hotel_id, e.employee_id, e.date) for e in week.judgement.hard_breaches}
    for number, (home, who) in enumerate(lines_of(office, week)):
        if home != week.place and not _works_here(week, home, who):
            continue
        cells = [RotaCell(home, who, day) for day in week.days]
        duties = [one for cell in cells for one in week.day(cell).duties if week.is_here(cell, (one,))]
        role = words(plain(week.desk.boards[home].people[who].role))
        about = role if home == week.place else f"From {office.where(home)}"
        paid = hours(sum(one.shift.paid_minutes for one in duties) / 60)
        name = tag(
            "span", tag("strong", office.who(cells[0])), tag("small", f"{about} · {paid}"), style="who"
        )
        marks = ((home.hotel, who, when) in broken for when in dates)
        days = (_cell(office, week, cell, number, mark) for cell, mark in zip(cells, marks, strict=True))
        lines.append(tag("div", name, *days, style="line"))
    return Markup().join(
        [
            blocks.aside("Choose a day to change it, swap it or give it away. Edits are kept until posted."),
            tag("div", *lines, style="week"),
            cover_by_hour(week),
        ]
    )


def _cell(office: Office, week: EditedWeek, cell: RotaCell, line: int, is_broken: bool) -> Markup:
    desk, day = week.desk, week.day(cell)
    board, text = desk.boards[cell.home], office.times(desk, cell, day.duties)
    person, own = board.people[cell.person], [one for one in day.duties if week.is_here(cell, (one,))]
    asked = [
        ask for ask in person.requests if ask.day == cell.day and ask.is_absence and cell.home == week.place
    ]
    away = words(day.absence.kind if day.absence else asked[0].kind if asked else None)
    notes = [words(plain(one.role)) for one in own if plain(one.role) != plain(person.role)]
    style: str
    if own:
        style, notes = part_of_day(own[0].shift.clock_span[0] // 60), notes + [away] * bool(away)
    else:
        style, text = ("away", away) if away else ("off", "Off" if cell.home == week.place else "–")
    is_edited = cell in week.edited
    if is_edited and (day.absence or not is_same_day(day.duties, desk.shown(cell))):
        notes.append(f"was {office.times(desk, cell, desk.shown(cell))}")
        style += " changed"
    elif own and not board.day(cell.person, cell.day).is_binding:
        notes.append("draft")
    title = f"{office.who(cell)}, {short_day(desk.horizon.date_of(cell.day))}"
    return tag(
        "button",
        Markup("-<wbr>").join(text.split("-")),
        *(tag("small", note) for note in notes),
        style=f"shift {style}" + " broken" * is_broken,
        aria_label=f"{title}: {text}" + ", breaks a rule" * is_broken,
        disabled=not (week.may_change(cell) and person.on(cell.day).employed),
        data_opens=title,
        data_line=line,
        data_day=cell.day,
        data_text=_typed(week, cell),
        data_editor=f"Edited by {week.edits[cell].stored.edited_by}." if is_edited else "",
    )


def _typed(week: EditedWeek, cell: RotaCell) -> str:
    """The day as it would be typed."""
    own, parts = plain(week.desk.boards[cell.home].people[cell.person].on(cell.day).roles[0]), []
    for each in week.desk.as_edited(
        cell, tuple(e for e in week.day(cell).duties if week.is_here(cell, (e,)))
    ):
        job = each.role if each.role != own else ""
        if (each.hotel_id, each.department) != week.place[:2]:
            job = f"{each.department}.{each.role}@{each.hotel_id}"
        unpaid = f" ({each.break_minutes})" if each.break_minutes else ""
        parts.append(f"{clock_text(each.start)}-{clock_text(each.end)}{unpaid}" + f" [{job}]" * bool(job))
    return " / ".join(parts)


def cell_dialog(office: Office, week: EditedWeek) -> Markup:
    """The script fills it in from the day that was clicked."""
    offered = {}
    for shift in (each for day in week.days for each in week.desk.boards[week.place].menu.as_written(day)):
        if len(shift.spans) == 1 and not shift.base:
            times = "-".join(map(clock_text, shift.clock_span))
            unpaid = sum(pause.unpaid_minutes for pause in shift.breaks)
            offered[times] = times + f" ({unpaid})" * bool(unpaid)
    quick = {**dict(sorted(offered.items())), "Off": "OFF", "Leave": "leave"}
    others = {
        str(number): office.name(home.hotel, who)
        + (f", from {office.where(home)}" if home != week.place and not home.is_agency else "")
        for number, (home, who) in enumerate(lines_of(office, week))
        if week.remit.may("post", home)
    }
    form = tag(
        "form",
        tag("h2"),
        *(tag("input", type="hidden", name=name) for name in ("line", "day")),
        row(
            field("Hours", "text", placeholder="07:00-15:30 (30)", autocomplete="off"),
            button("Save", "write", "main"),
        ),
        row(*(button(label, "write", text=text) for label, text in quick.items())),
        row(
            choice("Colleague", "other", {"": "Choose", **others}),
            button("Swap", "swap"),
            button("Give away", "give"),
        ),
        tag("div", tag("span"), button("Undo", "undo"), style="row edited"),
        row(tag("button", "Close", formmethod="dialog")),
    )
    return tag("dialog", form)
