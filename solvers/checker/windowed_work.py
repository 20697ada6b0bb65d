"""Places work that has a window in the time that people have to spare."""

from collections.abc import Sequence

import numpy as np
from numpy.typing import NDArray

Minutes = NDArray[np.float64]
Window = NDArray[np.intp]  # the pieces of time that a job may use, in order
Job = tuple[Window, float]

TOLERANCE = 1e-6


def place_work(jobs: Sequence[Job], spare: Minutes) -> list[Minutes]:
    """For each job, the minutes done in each piece of its window. No placement does more in all."""
    placed = [np.zeros(len(window)) for window, _ in jobs]
    for members in _overlapping(jobs):
        group = [jobs[member] for member in members]
        best = _spread(group, spare)
        if len(group) > 1 and _done(best) < sum(minutes for _, minutes in group) - TOLERANCE:
            wraps = any((window[1:] < window[:-1]).any() for window, _ in group)
            fullest = _by_programme(group, spare) if wraps else _by_deadline(group, spare)
            if _done(fullest) > _done(best) + TOLERANCE:
                best = fullest
        for member, minutes in zip(members, best, strict=True):
            placed[member] = minutes
    return placed


def _done(placed: Sequence[Minutes]) -> float:
    return sum(float(minutes.sum()) for minutes in placed)


def _overlapping(jobs: Sequence[Job]) -> list[list[int]]:
    groups: list[list[int]] = []
    reach = -1
    windows = (window.tolist() for window, _ in jobs)
    spans = [(min(window), max(window), number) for number, window in enumerate(windows) if window]
    for first, last, number in sorted(spans):
        if first > reach:
            groups.append([])
        groups[-1].append(number)
        reach = max(reach, last)
    return groups


def _spread(jobs: Sequence[Job], spare: Minutes) -> list[Minutes]:
    """Tightest window first, each job takes the same fraction of all the spare time in its window."""
    left, placed = spare.copy(), {}
    for number in sorted(range(len(jobs)), key=lambda n: len(jobs[n][0])):
        window, minutes = jobs[number]
        room = left[window]
        all_room = float(room.sum())
        placed[number] = room * (minutes / all_room) if all_room > minutes else room
        left[window] = room - placed[number]
    return [placed[number] for number in range(len(jobs))]


def _by_deadline(jobs: Sequence[Job], spare: Minutes) -> list[Minutes]:
    """Earliest deadline first, each job as early as it can go: this does the most that can be done."""
    left, placed = spare.copy(), {}
    for number in sorted(range(len(jobs)), key=lambda n: int(jobs[n][0][-1])):
        window, minutes = jobs[number]
        placed[number] = np.minimum(left[window].cumsum(), minutes)
        placed[number][1:] -= placed[number][:-1].copy()
        left[window] = np.maximum(left[window] - placed[number], 0)
    return [placed[number] for number in range(len(jobs))]


def _by_programme(jobs: Sequence[Job], spare: Minutes) -> list[Minutes]:
    """Windows that wrap round have no earliest deadline, so the most is found by a linear programme."""
    from scipy.optimize import linprog
    from scipy.sparse import coo_array

    sizes = [len(window) for window, _ in jobs]
    pieces = np.concatenate([window for window, _ in jobs])
    rows = np.concatenate([pieces, len(spare) + np.repeat(np.arange(len(jobs)), sizes)])
    uses = coo_array((np.ones(len(rows)), (rows, np.tile(np.arange(len(pieces)), 2))))
    limits = np.concatenate([spare, [minutes for _, minutes in jobs]])
    return np.split(linprog(-np.ones(len(pieces)), A_ub=uses, b_ub=limits).x, np.cumsum(sizes)[:-1])
