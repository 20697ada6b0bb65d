"""The ways to cover the shift of someone who calls in sick, and the posting of the one that is accepted."""

from collections.abc import Iterator
from dataclasses import dataclass, replace
from decimal import Decimal

from dashboards.posting.desk import Desk
from dashboards.posting.posting import BreachError, Receipt, post
from dashboards.posting.remit import Remit
from solvers.model import Place
from solvers.posting.board import RotaCell
from solvers.posting.changes import NewDay, NewDays
from solvers.posting.judging import Judgement
from solvers.posting.standby import StandIn, StandIns

_MOST_SWAPS = 5
_MOST_SWAPS_JUDGED = 16  # each takes a check of the whole department
_DAYS_TO_RECOVER = 2  # before the sick person is asked to work a shift in return
_WHAT = "an absence"  # the log is read by more people than may know its kind


@dataclass(frozen=True)
class Remedy:
    """One lawful way to deal with the absence. With no `stand_in`, the shift stays open."""

    changes: NewDays
    stand_in: StandIn | None = None
    given_up: RotaCell | None = None  # the stand-in's own shift, in a swap
    is_returned: bool = False  # the sick person works that one


def remedies(desk: Desk, remit: Remit, cell: RotaCell, start: int | None) -> tuple[list[Remedy], int]:
    """Those who could add the shift, cheapest first; then swaps; then nobody.

    Of the remedies beyond the remit there is only their number, and of pay beyond it nothing.
    """
    added = [Remedy(desk.sick_call(cell, start, each), each) for each in desk.stand_ins(cell, start)]
    nobody = Remedy(desk.sick_call(cell, start, None))
    found, shown = [*added, *_swaps(desk, cell, start, nobody), nobody], []
    for each in (each for each in found if remit.allows(desk, each.changes)):
        if each.stand_in and not remit.may("see_pay", each.stand_in.cell.home):
            each = replace(each, stand_in=replace(each.stand_in, extra_cost=None))
        shown.append(each)
    return shown, len(found) - len(shown)


def _swaps(desk: Desk, cell: RotaCell, start: int | None, nobody: Remedy) -> list[Remedy]:
    """Each person's best swap, if it leaves less short than the absence alone."""
    if (vacancy := desk.vacancy(cell, start)) is None:
        return []
    place, holder = vacancy[0], desk.boards[cell.home].people[cell.person]
    alone = desk.judge(nobody.changes)
    uncovered = _added_shortage(alone, place)
    offers = StandIns(desk.boards).swaps(*vacancy, holder)
    trials = [each for offer, day in offers for each in _trials(desk, cell, start, offer, day)]
    trials.sort(key=lambda each: not each.is_returned)
    found: dict[str, tuple[float, Decimal, Remedy]] = {}
    for trial in trials[:_MOST_SWAPS_JUDGED]:
        if trial.stand_in is None or trial.stand_in.cell.person in found:
            continue
        judgement = desk.judge(trial.changes)
        if not judgement.hard_breaches and (short := _added_shortage(judgement, place)) < uncovered - 0.01:
            cost = trial.stand_in.extra_cost
            if trial.is_returned:  # the sick person's pay rises too
                old, new = (each.effects[place].extra_cost for each in (alone, judgement))
                cost = None if old is None or new is None else new - old
            priced = replace(trial, stand_in=replace(trial.stand_in, extra_cost=cost))
            found[trial.stand_in.cell.person] = round(short, 2), cost or Decimal(0), priced
    return [each[2] for each in sorted(found.values(), key=lambda each: each[:2])[:_MOST_SWAPS]]


def _trials(desk: Desk, cell: RotaCell, start: int | None, offer: StandIn, day: int) -> Iterator[Remedy]:
    given_up, back = offer.cell._replace(day=day), cell._replace(day=day)
    if desk.has_begun(given_up):
        return
    changes = {given_up: NewDay(), **desk.sick_call(cell, start, offer)}
    if day >= cell.day + _DAYS_TO_RECOVER and cell.home == given_up.home and not desk.shown(back):
        returned = desk.edit(back, desk.as_edited(given_up, desk.shown(given_up)))
        yield Remedy({**changes, back: returned}, offer, given_up, is_returned=True)
    yield Remedy(changes, offer, given_up)


def _added_shortage(judgement: Judgement, place: Place) -> float:
    effect = judgement.effects[place]
    return effect.after.short_hours - effect.before.short_hours


def post_sick_call(desk: Desk, remit: Remit, sick: RotaCell, remedy: Remedy) -> Receipt:
    """An absence is a fact, so no rule refuses it. Its cover must be lawful."""
    remit.require(desk, remedy.changes)
    try:
        return post(desk, remedy.changes, remit.name, _WHAT)
    except BreachError as error:
        if remedy.is_returned or any(each.employee_id != sick.person for each in error.breaches):
            raise
        return post(desk, remedy.changes, remit.name, _WHAT, "It follows from the absence.")
