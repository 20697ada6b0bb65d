"""Alike people as one integer flow through the graph of their lawful lines.

A node is a day and all that the rules remember on it. Nodes with the same future are merged, and shifts
that the rules cannot tell apart share an arc, so the graph stays small whatever the number of people.
"""

from dataclasses import dataclass

import numpy as np

from solvers.engine.compact import Block
from solvers.engine.model import Model, Profile
from solvers.engine.program import Program, whole_values
from solvers.rules.forms import OFF, Flags, Numbers, OneOf, Price, Run, Spells, Succession, Total, Wholes

_MOST_STEPS = 400_000  # states × choices on one day, before merging
_MOST_ARCS = 60_000
_DEAD = -1


@dataclass(frozen=True)
class Layer:
    """One day of the graph."""

    kind_of: Wholes  # names + 1: the class of each choice
    target: Wholes  # nodes × classes: the next day's node, or _DEAD
    charges: Numbers  # nodes × classes × goals


class _Day:
    """Every state of a day, stepped through every choice."""

    def __init__(self, model: Model, day: int, states: int, open_choices: Flags) -> None:
        self.model, self.day = model, day
        self.shape = (states, model.names + 1)
        self.lawful = np.broadcast_to(open_choices, self.shape).copy()
        self.charges = np.zeros((*self.shape, len(model.goals)))
        self.works = np.arange(model.names + 1) < model.names

    def breach(self, amount: Numbers | Wholes | Flags, price: Price | None) -> None:
        if price is None:
            self.lawful &= amount < 1e-9
        else:
            self.charges[:, :, self.model.goals.index(price.goal)] += amount * price.amount

    def succession(self, form: Succession, memory: Wholes) -> list[Wholes]:
        names = self.model.names
        before, today = (np.zeros((names + 1, names + 1), dtype=np.bool_) for _ in range(2))
        before[:-1, :-1], today[:-1, :-1] = form.forbidden[self.day - 1], form.forbidden[self.day]
        self.breach(before[memory[:, 0] - 1], form.price)
        # Remember one shift from each set that bars the same followers; zero bars nothing.
        _, first, alike = np.unique(today, axis=0, return_index=True, return_inverse=True)
        return [np.where(today.any(axis=1), first[alike.ravel()] + 1, 0)]

    def run(self, form: Run, memory: Wholes) -> list[Wholes]:
        length, is_open = memory[:, :1], memory[:, 1:]
        if form.most is not None:
            self.breach(form.members & (length >= form.most), form.price)
        self.breach(
            ~form.members * (length > 0) * (1 - is_open) * np.maximum(0, form.least - length), form.price
        )
        length = np.minimum(length + 1, max(form.least, form.most or 0)) * form.members
        return [length, is_open * form.members * (length < form.least)]

    def total(self, form: Total, memory: Wholes, allowed: Flags) -> list[Wholes]:
        days = np.array(form.days, dtype=np.int64)
        last = max(form.days, default=0)
        if self.day not in form.days and self.day != last:
            return [memory]
        total = memory + np.append(form.amounts[days == self.day].sum(axis=0), 0)
        ahead = (form.amounts * allowed[days])[days > self.day]
        if form.price is None or self.day == last:
            if form.least is not None:
                self.breach(
                    np.maximum(0, form.least - total - ahead.max(axis=1, initial=0).sum()), form.price
                )
            if form.most is not None:
                self.breach(np.maximum(0, total + ahead.min(axis=1, initial=0).sum() - form.most), form.price)
        return [total * (self.day < last)]

    def spells(self, form: Spells, memory: Wholes) -> list[Wholes]:
        count, touched = memory[:, :1], []
        for index, group in enumerate(form.groups):
            before = memory[:, index + 1, None]
            now = before | (self.works & (self.day in group))
            count = count + now - before
            touched.append(now * (self.day < max(group)))
        self.breach(np.maximum(0, count - form.most), form.price)
        remains = any(self.day < max(group) for group in form.groups)
        return [np.minimum(count, form.most) * remains, *touched]

    def one_of(self, form: OneOf, memory: Wholes) -> list[Wholes]:
        ruled_out = [
            memory[:, index, None] | np.append(~choice, False) for index, choice in enumerate(form.choices)
        ]
        self.breach(np.all(ruled_out, axis=0) & self.works, None)
        return ruled_out


def build_graph(model: Model, profile: Profile) -> list[Layer] | None:
    """None where the rules reach round the week or over a day, or the graph would be too large."""
    remembered: list[tuple[Succession | Run | Total | Spells | OneOf, list[int]]] = []
    for form in profile.forms:
        price = getattr(form, "price", None)
        if price is not None and price.goal not in model.goals:
            continue
        if isinstance(form, Succession | Run) and model.problem.cyclic:
            return None
        match form:
            case Succession() if form.gap != 1:
                return None
            case Succession() | Total():
                remembered.append((form, [0]))
            case Run():
                remembered.append((form, [form.carried, int(form.open_start)]))
            case Spells():
                remembered.append((form, [0] * (len(form.groups) + 1)))
            case OneOf():
                remembered.append((form, [0] * len(form.choices)))
    states = np.array([[0, *(value for _, first in remembered for value in first)]], dtype=np.int64)
    steps = []
    for day in range(model.days):
        if len(states) * (model.names + 1) > _MOST_STEPS:
            return None
        step = _Day(model, day, len(states), np.append(profile.allowed[day], not profile.must_work[day]))
        after = [states[:, :1]]
        for form, first in remembered:
            memory = states[:, len(after) : len(after) + len(first)]
            match form:
                case Succession():
                    after += step.succession(form, memory)
                case Run():
                    after += step.run(form, memory)
                case Total():
                    after += step.total(form, memory, profile.allowed)
                case Spells():
                    after += step.spells(form, memory)
                case OneOf():
                    after += step.one_of(form, memory)
        reached = np.column_stack([np.broadcast_to(part, step.shape)[step.lawful] for part in after])
        first_of, index_of = _distinct_rows(reached)
        target = np.full(step.shape, _DEAD)
        states, target[step.lawful] = reached[first_of], index_of
        steps.append((target, step.charges))
    layers = _merge_alike(steps, len(states))
    return layers if sum(int((layer.target != _DEAD).sum()) for layer in layers) <= _MOST_ARCS else None


def _distinct_rows(rows: Wholes | Numbers) -> tuple[Wholes, Wholes]:
    """The first row of each kind, and the kind of each row."""
    if not rows.size:
        return np.arange(min(1, len(rows))), np.zeros(len(rows), dtype=np.int64)
    whole_rows = np.ascontiguousarray(rows).view(np.dtype((np.void, rows.itemsize * rows.shape[1]))).ravel()
    _, first, kind = np.unique(whole_rows, return_index=True, return_inverse=True)
    return first, kind


def _merge_alike(steps: list[tuple[Wholes, Numbers]], last_states: int) -> list[Layer]:
    layers, node_of = [], np.zeros(last_states, dtype=np.int64)
    for target, charges in reversed(steps):
        target = np.append(node_of, _DEAD)[target]
        alive = (target != _DEAD).any(axis=1)
        future = np.dstack([target, np.round(charges, 9) * (target != _DEAD)[:, :, None] + 0.0])[alive]
        nodes, choices, width = future.shape
        node_of = np.full(len(target), _DEAD)
        first_nodes, node_of[alive] = _distinct_rows(future.reshape(nodes, choices * width))
        future = future[first_nodes]
        first_choices, kind_of = _distinct_rows(future.swapaxes(0, 1).reshape(choices, len(future) * width))
        future = future[:, first_choices]
        layers.append(Layer(kind_of, future[:, :, 0].astype(np.int64), future[:, :, 1:]))
    return layers[::-1]


class Flow:
    """The arcs that make a block's variables exact."""

    def __init__(self, program: Program, model: Model, block: Block, layers: list[Layer]) -> None:
        self.block, self.layers = block, layers
        self.arcs: list[Wholes] = []
        balances = [program.new_rows(len(layer.target), 0.0, 0.0) for layer in layers]
        program.add(balances[0], block.used, -1.0)
        for day, layer in enumerate(layers):
            arcs = program.variables_where(layer.target != _DEAD, len(block.members), integer=True)
            self.arcs.append(arcs)
            program.add(balances[day][:, None], arcs)
            if day + 1 < len(layers):
                program.add(balances[day + 1][layer.target], arcs, -1.0)
            kinds = program.new_rows(arcs.shape[1], 0.0, 0.0)
            program.add(kinds, arcs)
            program.add(kinds[layer.kind_of], block.cells[day], -1.0)
            for index, goal in enumerate(model.goals):
                program.charge(goal, arcs, layer.charges[:, :, index])

    def lines(self, values: Numbers) -> Wholes:
        """Splits the flow into one line for each member."""
        lines = np.full((len(self.block.members), len(self.layers)), OFF)
        nodes = [0] * round(values[self.block.used])
        for day, layer in enumerate(self.layers):
            on_arc, in_cell = (
                whole_values(values, self.arcs[day]),
                whole_values(values, self.block.cells[day]),
            )
            for person, node in enumerate(nodes):
                kind = int(np.argmax(on_arc[node] > 0))
                choice = int(np.argmax((in_cell > 0) & (layer.kind_of == kind)))
                on_arc[node, kind] -= 1
                in_cell[choice] -= 1
                lines[person, day] = choice if choice < len(in_cell) - 1 else OFF
                nodes[person] = layer.target[node, kind]
        return lines

    def values(self, lines: Wholes) -> dict[int, float]:
        """The flow that these lawful lines make."""
        values: dict[int, float] = {}
        nodes = np.zeros(len(lines), dtype=np.int64)
        for day, (layer, arcs) in enumerate(zip(self.layers, self.arcs, strict=True)):
            kinds, on_arc = layer.kind_of[lines[:, day]], np.zeros(arcs.shape)
            np.add.at(on_arc, (nodes, kinds), 1)
            values.update(zip(arcs[arcs >= 0].tolist(), on_arc[arcs >= 0].tolist(), strict=True))
            nodes = layer.target[nodes, kinds]
        return values
