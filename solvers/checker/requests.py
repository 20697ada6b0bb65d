"""Whether a roster honours a request, or a day of the reference roster."""

from solvers.checker.record import WorkRecord
from solvers.model import Expected, Request, Shift

_WHILE = {
    "leave": "on leave",
    "sick": "sick",
    "unpaid_leave": "on unpaid leave",
    "unavailable": "unavailable",
}
HARD_KINDS = (*_WHILE, "pin")


def _runs_into(record: WorkRecord, shift: Shift, day: int) -> bool:
    begins, ends = record.calendar.midnight(day), record.calendar.midnight(day + 1)
    if record.calendar.cyclic and not 0 <= day < record.days:
        return False
    laps = (0, record.calendar.midnights[-1]) if record.calendar.cyclic else (0,)
    return shift.day == day or any(shift.start < ends + lap and begins + lap < shift.end for lap in laps)


def clashes(record: WorkRecord, request: Request) -> list[Shift]:
    """The rostered shifts that have the person on site, or on the way, in the time that they asked off."""
    opens, closes = request.span or (0, 0)
    lap = record.calendar.midnights[-1] * record.calendar.cyclic
    return [
        shift
        for shift in record.shifts
        if any(
            max(start + n * lap, opens) < min(end + n * lap, closes)
            for start, end in shift.spans_with_travel
            for n in (-1, 0, 1)
        )
    ]


def fault(record: WorkRecord, request: Request) -> str | None:
    """How the roster fails the request, or None if it does not."""
    kind, label = request.kind, request.shift
    if request.is_absence and request.is_whole_day:
        near = [shift for shift in (*record.on(request.day - 1), *record.on(request.day)) if shift.day >= 0]
        for shift in near:
            if _runs_into(record, shift, request.day):
                return f"Works {shift.name} while {_WHILE[kind]}."
        return None
    if request.is_absence:
        today = record.on(request.day) if 0 <= request.day < record.days else []
        barred = clashes(record, request) + [each for each in today if label in record.team.labels_of(each)]
        most = request.most_minutes
        if most is not None and sum(each.paid_minutes for each in today) > most:
            barred += today
        return f"Works {barred[0].name} while {_WHILE[kind]} for part of the day." if barred else None
    if not 0 <= request.day < record.days:
        return None
    worked = record.on(request.day)
    if label is not None and kind != "day_off":
        worked = [shift for shift in worked if label in record.team.labels_of(shift)]
    if kind in ("pin", "shift"):
        verb = "Is pinned to" if kind == "pin" else "Wished for"
        return None if worked else f"{verb} {label or 'a shift'}, but does not work it."
    if not (worked := clashes(record, request) if request.span else worked):
        return None
    wish = f"for the {'time' if request.span else 'day'} off" if kind == "day_off" else "to avoid it"
    return f"Works {worked[0].name} despite a wish {wish}."


def departures(record: WorkRecord) -> list[Expected]:
    """The days of the reference roster on which the person works something else."""
    worked = {day: shifts[0].key for day, shifts in record.by_day.items()}
    return [each for each in record.person.expected if worked.get(each.day) != each.shift]


def burden(record: WorkRecord) -> float:
    """The price of the changes to the person's days in force that are beyond their allowances."""
    if (terms := record.person.burden) is None:
        return 0.0
    changes = sum(each.is_counted for each in departures(record))
    return terms.price * sum(max(changes - allowance, 0) for allowance in terms.allowances)
