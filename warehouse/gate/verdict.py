"""Whether tonight's input is believed, and what is said of it."""

from collections.abc import Callable, Iterator, Mapping
from dataclasses import dataclass, field, replace
from datetime import date, timedelta

import polars as pl
from polars import col

from schemas.errors import DataIssue
from schemas.horizon import Horizon
from schemas.inputs import INPUT_COLUMNS, HotelInputs
from warehouse.gate import bookings, days, people
from warehouse.gate.loss import REMEMBERED_DAYS, STOPPED_DAYS, Accepted, Loss, TableChange, export_of, some_of

_LOSSES: Mapping[str, Callable[[TableChange], Iterator[Loss]]] = {
    "reservations": bookings.losses,
    "occupancy": days.occupancy_losses,
    "staff": people.staff_losses,
    "roster": people.shift_losses,
    "requests": people.leave_losses,
    "demand": days.demand_losses,
    "work_orders": days.job_losses,
    "hours": days.hours_losses,
    "budget": days.budget_losses,
}
_ALWAYS_WITH_ROWS = ("reservations", "occupancy", "staff")
_ABOUT_PEOPLE = ("staff", "roster", "requests")
_CURE = "Export it again. If it is right, run once with --accept-changes."


@dataclass(frozen=True)
class Verdict:
    issues: tuple[DataIssue, ...] = ()  # an error refuses the hotel
    losses: Mapping[str, float] = field(default_factory=dict)  # let through, for later nights to add to
    is_baseline: bool = True  # later nights are to be held against this input

    @property
    def errors(self) -> tuple[DataIssue, ...]:
        return tuple(issue for issue in self.issues if issue.severity == "error")


def judge(
    inputs: HotelInputs, last: Accepted | None, horizon: Horizon, *, accept_changes: bool = False
) -> Verdict:
    """`last` is None on a hotel's first night. With `accept_changes`, what would refuse it only warns."""
    found = compared(inputs, last, horizon) if last else Verdict()
    named = {issue.file for issue in found.errors}
    own = (issue for issue in _contradictions(inputs, last, horizon) if issue.file not in named)
    found = replace(found, issues=(*found.issues, *own))
    if accept_changes and last:
        found = replace(found, losses={what: -lost for what, lost in last.recent_losses.items()})
    if accept_changes:
        taken = "It was taken, as --accept-changes asks."
        issues = (
            replace(each, severity="warning", advice=taken) if each.severity == "error" else each
            for each in found.issues
        )
        return replace(found, issues=tuple(issues))
    if last and not found.errors and horizon.as_of < (latest := max(last.since.values(), default=last.as_of)):
        # An earlier date's files must not lower the mark for tonight's.
        return replace(found, is_baseline=not compared(inputs, last, replace(horizon, as_of=latest)).errors)
    return found


def compared(inputs: HotelInputs, last: Accepted, horizon: Horizon) -> Verdict:
    """What the input has lost since it was last accepted."""
    issues, let_through = [], {}
    for kind, old in last.tables.items():
        new = getattr(inputs, kind)
        file, since, missing = _file_of(kind, old, inputs), last.since[kind], _if_missing(kind, old, inputs)
        if new is None and kind in _ALWAYS_WITH_ROWS:
            problem = f"It had {old.height:,} rows of this hotel on {since}, and now has none."
            issues.append(DataIssue("error", missing + problem, _CURE, file))
            continue
        new = pl.DataFrame(schema=INPUT_COLUMNS[kind]) if new is None else new
        too_much, ordinary = [], []
        for loss in _LOSSES[kind](TableChange(old, new, since, horizon, inputs)):
            earlier = max(last.recent_losses.get(loss.what, 0), 0) if loss.adds_up else 0
            if loss.is_too_much(earlier) or (missing and loss.lost > 0):
                too_much.append(_in_words(loss, earlier))
            elif loss.names and loss.lost > 0:
                ordinary.append(_in_words(loss, 0))
            if loss.adds_up and (lost := max(loss.lost - loss.ordinary, -earlier)):
                let_through[loss.what] = lost
        is_excused = kind in _ABOUT_PEOPLE and _is_closing(inputs, horizon, beyond_doubt=kind == "staff")
        if too_much and not is_excused:
            problem = f"{missing}Since {since} it has lost {'; '.join(too_much[:3])}."
            issues.append(DataIssue("error", problem, _CURE, file))
        elif told := too_much or ordinary:
            advice = "If that is not meant, put the rows back."
            issues.append(DataIssue("warning", f"Since {since} it has lost {told[0]}.", advice, file))
    return Verdict(tuple(issues), let_through)


def _in_words(loss: Loss, earlier: float) -> str:
    words = f"{loss.lost:,.0f} of {loss.of:,.0f} {loss.what}" + (f" ({loss.names})" if loss.names else "")
    return words + (f", after {earlier:,.0f} more within {REMEMBERED_DAYS} days" if earlier >= 1 else "")


def _file_of(kind: str, old: pl.DataFrame, inputs: HotelInputs) -> str:
    """The files that held the table and now hold fewer of its rows, or else tonight's newest of the kind."""
    new = getattr(inputs, kind)
    names = [file.name for file in inputs.files if file.kind == kind]
    held = dict(old["file"].value_counts(sort=True).rows())
    holds = {} if new is None else dict(new["file"].value_counts().rows())
    if names and names[-1] not in held:
        return names[-1]
    return some_of(
        [name for name, rows in held.items() if holds.get(name, 0) < rows] or names[-1:] or held, 3
    )


def _if_missing(kind: str, old: pl.DataFrame, inputs: HotelInputs) -> str:
    """Leave may come from a rota, and then needs no file of its own."""
    held = old.select(export_of("file").unique()).to_series()
    names = pl.DataFrame({"name": [file.name for file in inputs.files]}, {"name": pl.String})
    is_held = names.select(export_of("name").is_in(held.implode()).any()).item()
    is_there = is_held or any(file.kind == kind for file in inputs.files)
    return "" if is_there else "The file is missing. "


def _is_closing(inputs: HotelInputs, horizon: Horizon, *, beyond_doubt: bool) -> bool:
    """Whether the files show a week without guests from the last planned day, or from a fortnight on.

    An export that looks only a few days ahead shows the same, but its last stays run on.
    """
    first = min(horizon.last, horizon.date_of(13))
    last, is_empty = first + timedelta(days=6), []
    if inputs.reservations is not None:
        stays = inputs.reservations.filter(col("arrival") <= last, status="confirmed")
        latest = stays.select(col("arrival").max()).item() or date.min
        may_be_short = latest >= horizon.as_of - timedelta(days=2) and bookings.run_on(stays, latest)
        is_empty.append((stays["departure"] <= first).all() and not (beyond_doubt and may_be_short))
    if inputs.occupancy is not None:
        rooms = inputs.occupancy.filter(col("date").is_between(first, last))["rooms_occupied"]
        is_empty += [not rooms.sum()] if len(rooms) else []
    return bool(is_empty) and all(is_empty)


def _contradictions(inputs: HotelInputs, last: Accepted | None, horizon: Horizon) -> Iterator[DataIssue]:
    """What the input shows by itself. Once accepted, the same fault is not raised again."""
    kind = "occupancy" if inputs.reservations is None else "reservations"
    table, find_stop = getattr(inputs, kind), days.stop if kind == "occupancy" else bookings.stop
    if table is not None and (stop := find_stop(table, horizon.as_of)):
        what, day = stop
        if not (last and kind in last.since and (last.as_of - day).days >= STOPPED_DAYS):
            problem = (
                f"The export looks stale or cut short: its last {what} {day}, "
                f"{(horizon.as_of - day).days} days before the as-of date, {horizon.as_of}."
            )
            advice = f"{_CURE} Or plan from the day of the export with --as-of {inputs.exported_on or day}."
            yield DataIssue("error", problem, advice, table["file"][-1])
    if last is None and inputs.staff is None and inputs.roster is not None:
        problem = f"It lists nobody, while the roster has {inputs.roster['employee_id'].n_unique():,} people."
        yield from (
            DataIssue("error", problem, _CURE, each.name) for each in inputs.files if each.kind == "staff"
        )
