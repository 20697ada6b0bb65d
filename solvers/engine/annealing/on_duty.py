"""Cover as compiled code keeps it: who is on duty in each segment, changed one shift at a time."""

from typing import NamedTuple

import numpy as np

from solvers.engine.compiled import inlined
from solvers.engine.mip.cover import shift_need_table
from solvers.engine.mip.program import NONE
from solvers.engine.mip.timed_demand import timed_demands
from solvers.engine.model import Model
from solvers.rules.forms import Integers, Numbers


class OnDuty(NamedTuple):
    """The segments of all roles follow each other. A cluster is a run of them that no job reaches out of."""

    spare: Numbers  # segments: people on duty beyond the need. Changes as shifts are placed.
    hours: Numbers  # segments
    ring: Integers  # roles × (first segment, segments); a span that passes the last wraps round
    cluster_of: Integers  # segments
    clusters: Integers  # clusters × (first segment, end segment, first job, end job)
    jobs: Numbers  # jobs × (first segment, end segment, hours), by deadline
    short: Numbers  # clusters: hours short. Changes.
    spans: Integers  # days × names × roles × (first, end, first break, end break), counted within the role
    breaks: Integers  # breaks × (first start, end start)
    starts: Integers  # starts × (first, end, which of the break's starts)
    need_of: Integers  # days × names × roles × the shift needs that the cell meets, or NONE
    needs: Numbers  # shift needs × (people beyond it, which changes; short weight; surplus weight)
    scratch: Numbers  # segments
    stale: Integers  # clusters: 1 where `short` is out of date. Changes.
    queue: Integers  # the number of stale clusters, then each of them. Changes.
    totals: Numbers  # shortage and surplus. Changes.


def nobody_on_duty(model: Model) -> OnDuty:
    """Cover with nobody rostered."""
    shape = model.capacity.shape
    ring, spans = np.zeros((len(model.roles), 2), dtype=np.int64), np.zeros((*shape, 4), dtype=np.int64)
    spare, hours, cluster_of = [np.zeros(0)], [np.zeros(0)], [np.zeros(0, dtype=np.int64)]
    clusters: list[tuple[int, ...]] = []
    jobs: list[tuple[float, ...]] = []
    breaks: list[tuple[int, ...]] = []
    starts: list[tuple[int, ...]] = []
    for role, demand in timed_demands(model).items():
        line, offset = demand.timeline, sum(map(len, hours))
        count = len(line.hours)
        ring[role] = offset, count
        spare.append(-demand.lacking)
        hours.append(line.hours)
        windows = sorted(
            (line.position(end), line.position(start), size) for (start, end), size in demand.jobs.items()
        )
        joined = np.zeros(count, dtype=np.bool_)  # to the segment before
        for end, first, _ in windows:
            joined[slice(1, None) if end > count else slice(first + 1, end)] = True
        cluster_of.append(len(clusters) + np.cumsum(~joined) - 1)
        firsts = np.flatnonzero(~joined).tolist()
        for first, end in zip(firsts, [*firsts[1:], count], strict=False):
            inside = [(offset + a, offset + b, size) for b, a, size in windows if first <= a < end]
            clusters.append((offset + first, offset + end, len(jobs), len(jobs) + len(inside)))
            jobs += inside
        for cell, (day, name) in enumerate(demand.cells.tolist()):
            shift = demand.shifts[cell]
            own = (len(breaks), len(breaks) + len(shift.breaks))
            spans[day, name, role] = (line.position(shift.start), line.position(shift.end), *own)
            for index, pause in enumerate(shift.breaks):
                useful = np.flatnonzero(demand.breaks[cell, index] != NONE).tolist()
                breaks.append((len(starts), len(starts) + len(useful)))
                moments = [(pause.starts[each], each) for each in useful]
                starts += [
                    (line.position(at), line.position(at + pause.minutes), each) for at, each in moments
                ]
    required, cells, short_weight, surplus_weight = shift_need_table(model, np.arange(model.capacity.size))
    need_of = np.full((model.capacity.size, np.bincount(cells[cells != NONE]).max(initial=0)), NONE)
    for need, column in np.argwhere(cells != NONE).tolist():
        row = need_of[cells[need, column]]
        row[np.argmax(row == NONE)] = need
    return OnDuty(
        np.concatenate(spare),
        np.concatenate(hours),
        ring,
        np.concatenate(cluster_of),
        np.array(clusters, dtype=np.int64).reshape(-1, 4),
        np.array(jobs, dtype=np.float64).reshape(-1, 3),
        np.zeros(len(clusters)),
        spans,
        np.array(breaks, dtype=np.int64).reshape(-1, 2),
        np.array(starts, dtype=np.int64).reshape(-1, 3),
        need_of.reshape(*shape, need_of.shape[1]),
        np.column_stack([-required, short_weight, surplus_weight]),
        np.zeros(sum(map(len, hours))),
        np.ones(len(clusters), dtype=np.int64),
        np.array([len(clusters), *range(len(clusters))]),
        np.array([required @ short_weight, -sum(each.hours for each in timed_demands(model).values())]),
    )


@inlined
def recount(on_duty: OnDuty) -> None:
    """Brings the totals up to date. Needs come first; then each job takes the earliest spare hours it can."""
    left = on_duty.scratch
    for cluster in on_duty.queue[1 : on_duty.queue[0] + 1]:
        first, end, short = on_duty.clusters[cluster, 0], on_duty.clusters[cluster, 1], 0.0
        for segment in range(first, end):
            hours = on_duty.spare[segment] * on_duty.hours[segment]
            left[segment] = max(hours, 0.0)
            short += max(-hours, 0.0)
        for job in range(on_duty.clusters[cluster, 2], on_duty.clusters[cluster, 3]):
            undone = on_duty.jobs[job, 2]
            for at in range(int(on_duty.jobs[job, 0]), int(on_duty.jobs[job, 1])):
                segment = at if at < end else at - end + first
                done = min(undone, left[segment])
                left[segment] -= done
                undone -= done
            short += undone
        on_duty.totals[0] += short - on_duty.short[cluster]
        on_duty.totals[1] += short - on_duty.short[cluster]
        on_duty.short[cluster], on_duty.stale[cluster] = short, 0
    on_duty.queue[0] = 0


@inlined
def place(on_duty: OnDuty, day: int, work: Integers, people: int) -> None:
    """Adds a person, or with -1 takes one away. `work` is the name, the role and the start of each break."""
    name, role = work[0], work[1]
    if name < 0:
        return
    span, offset, count = on_duty.spans[day, name, role], on_duty.ring[role, 0], on_duty.ring[role, 1]
    for index in range(span[3] - span[2]):
        for at in range(on_duty.starts[work[2 + index], 0], on_duty.starts[work[2 + index], 1]):
            segment = offset + (at if at < count else at - count)
            on_duty.spare[segment] -= people
            on_duty.totals[1] -= people * on_duty.hours[segment]
    for at in range(span[0], span[1]):
        segment = offset + (at if at < count else at - count)
        on_duty.spare[segment] += people
        on_duty.totals[1] += people * on_duty.hours[segment]
        cluster = on_duty.cluster_of[segment]
        if not on_duty.stale[cluster]:
            on_duty.stale[cluster] = 1
            on_duty.queue[0] += 1
            on_duty.queue[on_duty.queue[0]] = cluster
    for column in range(on_duty.need_of.shape[3]):
        need = on_duty.need_of[day, name, role, column]
        if need != NONE:
            before, after = on_duty.needs[need, 0], on_duty.needs[need, 0] + people
            on_duty.totals[0] += (max(-after, 0.0) - max(-before, 0.0)) * on_duty.needs[need, 1]
            on_duty.totals[1] += (max(after, 0.0) - max(before, 0.0)) * on_duty.needs[need, 2]
            on_duty.needs[need, 0] = after
