"""What a role's demand asks of a team, day by day: how many shifts, and how many paid hours.

A week's hours of work alone would flatter any team. Check-outs must be cleaned by the afternoon, a desk is
manned at night, and nobody comes in for less than a shift. So each day is first covered with the
department's own shifts. The day is taken as a circle, so that a night shift covers its own morning.
"""

import math
from collections import defaultdict
from collections.abc import Sequence
from dataclasses import dataclass
from datetime import timedelta

import numpy as np

from schemas.horizon import MINUTES_PER_DAY
from solvers.checker.earnings import opens_on, overtime_on_the_day, premium_pay, supplements
from solvers.engine.mip.program import Program
from solvers.model import Pay, Shift, Workload
from solvers.problems.shifts import ShiftMenu
from solvers.rules.forms import Integers, Numbers
from solvers.workforce.year.weeks import WEEKS, PlanYear

_STEP = 15  # minutes
_SLOTS = MINUTES_PER_DAY // _STEP
_NOISE = 1e-6


@dataclass(frozen=True)
class DailyShifts:
    """One role's days. Each array is years × weeks × 7."""

    demand: Numbers  # hours of work
    unreachable: Numbers  # those of them at times that no shift covers
    on_cover: Numbers  # those of them that ask for people on duty, and are no work for a window
    shifts: Numbers  # the fewest that cover the rest
    hours: Numbers  # the least that so many are paid for
    premiums: Numbers  # what they earn beyond plain pay, in hours of it
    last_shift: Numbers  # the hours of work that one shift fewer would leave
    lengths: tuple[float, ...]  # of the shifts, in paid hours
    round_the_clock: float  # the people who are needed at every moment of the year


@dataclass(frozen=True)
class _Menu:
    """The shifts of the year, on a day's circle."""

    shifts: list[Shift]
    on_site: Numbers  # shifts × slots
    on_duty: Numbers  # the same, less a break's share of the time in which it may fall
    is_open: Numbers  # days × shifts: 1 or 0
    premiums: Numbers  # days × shifts

    @property
    def hours(self) -> Numbers:
        return np.array([shift.paid_minutes / 60 for shift in self.shifts])


def daily_shifts(
    years: Sequence[Workload], role: str, menu: ShiftMenu, pay: Pay, longest: float, year: PlanYear
) -> DailyShifts:
    """The role's days in each of the `years`. No shift has more than `longest` paid hours."""
    shifts = _menu(menu.over(year.horizon), role, pay, longest, year)
    is_open, premiums = np.tile(shifts.is_open, (len(years), 1)), np.tile(shifts.premiums, (len(years), 1))
    need, windows, jobs, names, named, named_hours = _demand(years, role, year)
    on_cover = need.sum(axis=1) * _STEP / 60 + named_hours.sum(axis=1)
    demand, always = on_cover + jobs.sum(axis=1), float(need.min())
    called = np.array([[each.is_called(name) for name in names] for each in shifts.shifts], float)
    called = called.reshape(len(shifts.shifts), len(names))
    inside = _slots_of(windows)
    need = need * (is_open @ shifts.on_site > 0)
    jobs = jobs * (is_open @ shifts.on_duty @ inside.T > 0)
    named, named_hours = (each * (is_open @ called > 0) for each in (named, named_hours))
    reachable = need.sum(axis=1) * _STEP / 60 + jobs.sum(axis=1) + named_hours.sum(axis=1)

    figures = np.zeros((4, len(need)))
    if (busy := np.flatnonzero(reachable > _NOISE)).size:
        columns = (need, jobs, named, named_hours, is_open, premiums)
        _, first, alike = np.unique(
            np.hstack(columns)[busy].round(4), return_index=True, return_inverse=True, axis=0
        )
        days = _Days(shifts, windows, called, *(each[busy[first]] for each in columns))
        figures[:, busy] = days.figures()[:, alike.ravel()]
    by_week = (
        each.reshape(len(years), WEEKS, 7) for each in (demand, demand - reachable, on_cover, *figures)
    )
    total, unreachable, on_cover, heads, hours, premiums, last = by_week
    lengths = tuple(sorted(set(shifts.hours.tolist()))) or (8.0,)
    return DailyShifts(total, unreachable, on_cover, heads, hours, premiums, last, lengths, always)


def _menu(menu: ShiftMenu, role: str, pay: Pay, longest: float, year: PlanYear) -> _Menu:
    horizon, alike = year.horizon, defaultdict(list)
    for day in range(year.first_day, horizon.days):
        near = [horizon.date_of(day) + timedelta(days=apart) for apart in (-1, 0, 1)]
        alike[near[1].weekday(), *(opens_on(each, on) for each in pay.premiums for on in near)].append(day)
    found: dict[tuple[str, int, int], tuple[Shift, Numbers, Numbers]] = {}
    for days in alike.values():
        day = min(
            days, key=lambda day: abs(horizon.minute(day + 2) - horizon.minute(day) - 2 * MINUTES_PER_DAY)
        )
        for shift in menu.during([day], role):
            if shift.paid_minutes <= 60 * longest:
                key = shift.name, shift.start - horizon.minute(day), shift.end - shift.start
                _, is_open, premiums = found.setdefault(
                    key, (shift, np.zeros(7 * WEEKS), np.zeros(7 * WEEKS))
                )
                extra = float(sum(premium_pay(shift, pay)) + supplements([shift], pay)) / pay.hourly_rate
                is_open[np.subtract(days, year.first_day)] = 1
                premiums[np.subtract(days, year.first_day)] = (
                    extra + overtime_on_the_day([shift], pay)[1] / 60
                )
    shifts = [shift for shift, _, _ in found.values()]
    on_site, on_duty = np.zeros((2, len(shifts), _SLOTS))
    for number, shift in enumerate(shifts):
        midnight = horizon.minute(shift.day)
        on_site[number] = _slots_of([(start - midnight, end - midnight) for start, end in shift.spans]).sum(
            axis=0
        )
        on_duty[number] = on_site[number]
        for pause in (each for each in shift.breaks if not each.is_gap):
            taken = _slots_of(
                [(start - midnight, start - midnight + pause.minutes) for start in pause.starts]
            )
            on_duty[number] -= taken.mean(axis=0)
    is_open, premiums = (
        np.array([each[part] for each in found.values()]).reshape(-1, 7 * WEEKS).T for part in (1, 2)
    )
    return _Menu(shifts, on_site, on_duty, is_open, premiums.round(6))


def _slots_of(spans: Sequence[tuple[int, int]]) -> Numbers:
    """spans × slots: the share of each slot of the circle that a span of clock minutes fills."""
    start, end = np.array(spans, dtype=float).reshape(-1, 2, 1).transpose(1, 0, 2) / _STEP
    slots = np.arange(2 * _SLOTS)
    filled = np.clip(np.minimum(end, slots + 1) - np.maximum(start, slots), 0, 1)
    return np.asarray(filled[:, :_SLOTS] + filled[:, _SLOTS:])


def _demand(
    years: Sequence[Workload], role: str, year: PlanYear
) -> tuple[Numbers, list[tuple[int, int]], Numbers, list[str], Numbers, Numbers]:
    """By day: people in each slot; windows, and the work in each; named shifts, their people and hours."""
    days = 7 * WEEKS
    midnights = np.array([year.horizon.minute(year.first_day + day) for day in range(days + 1)])

    def slots(minutes: list[int]) -> list[int]:
        """Slots since the first midnight by the wall clock, whose changes fall in the small hours."""
        instants = np.column_stack([midnights[:-1], midnights[1:] - 20 * 60]).ravel()
        clocks = (np.arange(days)[:, None] * MINUTES_PER_DAY + [0, 4 * 60]).ravel()
        on_clock = np.interp(minutes, [*instants, midnights[-1]], [*clocks, days * MINUTES_PER_DAY])
        return list(np.rint(on_clock / _STEP).astype(int).tolist())

    steps = np.zeros((len(years), days * _SLOTS + 1))
    jobs = defaultdict[tuple[int, int], Numbers](lambda: np.zeros(len(years) * days))
    named = defaultdict[str, Numbers](lambda: np.zeros((2, len(years) * days)))
    for number, workload in enumerate(years):
        needs = [each for each in workload.needs if each.role == role]
        for sign, edges in ((1, [each.start for each in needs]), (-1, [each.end for each in needs])):
            np.add.at(steps[number], np.array(slots(edges), int), [sign * each.required for each in needs])
        work = [
            each for each in workload.work if each.role == role and midnights[0] <= each.start < midnights[-1]
        ]
        starts, ends = slots([each.start for each in work]), slots([each.end for each in work])
        for job, start, end in zip(work, starts, ends, strict=True):
            end = min(max(end, start + 1), days * _SLOTS)
            # A window that runs into the next day stays whole. A longer one is spread over its days.
            cuts = range(start, end, _SLOTS)
            for opens, closes in zip(cuts, [*cuts[1:], end], strict=False):
                day, clock = divmod(opens, _SLOTS)
                window = clock * _STEP, (clock + closes - opens) * _STEP
                jobs[window][number * days + day] += job.minutes / 60 * (closes - opens) / (end - start)
        for each in workload.shift_needs:
            if each.role == role and 0 <= (day := each.day - year.first_day) < days:
                named[each.shift][:, number * days + day] += each.required, each.required * each.short_weight
    need = np.cumsum(steps, axis=1)[:, :-1].round(6).reshape(-1, _SLOTS)
    people, hours = np.array(list(named.values())).reshape(-1, 2, len(need)).transpose(1, 2, 0)
    return (
        need,
        list(jobs),
        np.array(list(jobs.values())).reshape(-1, len(need)).T,
        list(named),
        people,
        hours,
    )


@dataclass(frozen=True)
class _Days:
    """Days that differ. Their linear programmes are solved side by side, as one."""

    menu: _Menu
    windows: list[tuple[int, int]]
    called: Numbers  # shifts × names
    need: Numbers
    jobs: Numbers
    named: Numbers
    named_hours: Numbers
    is_open: Numbers
    premiums: Numbers

    def figures(self) -> Numbers:
        """The shifts, hours, premiums and last shift of each day."""
        hours = self.menu.hours
        heads = np.ceil(self._cheapest(np.ones(len(hours)), None)[0].sum(axis=1) - _NOISE)
        counts, _ = self._cheapest(hours + self.premiums, heads)
        step = math.gcd(*(shift.paid_minutes for shift in self.menu.shifts)) / 60
        _, left = self._cheapest(None, heads - 1)
        paid = np.ceil(counts @ hours / step - _NOISE) * step
        return np.array([heads, paid, (counts * self.premiums).sum(axis=1), left])

    def _cheapest(self, prices: Numbers | None, heads: Numbers | None) -> tuple[Numbers, Numbers]:
        """Each day's counts of shifts, and its short hours: none with `prices`, and else the fewest."""
        program, menu, may_lack = Program(), self.menu, prices is None
        counts = program.variables_where(self.is_open > 0)
        if heads is not None:
            program.add(program.new_rows(len(heads), heads, heads)[:, None], counts)

        def rows(least: Numbers, given: Numbers) -> Integers:
            """Days × tests: the shifts give at least so much, by tests × shifts."""
            found = np.full(least.shape, -1)
            found[least > _NOISE] = program.new_rows(int((least > _NOISE).sum()), least[least > _NOISE])
            program.add(found[:, :, None], counts[:, None, :], given)
            return found

        # Slots that are alike in every shift, window and day share a row.
        inside = _slots_of(self.windows)
        traits = np.vstack([menu.on_site, inside, self.need])
        firsts = np.flatnonzero(np.append(True, (traits[:, 1:] != traits[:, :-1]).any(axis=0)))
        need, lengths = self.need[:, firsts], np.diff([*firsts, _SLOTS]) * _STEP / 60
        people = np.ceil(need - _NOISE)
        on_site, named = rows(people, menu.on_site[:, firsts].T), rows(self.named, self.called.T)

        # Work fits if each stretch has the hours for the jobs inside it, beyond those of the needs.
        spans = {
            (start, end)
            for start, _ in self.windows
            for _, end in self.windows
            if 0 < end - start <= MINUTES_PER_DAY
        }
        stretches = _slots_of([*sorted(spans), (0, MINUTES_PER_DAY)])
        holds = (inside @ (1 - stretches.T) == 0).astype(float)
        is_tight = ((self.jobs > 0) @ inside > 0) @ stretches.T >= stretches.sum(axis=1)
        is_tight[:, -1] = self.jobs.any(axis=1)
        asked = is_tight * (self.jobs @ holds + self.need @ stretches.T * _STEP / 60)
        duty = stretches @ menu.on_duty.T * _STEP / 60
        fitting = rows(asked, duty)
        lacks = []
        if may_lack:
            lacks = [program.variables_where(each > 0, 1.0) for each in (need, self.jobs, self.named)]
            program.add(on_site, lacks[0], people)
            program.add(
                fitting[:, None, :],
                lacks[0][:, :, None],
                (need * lengths)[:, :, None] * stretches[:, firsts].T,
            )
            program.add(fitting[:, None, :], lacks[1][:, :, None], self.jobs[:, :, None] * holds)
            program.add(named, lacks[2], self.named)
        else:
            # People come whole.
            rows(np.ceil(asked / np.maximum(duty.max(axis=1), _NOISE) - _NOISE), (duty > 0).astype(float))
            program.charge("least", counts, np.asarray(prices))
        worth = (need * lengths, self.jobs, self.named_hours)
        for lack, hours in zip(lacks, worth, strict=False):
            program.charge("least", lack, hours)
        values = program.solve({"least": 1.0}, math.inf, relaxed=True, quick=True).values
        if values is None:
            raise RuntimeError("HiGHS could not cover a day with its shifts")
        values = np.append(values, 0.0)  # for the cells that have no variable
        short = sum(
            ((values[lack] * hours).sum(axis=1) for lack, hours in zip(lacks, worth, strict=False)),
            np.zeros(len(need)),
        )
        return values[counts], short
