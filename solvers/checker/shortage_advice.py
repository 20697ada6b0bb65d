"""A shortage's reason in one sentence: what a manager could do, and then what stands in the way."""

from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass
from enum import Enum

from schemas.settings.shifts import span_text
from solvers.checker.catalogue import CHECKS_BY_RULE
from solvers.checker.judge import FROZEN
from solvers.checker.mobility import MAX_MOVES, PLACE
from solvers.model import Role, Shift, ShiftNeed, plain

_PHRASES = {
    **{name: f"{rule.phrase} ({name})" for name, rule in CHECKS_BY_RULE.items()},
    "leave": "leave",
    "sick": "sickness",
    "unpaid_leave": "unpaid leave",
    "unavailable": "unavailability",
    "pin": "a pin to another shift",
    "no_overlap": "a shift that overlaps it",
    "contract_share": "the limit on their contract's share of the hours",
    PLACE: "a shift that they are tied to elsewhere",
    MAX_MOVES: f"the weekly limit on moves ({MAX_MOVES})",
    FROZEN: "the frozen days of the posted roster",
}
_MOST_RULES_NAMED = 2


class State(Enum):
    """Why one holder of the role does not fill a gap."""

    FREE = "free, but not rostered"
    HELD_BACK = "held back"
    ON_A_BREAK = "on a break"
    IN_ANOTHER_ROLE = "working in another role"
    ON_ANOTHER_SHIFT = "working another shift that day"
    ON_DUTY = "already on duty"


@dataclass(frozen=True, slots=True)
class Holder:
    name: str | None  # None for a post, or for anyone else who is only taken on if needed
    state: State
    shift: Shift | None = None  # the one that they are nearest to being able to work
    obstacles: tuple[str, ...] = ()  # every rule and request that would have to give way


def for_no_holder(role: Role) -> str:
    return f"Hire or train someone for this work: nobody holds the role {role}."


def for_no_shift(need: ShiftNeed | None) -> str:
    if need:
        return f"Offer {need.shift} on this day, or drop its demand: no shift covers it."
    return "Add or lengthen a shift, or drop this demand: no shift covers this time."


def advice_for(role: Role, holders: Sequence[Holder], best: Shift) -> str:
    """The sentence that says how a gap could be closed, as by the shift `best`.

    A person is named only for a shift that they could lawfully work.
    The least that would close the gap comes first: a break moved, then a call, and last another person.
    """

    def those(state: State) -> list[Holder]:
        return [holder for holder in holders if holder.state is state]

    def fact(state: State) -> str:
        return f"{_people(len(those(state)))} {state.value}"

    held = those(State.HELD_BACK)
    facts = _obstacles(held) if held else ""
    another = f"bring in another {plain(role).replace('_', ' ')} for {_in_words(best)}"
    if those(State.ON_A_BREAK):
        action, facts = "move a break, or have someone relieve it", _both(fact(State.ON_A_BREAK), facts)
    elif free := those(State.FREE):
        named = next((holder for holder in free if holder.name), None)
        action = f"put {named.name} on {_in_words(named.shift or best)}" if named else another
        facts = fact(State.FREE)
    elif frozen := next((each for each in held if each.name and each.obstacles == (FROZEN,)), None):
        action = f"ask {frozen.name} to come in for {_in_words(frozen.shift or best)}"
    elif those(State.IN_ANOTHER_ROLE):
        action, facts = f"move someone over, or {another}", _both(fact(State.IN_ANOTHER_ROLE), facts)
    elif those(State.ON_ANOTHER_SHIFT):
        action, facts = f"move or lengthen a shift, or {another}", facts or fact(State.ON_ANOTHER_SHIFT)
    else:
        action, facts = another, facts or fact(State.ON_DUTY)
    return f"{action[0].upper()}{action[1:]}: {facts}."


def _in_words(shift: Shift) -> str:
    if (start := shift.local_start) is None:
        return f"the {shift.name} shift"
    times, day = span_text(*shift.clock_span), f"{start:%a} {start.day} {start:%b}"
    return f"the {shift.name} shift on {day}" + f", {times}" * (shift.name[-5:] != times[-5:])


def _people(number: int) -> str:
    return "1 person is" if number == 1 else f"{number} people are"


def _both(fact: str, other: str) -> str:
    return f"{fact}, and {other}" if other else fact


def _obstacles(held: Sequence[Holder]) -> str:
    """What holds people back, in words.

    Requests and frozen days are all named. Of the rules, only those that hold back most on their own.
    """
    weights = Counter[str]()
    for holder in held:
        weights.update(dict.fromkeys(holder.obstacles, len(held) if len(holder.obstacles) == 1 else 1))
    ranked = [name for name, _ in weights.most_common()]
    unnamed = [name for name in ranked if name in CHECKS_BY_RULE][_MOST_RULES_NAMED:]
    *first, last = [_PHRASES[name] for name in ranked if name not in unnamed] + ["other rules"] * bool(
        unnamed
    )
    listed = f"{', '.join(first)} and {last}" if first else last
    return f"{_people(len(held))} held back by {listed}"
