"""The months before the recent past, for rules that look back over a reference period or a year."""

from collections import defaultdict
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace

import polars as pl

from schemas.horizon import Horizon
from schemas.inputs import HotelInputs
from schemas.settings.working_time import days_looked_back
from solvers.model import Ledger, Person, plain
from solvers.problems.posted_days import postings_of
from solvers.problems.roster_rows import HISTORY_DAYS, RosterRows, given_rows
from solvers.problems.shifts import ShiftMenu
from solvers.problems.timeline import timeline_of


@dataclass(frozen=True)
class EarlierHistory:
    worked: RosterRows = field(default_factory=RosterRows)
    leave: Mapping[str, frozenset[int]] = field(default_factory=dict)


def earlier_history_of(
    people: Sequence[Person],
    inputs: HotelInputs,
    posted: pl.DataFrame | None,
    department: str,
    horizon: Horizon,
) -> EarlierHistory:
    """The shifts and leave of the reference periods.

    Empty unless one of the people has a rule that looks back so far.
    """
    back = max((days_looked_back(r.name, r.value) for person in people for r in person.rules), default=0)
    if not back:
        return EarlierHistory()
    back = max(back, HISTORY_DAYS)
    by_id = {plain(each.id): each for each in people}
    own = given_rows(inputs.roster, {who: plain(each.role) for who, each in by_id.items()}, horizon, back)
    postings = postings_of(posted, department, by_id, horizon, back)
    timeline = timeline_of(own, postings, inputs, by_id, [plain(each.role) for each in people], horizon, back)
    past, leave = timeline.past(range(-back, 0)), defaultdict(set)
    for person, day in timeline.leave:
        leave[person].update([day] if day >= -back else [])
    rows = tuple(row for row in past.rows if row not in own.on_duty)
    worked = RosterRows(rows, past.days.union(day for _, day in timeline.stated))
    return EarlierHistory(worked, {person: frozenset(days) for person, days in leave.items()})


def with_earlier_history(
    ledgers: dict[str, Ledger], past: EarlierHistory, menu: ShiftMenu
) -> dict[str, Ledger]:
    """Adds the days before each ledger's own. Nothing is known of anyone before their first shift's week."""
    rows = defaultdict(list)
    for row in sorted(past.worked.rows, key=lambda row: (row.day, row.start)):
        rows[row.person].append(row)

    def extended(person: str, ledger: Ledger) -> Ledger:
        since = rows[person][0].day - 6 if rows[person] else 0
        earlier = tuple(menu.worked(row) for row in rows[person] if row.day < ledger.first_known_day)
        days = frozenset(day for day in past.worked.days if since <= day < ledger.first_known_day)
        return replace(ledger, earlier=earlier, earlier_days=days, leave=past.leave.get(person, frozenset()))

    return (
        {person: extended(person, each) for person, each in ledgers.items()} if past.worked.days else ledgers
    )
