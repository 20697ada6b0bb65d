"""The lists beside the editor's grid: groups of changes, edits that were overtaken, and past postings."""

from collections.abc import Mapping
from itertools import groupby

from markupsafe import Markup

from dashboards import blocks
from dashboards.blocks import tag
from dashboards.panels.controls import button, row
from dashboards.panels.office import Office
from dashboards.panels.week_grid import lines_of
from dashboards.posting.history import postings_of
from dashboards.posting.week import EditedWeek
from dashboards.wording import count, short_day
from solvers.model import Roster
from solvers.posting.board import RotaCell
from solvers.posting.changes import NewDay
from solvers.posting.differences import is_same_day

_MOST_POSTINGS = 10
_MOST_DAYS_UNFOLDED = 8


def _when(week: EditedWeek, cell: RotaCell) -> str:
    return short_day(week.desk.horizon.date_of(cell.day))


def groups(office: Office, week: EditedWeek) -> Markup:
    offered = [_group(office, week, number, group) for number, group in week.groups.items()]
    if not (offered := list(filter(None, offered))):
        return blocks.heading("Suggested changes", "None is open for this week.")
    note = "To today's roster, the most valuable first. A draft holds them already, unless you refuse them."
    return blocks.heading("Suggested changes", note) + Markup().join(offered)


def _group(
    office: Office, week: EditedWeek, number: int, group: Mapping[RotaCell, tuple[Roster, Roster]]
) -> Markup:
    """Nothing, once it has been posted or a posting has refused it."""
    boards = week.desk.boards
    if not any(
        is_same_day(boards[cell.home].proposal.get(cell[1:], ()), new)
        and not is_same_day(boards[cell.home].day(*cell[1:]).duties, new)
        for cell, (_, new) in group.items()
    ):
        return Markup()
    is_old, is_new = (
        all(is_same_day(week.day(cell).duties, sides[side]) for cell, sides in group.items())
        for side in (0, 1)
    )
    people = []
    for _, cells in groupby(sorted(group), key=lambda cell: cell[:2]):
        own, moves = list(cells), []
        for cell in own:
            old, new = (office.times(week.desk, cell, side) for side in group[cell])
            moves.append(tag("span", f"{_when(week, cell)}: ", blocks.change(old, new), style="move"))
        home = own[0].home
        origin = f" from {office.where(home)}" * (home != week.place and not home.is_agency)
        people.append(tag("p", tag("strong", office.who(own[0])), f"{origin} ", *moves))
    if len(group) > _MOST_DAYS_UNFOLDED:
        people = [
            blocks.folded(f"{count(len(group), 'day')} of {count(len(people), 'person', 'people')}", *people)
        ]
    controls = row(
        button("Take", "take", is_on=is_new, group=number),
        button("Refuse", "refuse", is_on=is_old and all(cell in week.edited for cell in group), group=number),
    )
    if not week.remit.allows(week.desk, {cell: NewDay(new) for cell, (_, new) in group.items()}):
        controls = blocks.aside(
            "It changes another department's days too, so it takes the right to post both."
        )
    title = tag("strong", f"Group {number}") + f" · {office.gains.get(number, '')}"
    return tag("div", tag("div", tag("p", title), *people), controls, style="offer")


def overtaken(office: Office, week: EditedWeek) -> Markup:
    lines, found = lines_of(office, week), []
    for cell, edit in week.edits.items():
        if edit.is_overtaken and cell[:2] in lines:
            wanted, posted = (
                office.times(week.desk, cell, e) for e in (edit.day.duties, week.desk.shown(cell))
            )
            told = f"{office.who(cell)}, {_when(week, cell)}: {edit.stored.edited_by} wrote {wanted}"
            where = {"line": lines.index(cell[:2]), "day": cell.day}
            controls = row(
                button("Keep the edit", "keep", "", is_on=None, **where),
                button("Drop it", "undo", "", is_on=None, **where),
            )
            found.append(
                tag("div", tag("p", f"{told}, but {posted} has been posted since."), controls, style="offer")
            )
    return (
        tag("div", tag("strong", "Edits that wait for you"), *found, style="notice warning")
        if found
        else Markup()
    )


def history(office: Office, week: EditedWeek) -> Markup:
    postings = postings_of(week.desk, week.remit, office.hotel_names)
    note = (
        "Open one for each person's changes." if postings else "Nothing is posted yet for the planned days."
    )
    parts = [blocks.heading("Who posted what", note)]
    for posting in postings[:_MOST_POSTINGS]:
        at = posting.posted_at.astimezone(week.desk.horizon.zone)
        lead = f"{short_day(at.date())} {at:%H:%M} · {posting.posted_by} posted {posting.what}"
        why = blocks.aside(f"Reason: {posting.reason}") if posting.reason else ""
        lead += " · breaks a rule" * posting.breaks_a_rule
        parts.append(blocks.folded(lead, why, office.messages(posting)))
    if len(postings) > _MOST_POSTINGS:
        parts.append(
            blocks.aside(f"The view postings has the {len(postings) - _MOST_POSTINGS} before these.")
        )
    return Markup().join(parts)
