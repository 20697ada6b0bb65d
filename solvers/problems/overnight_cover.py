"""Cover that the as-of date's shifts give on the first planned day. It is the same in every plan."""

import math
from collections.abc import Iterable, Sequence
from dataclasses import replace
from itertools import pairwise

from solvers.model import Duty, Need, Roster, Shift, Work, Workload
from solvers.problems.shifts import ShiftMenu

_SOMEONE = "last night"


def still_on_duty(worked: Iterable[Duty]) -> Roster:
    """The parts of last night's duties that reach into the first day.

    Their breaks are left out: nobody recorded when they fall, and no plan could still relieve them.
    """
    return tuple(
        Duty(one.person, one.role, replace(one.shift, start=start, end=end, breaks=()))
        for one in worked
        for start, end in one.shift.spans
        if end > 0
    )


def assumed_cover(role: str, workload: Workload, menu: ShiftMenu) -> Roster:
    """Just enough people for the hours that only last night's shifts could cover.

    An hour that a planned shift can cover is left to the plans, and one that no shift covers stays short.
    """
    earlier, planned = (menu.during([day], role) for day in (-1, 0))
    until = max((shift.end for shift in earlier), default=0)
    needs = [need for need in workload.needs if need.role == role and need.start < until]
    jobs = [job for job in workload.work if job.role == role and job.start < until]
    spans: list[Shift | Need | Work] = [*earlier, *planned, *needs, *jobs]
    edges = {0, *(edge for span in spans for edge in (span.start, span.end))}
    out_of_reach = [job for job in jobs if not any(s.start < job.end and job.start < s.end for s in planned)]
    cover = []
    for start, end in pairwise(sorted(edge for edge in edges if 0 <= edge <= until)):
        if _on_site(earlier, start) and not _on_site(planned, start):
            people = sum(need.required for need in needs if need.start <= start < need.end)
            people += sum(j.minutes / (j.end - j.start) for j in out_of_reach if j.start <= start < j.end)
            shift = Shift(_SOMEONE, -1, start, end, kind="night")
            cover += [Duty(_SOMEONE, role, shift)] * math.ceil(round(people, 9))
    return tuple(cover)


def _on_site(shifts: Sequence[Shift], minute: int) -> bool:
    return any(shift.start <= minute < shift.end for shift in shifts)
