"""Whether a roster honours a request."""

from solvers.problem import Request, Shift
from solvers.rules.definition import CHANGES, FROZEN
from solvers.rules.record import Record

HARD_KINDS = ("leave", "unavailable", "pin")


def is_posted(request: Request) -> bool:
    """Whether the request only stands for a day of the posted roster."""
    return request.kind not in HARD_KINDS and request.goal in (CHANGES, FROZEN)


def _runs_into(record: Record, shift: Shift, day: int) -> bool:
    begins, ends = record.team.midnight(day), record.team.midnight(day + 1)
    if record.problem.cyclic and not 0 <= day < record.days:
        return False
    laps = (0, record.problem.midnights[-1]) if record.problem.cyclic else (0,)
    return shift.day == day or any(shift.start < ends + lap and begins + lap < shift.end for lap in laps)


def fault(record: Record, request: Request) -> str | None:
    """How the roster fails the request, or None if it does not."""
    kind, label = request.kind, request.shift
    if kind == "leave" or (kind == "unavailable" and label is None):
        near = [shift for shift in (*record.on(request.day - 1), *record.on(request.day)) if shift.day >= 0]
        for shift in near:
            if _runs_into(record, shift, request.day):
                return f"Works {shift.name} while {'on leave' if kind == 'leave' else kind}."
        return None
    if not 0 <= request.day < record.days:
        return None
    worked = record.on(request.day)
    if label is not None and kind != "day_off":
        posted = kind == "shift" and is_posted(request)
        worked = [s for s in worked if (s.name == label if posted else record.team.is_labelled(s, label))]
    if kind in ("pin", "shift"):
        verb = "Is pinned to" if kind == "pin" else "Wished for"
        return None if worked else f"{verb} {label or 'a shift'}, but does not work it."
    if not worked:
        return None
    against = {"day_off": "a wish for the day off", "unavailable": "being unavailable for it"}
    return f"Works {worked[0].name} despite {against.get(kind, 'a wish to avoid it')}."
