"""Places work that has a window in the time that people have to spare."""

from collections.abc import Iterator, Mapping, Sequence

import numpy as np

Window = Sequence[int]  # the pieces of time that a job may use, in order
Jobs = Mapping[int, tuple[Window, float]]  # by number, each with its minutes
Placement = tuple[list[float], dict[int, float]]  # the minutes left spare in each piece; each job's undone

TOLERANCE = 1e-6


def place_work(jobs: Jobs, spare: list[float]) -> Placement:
    """What is left of the spare time and of the jobs. No placement does more in all."""
    undone = {number: minutes for number, (_, minutes) in jobs.items()}
    for group in _overlapping(jobs):
        left, lacking = _spread(group, spare.copy())
        if len(group) > 1 and sum(lacking.values()) > TOLERANCE:
            wraps = any(list(window) != sorted(window) for window, _ in group.values())
            fullest = (_by_programme if wraps else _by_deadline)(group, spare.copy())
            if sum(fullest[1].values()) < sum(lacking.values()) - TOLERANCE:
                left, lacking = fullest
        spare = left
        undone |= lacking
    return spare, undone


def _overlapping(jobs: Jobs) -> Iterator[Jobs]:
    groups: list[list[int]] = []
    reach = -1
    spans = [(min(window), max(window), number) for number, (window, _) in jobs.items() if window]
    for first, last, number in sorted(spans):
        if first > reach:
            groups.append([])
        groups[-1].append(number)
        reach = max(reach, last)
    return ({number: jobs[number] for number in group} for group in groups)


def _spread(jobs: Jobs, left: list[float]) -> Placement:
    """Tightest window first, each job takes the same fraction of all the spare time in its window."""
    undone = {}
    for number, (window, minutes) in sorted(jobs.items(), key=lambda job: len(job[1][0])):
        room = sum([left[piece] for piece in window])
        kept, undone[number] = (1 - minutes / room, 0.0) if room > minutes else (0.0, minutes - room)
        for piece in window:
            left[piece] *= kept
    return left, undone


def _by_deadline(jobs: Jobs, left: list[float]) -> Placement:
    """Earliest deadline first, each job as early as it can go: this does the most that can be done."""
    undone = {}
    for number, (window, minutes) in sorted(jobs.items(), key=lambda job: job[1][0][-1]):
        for piece in window:
            done = min(left[piece], minutes)
            left[piece], minutes = left[piece] - done, minutes - done
        undone[number] = minutes
    return left, undone


def _by_programme(jobs: Jobs, spare: list[float]) -> Placement:
    """Windows that wrap round have no earliest deadline, so the most is found by a linear programme."""
    from scipy.optimize import linprog
    from scipy.sparse import coo_array

    windows, minutes = zip(*jobs.values(), strict=True)
    pieces, limits = np.concatenate(windows), np.concatenate([spare, minutes])
    rows = np.concatenate([pieces, len(spare) + np.repeat(np.arange(len(jobs)), list(map(len, windows)))])
    uses = coo_array((np.ones(len(rows)), (rows, np.tile(np.arange(len(pieces)), 2))))
    left = linprog(-np.ones(len(pieces)), A_ub=uses, b_ub=limits).slack.clip(0).tolist()
    return left[: len(spare)], dict(zip(jobs, left[len(spare) :], strict=True))
