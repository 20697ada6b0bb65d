"""Collects a department's demand together with its causes, so that the two cannot disagree."""

from bisect import bisect_left, bisect_right
from collections import defaultdict
from collections.abc import Iterable, Sequence
from itertools import pairwise
from typing import NamedTuple

import polars as pl

from schemas.errors import DataIssue
from schemas.horizon import Horizon
from schemas.results.night import RESULT_TABLES
from solvers.model import Need, ShiftNeed, Work, Workload

NOTHING = 1e-9


class Cause(NamedTuple):
    driver: str
    people: float
    explanation: str


class DemandBuilder:
    """One department's demand, in elapsed minutes. Its causes are kept for the planned days alone."""

    def __init__(self, horizon: Horizon, later: int = 0, *, explains: bool = True) -> None:
        """`later` days follow the planned ones. What lies outside them all is cut off."""
        self.horizon, self.days = horizon, horizon.days + later
        self.end, self._planned_end = horizon.minute(self.days), horizon.minute(horizon.days)
        self.explains = explains  # the causes take most of the time, and only tonight's demand shows them
        self.rooms_cleaned: float | None = None
        self.roles: dict[str, None] = {}
        self.causes: list[tuple[str, int, int, str, float, str]] = []
        self.issues: list[DataIssue] = []
        self._needs: list[Need] = []
        self._work: list[Work] = []
        self._loads: list[Need] = []
        self._shift_needs: dict[tuple[str, int, str], tuple[float, float]] = {}

    def add_role(self, role: str) -> None:
        self.roles[role] = None

    def explain(self, role: str, start: int, end: int, causes: Iterable[Cause]) -> None:
        self.add_role(role)
        if self.explains and (start := max(start, 0)) < (end := min(end, self._planned_end)):
            self.causes += [(role, start, end, *cause) for cause in causes if cause.people > NOTHING]

    def add_need(self, role: str, start: int, end: int, required: float, causes: Iterable[Cause]) -> None:
        """People on duty throughout. The causes add up to `required`."""
        self.explain(role, start, end, causes)
        start, end = max(start, 0), min(end, self.end)
        if start >= end or required <= 0:
            return
        last = self._needs[-1] if self._needs else None
        if last and (last.role, last.end, last.required) == (role, start, required):
            start = self._needs.pop().start
        self._needs.append(Need(role, start, end, required))

    def add_load(self, role: str, start: int, end: int, people: float) -> None:
        """How many of the people on duty guests keep busy. It is no further demand."""
        if people > NOTHING:
            self._loads.append(Need(role, start, end, people))

    def add_work(self, role: str, start: int, end: int, minutes: float, driver: str, why: str) -> None:
        """Work for any time in a window."""
        self.add_role(role)
        start, end = max(start, 0), min(end, self.end)
        if start < end and minutes > NOTHING:
            self._work.append(Work(role, start, end, minutes, driver))
            self.explain(role, start, end, [Cause(driver, minutes / (end - start), why)])

    def add_shift_need(self, role: str, day: int, shift: str, required: float, hours: float) -> None:
        self.add_role(role)
        before, _ = self._shift_needs.get((role, day, shift), (0.0, hours))
        self._shift_needs[role, day, shift] = (before + required, hours)

    def workload(self) -> Workload:
        return Workload(
            roles=tuple(self.roles),
            needs=tuple(self._needs),
            work=tuple(self._work),
            shift_needs=tuple(ShiftNeed(*key, *amounts) for key, amounts in self._shift_needs.items()),
            rooms_cleaned=self.rooms_cleaned,
            loads=tuple(self._loads),
        )


def slot_tables(
    demands: dict[str, DemandBuilder], horizon: Horizon, slot_minutes: int
) -> dict[str, pl.DataFrame]:
    """The `demand` and `demand_drivers` tables: each cause's mean over each slot."""
    midnights = [horizon.minute(day) for day in range(horizon.days + 1)]
    edges = [edge for start, end in pairwise(midnights) for edge in range(start, end, slot_minutes)]
    edges.append(midnights[-1])
    slots = pl.DataFrame({"opens": edges[:-1], "closes": edges[1:]}).with_row_index("slot")
    slots = slots.with_columns(
        starts_at=pl.lit(horizon.origin) + pl.duration(minutes="opens"),
        ends_at=pl.lit(horizon.origin) + pl.duration(minutes="closes"),
    )
    drivers = _drivers_by_slot(demands, slots, edges)
    keys = ["department", "role", "slot"]
    roles = pl.DataFrame(
        [(department, role) for department, demand in demands.items() for role in demand.roles],
        schema={"department": pl.String, "role": pl.String},
        orient="row",
    )
    demand = (
        roles.join(slots, how="cross")
        .join(drivers.group_by(keys).agg(pl.col("required").sum().round(9)), on=keys, how="left")
        .with_columns(pl.col("required").fill_null(0.0))
    )
    return {
        name: RESULT_TABLES[name].shaped(frame.sort(keys, maintain_order=True))
        for name, frame in (("demand", demand), ("demand_drivers", drivers))
    }


def _drivers_by_slot(
    demands: dict[str, DemandBuilder], slots: pl.DataFrame, edges: Sequence[int]
) -> pl.DataFrame:
    totals: dict[tuple[str, str, int, str], float] = defaultdict(float)
    explanations: dict[tuple[str, str, int, str], dict[str, None]] = defaultdict(dict)
    for department, demand in demands.items():
        for role, start, end, driver, people, explanation in demand.causes:
            for slot in range(bisect_right(edges, start) - 1, bisect_left(edges, end)):
                opens, closes = edges[slot], edges[slot + 1]
                key = (department, role, slot, driver)
                totals[key] += people * (min(end, closes) - max(start, opens)) / (closes - opens)
                explanations[key][explanation] = None
    return pl.DataFrame(
        [(*key, total, " ".join(explanations[key])) for key, total in totals.items()],
        schema={
            "department": pl.String,
            "role": pl.String,
            "slot": slots.schema["slot"],
            "driver": pl.String,
            "required": pl.Float64,
            "explanation": pl.String,
        },
        orient="row",
    ).join(slots, on="slot", maintain_order="left")
