"""What `innshift backtest` prints."""

from collections.abc import Mapping

import polars as pl

from flows.nightly.request import HotelJob
from flows.printing import console

_PLANNERS = {
    "innshift": "innshift",
    "weekly_flex": "Manager who flexes weekly",
    "fixed_roster": "Manager with a fixed roster",
}


def print_study(job: HotelJob, tables: Mapping[str, pl.DataFrame]) -> None:
    scores, forecasts = tables["backtest"], tables["backtest_forecast"]
    rows = []
    for planner, name in _PLANNERS.items():
        own = scores.filter(planner=planner)
        paid, needed, short = own.select(pl.col("paid_hours", "demand_hours", "short_hours").sum()).row(0)
        cost = None if own["cost"].has_nulls() else own["cost"].sum()
        share = f"{short / needed:.1%}" if needed else None
        rows.append([name, *map(console.figure, (paid, cost, short)), share])
    weeks = console.count(scores["as_of"].n_unique(), "week")
    label = console.synthetic_label(job.hotel.synthetic)
    headers = ("Planner", "Paid hours", f"Cost, {job.hotel.currency}", "Short hours", "Of the work")
    console.print_table(headers, rows, f"{job.hotel_id}, {weeks} from {forecasts['date'][0]}{label}")
    miss, inside = (
        forecasts.filter(series="rooms_occupied")
        .select(
            miss=(pl.col("forecast") - pl.col("actual")).abs().mean(),
            inside=pl.col("actual").is_between("low", "high").mean(),
        )
        .row(0)
    )
    console.say(
        f"The forecast was out by {miss:.1f} rooms a night; its 80% interval held {inside:.0%} of them."
    )
    if cut_short := scores.filter(status="time limit").height:
        rosters = f"{cut_short} of {scores.height} rosters"
        console.say(f"{rosters} were the best found in {job.time_limit:g} s; --time-limit may improve them.")
    if scores["cost"].has_nulls():
        console.say("For costs, add a staff file or set pay.hourly_rates.")
    console.say()


def print_notes() -> None:
    console.say("Both managers are synthetic. innshift and the flexing manager choose a team anew each week,")
    console.say("which no hotel can, so their lead over the fixed roster is not a saving: see --fixed-team.")
    console.say("Each week's figures are in the views backtest and backtest_forecast.")
