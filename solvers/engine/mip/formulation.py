"""A whole team as one programme: exact or relaxed."""

import math
from collections import defaultdict
from collections.abc import Hashable, Sequence
from dataclasses import replace

import numpy as np
from scipy.optimize import linear_sum_assignment

from solvers.engine.mip.compact import Block, add_block, add_rules, worked_groups
from solvers.engine.mip.cover import BreakKey, add_cover, tie_counts
from solvers.engine.mip.program import NONE, Ceiling, Program, whole_values
from solvers.engine.model import Lines, Model, Profile
from solvers.rules.forms import OFF, Balance, Integers, Numbers, OneOf, Quota, Windows


class Formulation:
    """A team's programme, as it is being built.

    Begins with the cover. Add every person, alone or summed with their like, then `close` it.
    """

    def __init__(self, model: Model, most: Integers | None = None, stage: int | None = None) -> None:
        """`most` caps the counts. Goals after `stage` are left out."""
        self.model, self.program = model, Program()
        stages = model.problem.goals[: None if stage is None else stage + 1]
        self.goals = {goal for weights in stages for goal in weights}
        self.cover = add_cover(self.program, model, most, rounded=True)
        self.count_rows = tie_counts(self.program, self.cover)
        self.blocks: list[Block] = []

    def add_summed(self, members: tuple[int, ...], *, integer: bool = True, windows: bool = True) -> None:
        """Adds alike people as one block. That is exact only for one person, with their hard `windows`."""
        profile, program = self.model.profiles[members[0]], self.program
        if not windows:
            forms = (form for form in profile.forms if not isinstance(form, Windows) or form.price)
            profile = replace(profile, forms=tuple(forms))
        one_of = next(profile.of(OneOf), None) if len(members) > 1 else None
        if one_of is None:
            self._add_rows(profile, members, integer)
            return
        # People who choose alike are summed apart, or the sum would say little about any of them.
        others = [form for form in profile.forms if form is not one_of]
        everyone = program.new_rows(1, 0 if profile.optional else len(members), len(members))
        for choice in one_of.choices:
            narrowed = replace(profile.with_forms(others, profile.allowed & choice), optional=True)
            program.add(everyone, self._add_rows(narrowed, members, integer).used)

    def _add_rows(self, profile: Profile, members: tuple[int, ...], integer: bool) -> Block:
        block = add_block(self.program, profile, members, self.count_rows, integer=integer)
        add_rules(self.program, self.model, block, self.goals)
        self.blocks.append(block)
        return block

    def fix_counts(self, counts: Integers) -> None:
        exists = self.cover.counts != NONE
        rows = self.program.new_rows(int(exists.sum()), counts[exists], counts[exists])
        self.program.add(rows, self.cover.counts[exists])

    def limit_team(self, lines: Lines) -> None:
        """No more posts of any kind than work in these lines."""
        working = (lines.shifts != OFF).any(axis=1)
        for members in self.model.groups:
            if self.model.profiles[members[0]].optional:
                used = [block.used for block in self.blocks if block.members == members]
                self.program.row(used, upper=float(working[list(members)].sum()))

    def close(self, ceilings: Sequence[Ceiling], *, balances: bool) -> None:
        """Adds the rows that bind people together. With `balances`, every block must be one person."""
        self._add_quotas()
        if balances:
            self._add_balances()
        for ceiling in ceilings:
            self.program.add_ceiling(ceiling)

    def _add_quotas(self) -> None:
        rows: dict[Hashable, int] = {}
        for block in self.blocks:
            for form in block.profile.of(Quota):
                if form.peers not in rows:
                    rows[form.peers] = int(self.program.new_rows(1, upper=form.most)[0])
                self.program.add(rows[form.peers], block.cells[:, :-1], form.amounts)
            if len(block.members) > 1 and any(block.profile.of(Quota)):
                # A relaxation would otherwise fill a quota to the brim with parts of shifts.
                minutes = self.model.grid.paid_minutes
                units = self.program.variables(1, integer=True)
                row = self.program.row(units, -max(1, np.gcd.reduce(minutes, axis=None)), 0.0, 0.0)
                self.program.add(row, block.cells[:, :-1], minutes)

    def _add_balances(self) -> None:
        program, peer_groups = self.program, defaultdict[Hashable, list[tuple[Balance, int]]](list)
        for block in sorted(self.blocks, key=lambda each: each.members):
            for form in block.profile.of(Balance):
                peer_groups[form.peers].append((form, self._load(block, form)))
        for members in peer_groups.values():
            total, shares = program.variables(1, -np.inf), sum(form.share for form, _ in members)
            program.row([*total, *(load for _, load in members)], [-1.0, *[1.0] * len(members)], 0.0, 0.0)
            for form, load in members:
                cap = np.inf if form.cap is None else form.cap
                distance = program.variables(2, 0.0, [min(form.step, cap), max(0.0, cap - form.step)])
                part = form.share / shares if shares else 0.0
                for sign in (1.0, -1.0):
                    program.row([load, *total, *distance], [sign, -sign * part, -1.0, -1.0], upper=0.0)
                if form.price is not None:
                    program.charge(form.price.goal, distance, np.array([1, 2]) * form.price.amount)

    def _load(self, block: Block, form: Balance) -> int:
        load = int(self.program.variables(1, -np.inf)[0])
        row = self.program.row(load, -1.0, 0.0, 0.0)
        self.program.add(row, block.cells[:, :-1], form.amounts)
        worked = worked_groups(self.program, block, form.groups)
        self.program.add(row, worked)
        for group, variable in zip(form.groups, worked, strict=True):
            self.program.add(self.program.row(variable, upper=0.0), block.cells[list(group), :-1], -1.0)
        return load

    def start(self, lines: Lines, breaks: dict[BreakKey, Integers]) -> dict[int, float]:
        """Values of the whole variables under lawful lines. HiGHS works out the rest."""
        values: dict[int, float] = {}

        def put(variables: Integers, amounts: Integers) -> None:
            exists = variables != NONE
            values.update(zip(variables[exists].tolist(), amounts[exists].tolist(), strict=True))

        put(self.cover.counts, self.model.counts(lines))
        for key, starts in self.cover.breaks.items():
            put(starts, breaks.get(key, np.zeros_like(starts)))
        placed = {
            person
            for person, profile in enumerate(self.model.profiles)
            if profile.optional and (lines.shifts[person] == OFF).all()
        }
        days = np.arange(self.model.days)
        for block in self.blocks:
            fits = (block.cells[days, lines.shifts[list(block.members)]] != NONE).all(axis=1)
            used = [each for each, fit in zip(block.members, fits, strict=True) if fit and each not in placed]
            placed.update(used)
            counts = self.model.counts(lines, used)
            values[block.used] = len(used)
            put(block.in_role, counts)
            put(block.cells, np.column_stack([counts.sum(axis=2), len(used) - counts.sum(axis=(1, 2))]))
        return values

    def breaks(self, values: Numbers) -> dict[BreakKey, Integers]:
        return {key: whole_values(values, starts) for key, starts in self.cover.breaks.items()}

    def used(self, values: Numbers) -> dict[int, Block]:
        """The people whom a solution uses, and the block of each."""
        used: dict[int, Block] = {}
        for block in sorted(self.blocks, key=lambda each: -values[each.used]):
            waiting = [each for each in block.members if each not in used]
            used |= dict.fromkeys(waiting[: math.ceil(values[block.used] - 0.02)], block)
        return used

    def lines(self, values: Numbers, like: Lines | None = None) -> Lines:
        """Lines with the counts of a solution in which these are whole. A relaxation's may break rules.

        People who are summed keep to their lines in `like`, as far as the counts let them.
        """
        places = whole_values(values, self.cover.counts)
        groups = [block for block in self.blocks if len(block.members) > 1]
        drawn, block_of = self.rounded(values, 0, groups), self.used(values)
        if like is not None:
            drawn.shifts[:] = np.where((like.shifts != OFF).any(axis=1)[:, None], like.shifts, drawn.shifts)
        people = np.array(sorted(block_of), dtype=np.int64)
        lines, shape = self.model.empty_lines(), (len(people), *places.shape)
        working = np.array(
            [_leaning(values, block_of[each], block_of[each].in_role) for each in people.tolist()]
        )
        resting = np.array(
            [_leaning(values, block_of[each], block_of[each].cells[:, -1]) for each in people.tolist()]
        )
        working, resting = working.reshape(shape), resting.reshape(shape[:2])
        # A group's drawn lines spread its work, and one person's say nothing new.
        pull = np.array([2.0 * (len(block_of[each].members) > 1) for each in people.tolist()])
        for day in range(self.model.days):
            names, roles = np.nonzero(places[day])
            names, roles = (np.repeat(each, places[day, names, roles]) for each in (names, roles))
            own = drawn.shifts[people, day, None]
            fit = working[:, day, names, roles] - resting[:, day, None]
            fit += pull[:, None] * ((own == names).astype(float) - (own == OFF))
            chosen, place = linear_sum_assignment(fit, maximize=True)
            lines.shifts[people[chosen], day], lines.roles[people[chosen], day] = names[place], roles[place]
        return lines

    def rounded(self, values: Numbers, seed: int, blocks: Sequence[Block] | None = None) -> Lines:
        """Lines drawn from a fractional solution. A group takes its days of work in rotation."""
        lines, chance, used = self.model.empty_lines(), np.random.default_rng(seed), self.used(values)
        for block in self.blocks if blocks is None else blocks:
            people = np.array([each for each in block.members if used.get(each) is block], dtype=np.int64)
            turn = 0
            shares = np.where(block.in_role == NONE, 0.0, values[block.in_role]).reshape(self.model.days, -1)
            for day, reach in enumerate(shares.clip(0).cumsum(axis=1)):
                drawn = np.searchsorted(reach, np.arange(len(people)) + chance.uniform(0.01, 0.99))
                drawn = drawn[drawn < len(reach)]
                working = np.sort(np.roll(people, -turn)[: len(drawn)])
                lines.shifts[working, day], lines.roles[working, day] = np.divmod(
                    drawn, len(self.model.roles)
                )
                turn += len(drawn)
        return lines


def _leaning(values: Numbers, block: Block, variables: Integers) -> Numbers:
    """The part of a block's people on each variable, and far below zero where there is none."""
    return np.where(variables == NONE, -1e4, values[variables] / max(1.0, values[block.used]))
