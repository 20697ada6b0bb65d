"""What `innshift backtest --fixed-team` prints: the planners compared at equal shortage."""

from collections.abc import Mapping, Sequence
from itertools import combinations
from typing import Any

import polars as pl

from flows.nightly.request import HotelJob
from flows.printing import console

_PLANNERS = {"innshift": "innshift", "weekly_flex": "Flexing manager"}
Point = tuple[float, float]  # hours short, and cost


def cost_at(short_hours: float, points: Sequence[Point]) -> float | None:
    """The least cost of being no more short than this, among `points` and the straight lines between them.

    None where every point is more short: nothing is extrapolated.
    """
    costs = [cost for short, cost in points if short <= short_hours]
    for (fewer, dear), (more, cheap) in combinations(sorted(points), 2):
        if fewer < short_hours < more:
            costs.append(dear + (cheap - dear) * (short_hours - fewer) / (more - fewer))
    return min(costs, default=None)


def totals(scores: pl.DataFrame) -> pl.DataFrame:
    """A row per planner and quantile.

    The manager's rows have `saving`: the share by which innshift is cheaper at the same shortage, in cost or,
    with no rates, in paid hours. It `is_at_least` that where all of innshift's rows are less short.
    """
    has_costs = not scores["cost"].has_nulls()
    rows = scores.group_by("planner", "quantile").agg(
        pl.col("paid_hours", "demand_hours", "short_hours", "changes").sum(),
        cost=pl.col("cost").sum().cast(pl.Float64) if has_costs else pl.lit(None, pl.Float64),
    )
    spent = pl.coalesce("cost", "paid_hours")
    ours = rows.filter(planner="innshift").select("short_hours", spent).rows()
    savings = [
        None
        if planner == "innshift" or not theirs or (cost := cost_at(short, ours)) is None
        else 1 - cost / theirs
        for planner, short, theirs in rows.select("planner", "short_hours", spent).iter_rows()
    ]
    is_at_least = pl.col("short_hours") > max(short for short, _ in ours)
    rows = rows.with_columns(saving=pl.Series(savings, dtype=pl.Float64), is_at_least=is_at_least)
    return rows.sort("planner", "quantile", nulls_last=True)


def saving_text(row: Mapping[str, Any]) -> str | None:
    """The saving of a row of `totals`, as printed."""
    return None if row["saving"] is None else f"{'at least ' * row['is_at_least']}{row['saving']:.1%}"


def print_study(job: HotelJob, tables: Mapping[str, pl.DataFrame]) -> None:
    scores = tables["backtest_fixed_team"]
    rows = [
        [
            _PLANNERS[row["planner"]],
            "by price" if row["quantile"] is None else f"{row['quantile']:g}",
            *(console.figure(row[name]) for name in ("paid_hours", "cost", "short_hours", "changes")),
            "" if row["planner"] == "innshift" else saving_text(row),
        ]
        for row in totals(scores).to_dicts()
    ]
    headers = (
        "\nPlanner",
        "\nQuantile",
        "Paid\nhours",
        f"Cost,\n{job.hotel.currency}",
        "Short\nhours",
        "Days\nchanged",
    )
    label = console.synthetic_label(job.hotel.synthetic)
    weeks = console.count(scores["as_of"].n_unique(), "week")
    console.print_table(
        (*headers, "innshift\nsaves"), rows, f"{job.hotel_id}, {weeks} with today's team{label}"
    )
    if cut_short := int(scores["solves_cut_short"].sum()):
        solves = console.count(cut_short, "solve")
        console.say(f"{solves} ended at the limit of {job.time_limit:g} s; --time-limit may improve them.")
    console.say()


def print_notes() -> None:
    console.say("The manager is synthetic, and posts each week once. The last column is what innshift")
    console.say("saves on that row at the same shortage, read between its own quantiles. A dash means")
    console.say("that none of them was as well covered. Each week is in the view backtest_fixed_team.")
