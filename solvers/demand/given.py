"""Demand that the hotel states itself: its demand file and its work orders."""

from datetime import timedelta

import polars as pl

from schemas.errors import DataIssue
from schemas.horizon import MINUTES_PER_DAY, Horizon
from schemas.settings.base import clock_minutes
from schemas.settings.standards import ServiceHours
from solvers.demand.dates import name_days
from solvers.demand.ledger import Cause, Ledger


def touching(rows: pl.DataFrame | None, department: str, horizon: Horizon) -> pl.DataFrame | None:
    """A department's rows that are dated in the planned days or run into them, with their `day`."""
    if rows is None:
        return None
    day = pl.col("day")
    rows = rows.with_columns(day=(pl.col("date") - horizon.first).dt.total_days()).filter(
        pl.col("department") == department, day < horizon.days, day * MINUTES_PER_DAY + pl.col("end") > 0
    )
    return rows if rows.height else None


def add_demand_rows(ledger: Ledger, rows: pl.DataFrame, repeating: bool) -> None:
    horizon = ledger.horizon
    period = horizon.days * MINUTES_PER_DAY
    wrapping = set(rows.filter(pl.col("day") * MINUTES_PER_DAY + pl.col("end") > period)["role"])
    for row in rows.sort("role", "day", "start").iter_rows(named=True):
        role, day, required, shift = row["role"], row["day"], row["required"], row["shift"]
        # An earlier day's shift cannot be rostered now, and in a repeating plan the last day stands for it.
        if day < 0 and (shift is not None or (repeating and role in wrapping)):
            ledger.add_role(role)
            continue
        start, end = horizon.minute(day, row["start"]), horizon.minute(day, row["end"])
        spans = [(start, end)]
        if repeating and end > ledger.end:
            spans.append((start - ledger.end, end - ledger.end))
        causes = [Cause("demand file", required, f"{row['file']}, row {row['row']}.")]
        for span in spans:
            if shift is None:
                ledger.add_need(role, *span, required, causes)
            else:
                ledger.explain(role, *span, causes)
        if shift is not None:
            ledger.add_shift_need(role, day, shift, required, (end - start) / 60)


def missing_demand_days(rows: pl.DataFrame, department: str, horizon: Horizon) -> list[DataIssue]:
    given = set(rows["day"])
    missing = [horizon.first + timedelta(days=day) for day in range(horizon.days) if day not in given]
    if not missing:
        return []
    problem = f"There are no {department} rows for {name_days(missing)}, so nobody is planned for then."
    advice = "Add the rows, with 0 required if nobody is needed, or plan fewer days."
    return [DataIssue("warning", problem, advice, file=rows["file"][0])]


def roles_without_standards(orders: pl.DataFrame, ledger: Ledger) -> list[DataIssue]:
    return [
        DataIssue(
            "warning",
            f"The role {role} has no standard, so its work orders are all the work that is planned for it.",
            "If it has other duties, its saving is overstated: give them in a demand file.",
            file,
            row,
        )
        for role, file, row in orders.unique("role", keep="first", maintain_order=True)
        .select("role", "file", "row")
        .iter_rows()
        if role not in ledger.roles
    ]


def add_work_orders(ledger: Ledger, orders: pl.DataFrame, service: ServiceHours) -> None:
    """A job that is due in the planned days is planned whole. Of one due later, their share is planned."""
    horizon = ledger.horizon
    period = horizon.days * MINUTES_PER_DAY
    for order in orders.iter_rows(named=True):
        opens, closes = (order["day"] * MINUTES_PER_DAY + order[edge] for edge in ("start", "end"))
        left = max(opens, 0)
        # Shares go by service hours, lest a job be squeezed into the night at either end of the plan.
        if _service_minutes(opens, closes, service):
            available = _service_minutes(left, closes, service)
            share = _service_minutes(left, min(closes, period), service) / available if available else 0.0
        else:
            share = max(0, min(closes, period) - left) / (closes - left)
        name = order["work_order_id"] or f"{order['file']}, row {order['row']}"
        part = "" if share == 1 else f", {share:.0%} of it in the planned days"
        ledger.add_work(
            order["role"],
            horizon.minute(0, left),
            horizon.minute(0, min(closes, period)),
            order["minutes"] * share,
            "work orders",
            f"{name}: {order['minutes']:g} min{part}.",
        )


def _service_minutes(start: int, end: int, service: ServiceHours) -> int:
    opens, closes = clock_minutes(service.service_start), clock_minutes(service.service_end)

    def so_far(clock: int) -> int:
        days, minute = divmod(clock, MINUTES_PER_DAY)
        return days * (closes - opens) + min(max(minute, opens), closes) - opens

    return max(0, so_far(end) - so_far(start))
