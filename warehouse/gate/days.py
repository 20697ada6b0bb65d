"""Days that have vanished from the daily totals, the demand, the hours worked, the jobs or the budget."""

from collections.abc import Iterator
from dataclasses import replace
from datetime import date

import polars as pl
from polars import col

from warehouse.gate.loss import STOPPED_DAYS, Loss, TableChange, loss_of, net_by
from warehouse.gate.people import has_left_the_period


def occupancy_losses(change: TableChange) -> Iterator[Loss]:
    is_past = col("date") <= change.last_past_day
    old = change.old.filter(~change.has_rolled_off("date") | (col("date") > change.as_of))
    new = change.new.join(old, on="date", how="semi")
    rooms = net_by(old.filter(is_past), new.filter(is_past), ["date"], col("rooms_occupied"))
    yield loss_of("past room nights", rooms, 0.05)
    days = net_by(old, new, ["date"], pl.lit(1))
    latest = days.filter(is_past).top_k(28, by="date")
    yield loss_of("latest past days", latest, 0.05)
    if not change.looks_back:  # the figures of a forecast are free to change
        yield loss_of("days of the hotel's own forecast", days.filter(~is_past), 0.05)


def stop(totals: pl.DataFrame, as_of: date) -> tuple[str, date] | None:
    """The last day, if it is weeks before the as-of date and the hotel still had guests on it."""
    day, rooms = totals.select("date", "rooms_occupied").row(-1)
    return ("day is", day) if rooms and (as_of - day).days >= STOPPED_DAYS else None


def demand_losses(change: TableChange) -> Iterator[Loss]:
    """Only a role's whole day counts: fewer people, or none, is the hotel's to say."""
    if change.looks_back:
        return
    key = ["date", "department", "role"]
    old, new = (table.filter(col("date") > change.as_of).unique(key) for table in (change.old, change.new))
    days = net_by(old, new.join(old, on=key, how="semi"), key, pl.lit(1))
    is_shorter = not new.is_empty() and bool((new["date"] < old["date"].max()).all())
    for what, among in (("planned", col("date") <= change.horizon.last), ("coming", pl.lit(True))):
        yield loss_of(f"roles' {what} days", days.filter(among), 0.05, groups=0 if is_shorter else 1)


def hours_losses(change: TableChange) -> Iterator[Loss]:
    old = change.old.filter(~has_left_the_period(change), col("date") <= change.last_past_day)
    hours = net_by(old, change.new.join(old, on="date", how="semi"), ["date"], col("hours"))
    yield loss_of("hours worked", hours, 0.1)
    yield loss_of("hours of the latest week", hours.top_k(7, by="date"), 0.25, adds_up=False)


def job_losses(change: TableChange) -> Iterator[Loss]:
    """A job may be done early, and so leave the list. Most of them at once are not."""
    old, new = (table.filter(col("date") > change.as_of) for table in (change.old, change.new))
    if not change.looks_back:
        yield Loss("coming jobs", old.height - new.height, old.height, 0.5, few=5, adds_up=False)


def budget_losses(change: TableChange) -> Iterator[Loss]:
    is_current = col("month") >= change.as_of.replace(day=1)
    months = net_by(change.old.filter(is_current), change.new.filter(is_current), ["month"], pl.lit(1))
    yield replace(loss_of("budgets of this month and later", months, 0.25), adds_up=False)
