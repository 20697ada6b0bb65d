"""How two rosters differ, to the people who work them."""

from collections import defaultdict
from collections.abc import Iterable, Mapping, Sequence

from solvers.model import Duty, PersonId, Roster

PersonDay = tuple[PersonId, int]
Days = Mapping[PersonDay, Roster]


def days_of(roster: Iterable[Duty]) -> dict[PersonDay, Roster]:
    days: dict[PersonDay, Roster] = defaultdict(tuple)
    for one in roster:
        days[one.person, one.shift.day] += (one,)
    return dict(days)


def is_same_day(one: Sequence[Duty], other: Sequence[Duty]) -> bool:
    """Whether they are the same hours in the same role and place, whatever their names and break times."""
    first, second = (
        sorted((each.shift.spans, each.shift.paid_minutes, str(each.role)) for each in duties)
        for duties in (one, other)
    )
    return first == second


def differing_days(old: Days, new: Days) -> list[PersonDay]:
    """The days that are not the same in both. A day that one of them lacks is a day off in it."""
    return [key for key in {**old, **new} if not is_same_day(old.get(key, ()), new.get(key, ()))]
