"""People on one day"""

from collections.abc import Iterator
from typing import cast

from solvers.checker.record import Breach, Check, TeamRecords, WorkRecord
from solvers.model import PersonId, Rule, Venue


def _at_work(team: TeamRecords, rule: Rule, home: Venue) -> list[list[PersonId]]:
    bound = [each for each in team.records.values() if rule in each.person.rules and each.person.home == home]
    return [[record.person.id for record in bound if record.on(day)] for day in range(team.problem.days)]


def check_people(record: WorkRecord, rule: Rule) -> Iterator[Breach]:
    """Days on which too many people work.

    The breach is laid on those who come after the limit in the team's list.
    """
    most, home = cast(int, rule.value), record.person.home
    at_work = record.team.once((rule, home), lambda: _at_work(record.team, rule, home))
    for day, people in enumerate(at_work):
        if record.on(day) and len(people) >= most and record.person.id not in people[:most]:
            yield Breach(day, 1, f"{len(people)} people work on this day; the most is {most}.")


CHECKS = (
    Check(
        "max_people_per_day",
        "person",
        check_people,
        "the limit on people a day",
        "plan",
        looks_at_colleagues=True,
    ),
)
