"""Demand that the hotel states itself: its demand file and its work orders."""

from datetime import timedelta
from itertools import pairwise, product

import polars as pl

from schemas.errors import DataIssue
from schemas.horizon import MINUTES_PER_DAY, Horizon
from schemas.settings.base import clock_minutes
from schemas.settings.standards import ServiceHours
from solvers.demand.builder import Cause, DemandBuilder
from solvers.demand.date_wording import name_days


def touching(rows: pl.DataFrame | None, department: str, horizon: Horizon) -> pl.DataFrame | None:
    """A department's rows that are dated in the planned days or run into them, with their `day`."""
    if rows is None:
        return None
    day = pl.col("day")
    rows = rows.with_columns(day=(pl.col("date") - horizon.first).dt.total_days()).filter(
        pl.col("department") == department, day < horizon.days, day * MINUTES_PER_DAY + pl.col("end") > 0
    )
    return rows if rows.height else None


def add_demand_rows(demand: DemandBuilder, rows: pl.DataFrame, repeating: bool) -> None:
    horizon = demand.horizon
    period = horizon.days * MINUTES_PER_DAY
    wrapping = set(rows.filter(pl.col("day") * MINUTES_PER_DAY + pl.col("end") > period)["role"])
    for row in rows.sort("role", "day", "start").iter_rows(named=True):
        role, day, required, shift = row["role"], row["day"], row["required"], row["shift"]
        # An earlier day's shift cannot be rostered now, and in a repeating plan the last day stands for it.
        if day < 0 and (shift is not None or (repeating and role in wrapping)):
            demand.add_role(role)
            continue
        start, end = horizon.minute(day, row["start"]), horizon.minute(day, row["end"])
        spans = [(start, end)]
        if repeating and end > demand.end:
            spans.append((start - demand.end, end - demand.end))
        causes = [Cause("demand file", required, f"{row['file']}, row {row['row']}.")]
        for span in spans:
            if shift is None:
                demand.add_need(role, *span, required, causes)
            else:
                demand.explain(role, *span, causes)
        if shift is not None:
            demand.add_shift_need(role, day, shift, required, (end - start) / 60)


def missing_demand_days(rows: pl.DataFrame, department: str, horizon: Horizon) -> list[DataIssue]:
    given = set(rows["day"])
    missing = [horizon.first + timedelta(days=day) for day in range(horizon.days) if day not in given]
    if not missing:
        return []
    problem = f"There are no {department} rows for {name_days(missing)}, so nobody is planned for then."
    advice = "Add the rows, with 0 required if nobody is needed, or plan fewer days."
    return [DataIssue("warning", problem, advice, file=rows["file"][0])]


def roles_without_standards(orders: pl.DataFrame, demand: DemandBuilder) -> list[DataIssue]:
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
        if role not in demand.roles
    ]


def add_work_orders(demand: DemandBuilder, orders: pl.DataFrame, service: ServiceHours) -> None:
    """Adds work orders to the demand.

    A job that is due in the planned days is planned whole. Of one due later, their share is planned.
    """
    horizon = demand.horizon
    periods = list(pairwise(day * MINUTES_PER_DAY for day in (0, horizon.days, demand.days)))
    for order, (first, last) in product(orders.iter_rows(named=True), periods):
        opens, closes = (order["day"] * MINUTES_PER_DAY + order[edge] for edge in ("start", "end"))
        left, start, end = max(opens, 0), max(opens, first), min(closes, last)
        if start >= end or (first and order["role"] not in demand.roles):
            continue
        # Shares go by service hours, lest a job be squeezed into the night at either end of the plan.
        if _service_minutes(opens, closes, service):
            share = _service_minutes(start, end, service) / max(_service_minutes(left, closes, service), 1)
        else:
            share = (end - start) / (closes - left)
        name = order["work_order_id"] or f"{order['file']}, row {order['row']}"
        part = "" if share == 1 else f", {share:.0%} of it in the planned days"
        window, why = (
            (horizon.minute(0, start), horizon.minute(0, end)),
            f"{name}: {order['minutes']:g} min{part}.",
        )
        demand.add_work(order["role"], *window, order["minutes"] * share, "work orders", why)


def _service_minutes(start: int, end: int, service: ServiceHours) -> int:
    opens, closes = clock_minutes(service.service_start), clock_minutes(service.service_end)

    def so_far(clock: int) -> int:
        days, minute = divmod(clock, MINUTES_PER_DAY)
        return days * (closes - opens) + min(max(minute, opens), closes) - opens

    return max(0, so_far(end) - so_far(start))


def later_rows(file: pl.DataFrame, planned: pl.DataFrame, demand: DemandBuilder) -> pl.DataFrame:
    """The rows of the days after the `planned` rows. Where the file stops, a day repeats the week before.

    The last day only says what the last night runs into, so nothing is assumed of it.
    """
    horizon = demand.horizon
    own = file.filter(pl.col("role").is_in(list(set(planned["role"]))), department=planned["department"][0])
    own = own.with_columns(source=(pl.col("date") - horizon.first).dt.total_days())
    last, days = max(*own["source"], horizon.days - 1), range(horizon.days, demand.days)
    sources = [day if day <= last or day == days[-1] else last - (last - day) % 7 for day in days]
    copies = pl.DataFrame({"day": days, "source": sources}, schema={"day": pl.Int64, "source": pl.Int64})
    return own.join(copies, on="source").drop("source")
