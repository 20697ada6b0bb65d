"""Fairness"""

from collections.abc import Iterator
from dataclasses import dataclass
from typing import Literal, cast

from solvers.checker.record import Breach, Check, WorkRecord, counted
from solvers.model import Role, Rule


@dataclass(frozen=True)
class FairShare:
    """Compares a person's load on the planned days with their share of the load of their role."""

    load: Literal["hour", "night", "weekend", "exertion point"]

    def _load_of(self, record: WorkRecord) -> float:
        if self.load == "weekend":
            return len(record.weekends(record.planned_shifts))
        if self.load == "night":
            return sum(shift.kind == "night" for shift in record.planned_shifts)
        return sum(s.paid_minutes / 60 if self.load == "hour" else s.exertion for s in record.planned_shifts)

    def _place(self, record: WorkRecord) -> tuple[tuple[Role, bool], float]:
        """The people whom the person is compared with, and their share among them."""
        person, planned = record.person, record.calendar.planned
        pay = person.on(0).pay
        present = (day not in record.leave and person.on(day).employed for day in planned)
        share = 0 if person.optional else record.of_person.once("share", lambda: sum(present) / len(planned))
        if self.load == "night" and not _has_a_night(record):
            share = 0
        if self.load == "hour" and pay and pay.contract_minutes:
            return (person.role, True), share * pay.contract_minutes
        return (person.role, False), share

    def _means(self, record: WorkRecord, name: str) -> dict[tuple[Role, bool], float]:
        """Each peer group's load for one unit of share."""
        peer_groups: dict[tuple[Role, bool], list[tuple[float, float]]] = {}
        for other in record.team.records.values():
            peer_group, share = self._place(other)
            if share and any(rule.name == name for rule in other.person.rules):
                peer_groups.setdefault(peer_group, []).append((self._load_of(other), share))
        return {
            peer_group: sum(row[0] for row in rows) / sum(row[1] for row in rows)
            for peer_group, rows in peer_groups.items()
        }

    def _one_shift(self, record: WorkRecord) -> float:
        if self.load == "exertion point":
            return max((shift.exertion for shift in record.problem.shifts), default=0)
        return max(record.team.lengths, default=0) / 60 if self.load == "hour" else 1

    def check(self, record: WorkRecord, rule: Rule) -> Iterator[Breach]:
        peer_group, share = self._place(record)
        if not share:
            return
        due = share * record.team.once(rule.name, lambda: self._means(record, rule.name))[peer_group]
        step = record.team.once(self.load, lambda: self._one_shift(record))
        load = self._load_of(record)
        distance = abs(load - due)
        detail = f"{counted(load, self.load)}; a fair share is {round(due, 1):g}."
        if rule.name == "max_exertion_gap" and distance > cast(float, rule.value) + 1e-6:
            yield Breach(None, distance - cast(float, rule.value), detail)
        elif rule.name != "max_exertion_gap" and distance > 1e-9:
            yield Breach(None, distance + max(distance - step, 0), detail, listed=distance > step + 1e-9)


def _has_a_night(record: WorkRecord) -> bool:
    team = record.team
    nights = team.once("nights", lambda: {s.name: s for s in record.problem.shifts if s.kind == "night"})
    hard = {
        rule.name: cast(tuple[str, ...], rule.value)
        for rule in record.person.on(0).rules
        if rule.weight is None
    }
    return any(
        team.labels_of(night).isdisjoint(hard.get("barred_shifts", ()))
        and team.labels_of(night).intersection(hard.get("only_shifts", (night.name,)))
        for night in nights.values()
    )


CHECKS = tuple(
    Check(name, share.load, share.check, f"a fair share of {share.load}s", "plan", looks_at_colleagues=True)
    for name, share in {
        "fair_hours": FairShare("hour"),
        "fair_nights": FairShare("night"),
        "fair_weekends": FairShare("weekend"),
        "fair_exertion": FairShare("exertion point"),
        "max_exertion_gap": FairShare("exertion point"),
    }.items()
)
