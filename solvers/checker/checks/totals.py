"""Days and hours"""

import math
from collections.abc import Iterator, Sequence
from typing import cast

from solvers.checker.record import Breach, Check, WorkRecord, counted
from solvers.model import Rule


def check_total(record: WorkRecord, rule: Rule) -> Iterator[Breach]:
    """Breaches of a limit on days or hours.

    Leave and the ledger count towards the total. What they alone take is not held against the roster.
    """
    unit, scale = ("hour", 60) if "hours" in rule.name else ("day", 1)
    limit, weekly = round(cast(float, rule.value) * scale), rule.name.endswith("week")
    for period in record.periods(rule):
        coming = [day for day in period if 0 <= day < record.days]
        past, leave = [day for day in period if day < 0], [day for day in period if day in record.leave]
        if unit == "hour":
            worked, spent = (sum(s.paid_minutes for s in record.during(days)) for days in (coming, past))
            spent += round(sum(record.leave_minutes.get(day, 0) for day in period))
        else:
            worked = sum(bool(record.on(day)) for day in coming)
            spent = len(leave) + sum(bool(record.on(day)) for day in past if day not in leave)
        step = max(record.team.lengths, default=1) if unit == "hour" else 1
        over = 0 if rule.name.startswith("min") else worked - max(limit - spent, 0)
        under = 0 if rule.name.startswith("max") else _owed(record, period, limit - spent, step) - worked
        if over > 0 or under > 0:
            wanted = {"max": "the most is", "min": "the least is"}.get(rule.name[:3], "the rule is exactly")
            where = ("the week" if weekly else "the planned days") + ", leave included" * bool(leave)
            detail = f"{counted((worked + spent) / scale, unit)} in {where}; {wanted} {rule.value:g}."
            yield Breach(min(coming) if weekly else None, max(over, under) / scale, detail)


def _owed(record: WorkRecord, period: Sequence[int], lacking: int, step: int) -> int:
    """What the roster must add. A day that is unknown, or outside the employment, counts as a `step`.

    No work is asked of a day of absence.
    """
    workable = [day for day in period if day not in record.leave]
    known = [d for d in workable if record.known_from <= d < record.days and record.person.on(d).employed]
    free = sum(day >= 0 and day not in record.absences for day in known)
    is_prevented = free < sum(day >= 0 for day in known) and lacking > free * step
    is_whole = known == workable and min(period) >= 0 and max(period) < record.days
    if not free or (is_whole and not is_prevented):
        return lacking if free else 0
    shifts_owed = min(math.floor(lacking / step) - (len(workable) - len(known)), free)
    # Whole shifts may not add up to the odd hours that the ledger leaves, so the last may be any length.
    return (shifts_owed - 1) * step + 1


CHECKS = tuple(
    Check(f"{bound}{unit}s_{period}", unit, check_total, f"the {kind}limit on {unit}s", "plan")
    for period, kind in (("per_week", "weekly "), ("in_plan", ""))
    for unit in ("day", "hour")
    for bound in ("max_", "min_", "")
)
