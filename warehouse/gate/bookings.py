"""Bookings that have vanished, and an export that stops long before the as-of date."""

from collections.abc import Iterator
from dataclasses import replace
from datetime import date, timedelta

import polars as pl
from polars import col

from schemas.settings.sources import HELD_FOR_GROUP
from warehouse.gate.loss import STOPPED_DAYS, Loss, TableChange, loss_of, net_by

_PARTY = ["arrival", "departure", "booked_on"]  # rows alike in these come and go together
_STANDS = col("status") == "confirmed"
_SETTLING = timedelta(days=2)  # for a no-show to be marked
_RECENT = timedelta(weeks=4)
_YEAR = timedelta(weeks=52)


def losses(change: TableChange) -> Iterator[Loss]:
    """In rooms booked. One that tonight's file calls cancelled is not lost, unless it was long ago."""
    change = replace(change, old=_as_listed(change.old), new=_as_listed(change.new))
    keeps_cancelled = bool((change.old["status"] == "cancelled").any())
    has_rolled = change.has_rolled_off("arrival", _STANDS) | change.has_rolled_off("departure", _STANDS)
    was_known = (col("booked_on") <= (change.as_of if change.looks_back else date.max)).fill_null(True)
    rolled = change.old.filter(has_rolled).select(_PARTY)
    old, new = (
        each.join(rolled, on=_PARTY, how="anti", nulls_equal=True) for each in (change.old, change.new)
    )
    old = old.filter(was_known)
    if old.is_empty():
        return
    # Neither new bookings nor a longer history make up for those that are gone.
    first_arrival, last_booked = old.select(col("arrival").min(), col("booked_on").max()).row(0)
    new = new.filter(
        col("arrival") >= first_arrival, (col("booked_on") <= (last_booked or date.max)).fill_null(True)
    )
    settled, last = change.last_past_day - _SETTLING, change.horizon.last
    was_past, is_counted = col("arrival") <= settled, _STANDS | (col("arrival") > settled - _RECENT / 4)
    # Counting the cancelled on both sides lets a booking pass from the one state to the other.
    net = net_by(old.filter(is_counted), new.filter(is_counted), _PARTY, col("rooms"))
    stood = old.filter(_STANDS).select(_PARTY)
    net = net.filter(col("lost") < 0).vstack(
        net.filter(col("lost") >= 0).join(stood, on=_PARTY, how="semi", nulls_equal=True)
    )
    yield loss_of("rooms of past stays", net.filter(was_past), 0.01, groups=2)
    recent = net.filter(was_past, col("arrival") > settled - _RECENT)
    yield loss_of("rooms of the last four weeks' stays", recent, 0.05, groups=2)
    if change.looks_back and last_booked is None:
        return
    # Where an export leaves out what is cancelled, real cancellations vanish every day, a group's at once.
    days = max((change.as_of - change.since).days, 1)
    share, groups = (0.03, 2) if keeps_cancelled else (min(0.1 + 0.01 * days, 0.5), 4 + days)
    for what, arrives in (
        ("rooms booked for the planned days", col("arrival").is_between(settled, last, "right")),
        ("rooms booked for later days", col("arrival") > last),
    ):
        yield loss_of(what, net.filter(arrives), share, groups=groups, adds_up=keeps_cancelled)
    if newest := change.new.select(col("booked_on").max()).item():
        # A file in the order of booking loses its newest first, and they are few beside the rest.
        is_newest = col("booked_on") >= newest
        later = net_by(old.filter(is_newest), new.filter(is_newest), _PARTY, pl.lit(1))
        lost = int(later["lost"].sign().sum())
        yield Loss(f"bookings made since {newest}", lost, later.height, 0, 2, adds_up=False)
    cancelled = net_by(old.filter(~_STANDS, was_past), new.filter(~_STANDS, was_past), _PARTY, col("rooms"))
    yield loss_of("rooms of past cancellations", cancelled, 0.2, groups=5)


def _as_listed(bookings: pl.DataFrame) -> pl.DataFrame:
    """Without those that count as cancelled only because a newer export lacks them.

    Nor with the rooms that a group has not picked up, which it may give back at any time.
    """
    bookings = bookings.filter(col("segment").ne_missing(HELD_FOR_GROUP))
    return bookings.filter(~col("is_dropped").fill_null(False))


def stop(bookings: pl.DataFrame, as_of: date) -> tuple[str, date] | None:
    """What stops weeks before the as-of date, and when, unless the hotel is small enough or has closed."""
    stays = bookings.filter(_STANDS)
    for what, column, days in (
        ("booking was made on", "booked_on", bookings["booked_on"].drop_nulls()),
        ("arrival is on", "arrival", stays["arrival"]),
    ):
        last = days.max()
        if not isinstance(last, date) or (silence := (as_of - last).days) < STOPPED_DAYS:
            continue
        was_daily = days.filter(days > last - _RECENT).n_unique() >= 0.75 * _RECENT.days
        # The same weeks were quiet a year ago, in a file that goes back so far.
        a_year_ago = days.filter(days.is_between(as_of - _YEAR - timedelta(silence), as_of - _YEAR))
        is_seasonal = (days < last - _YEAR).any() and a_year_ago.n_unique() < silence / 2
        is_in_business = run_on(stays, last) if column == "arrival" else _has_guests_after(stays, last)
        if was_daily and is_in_business and not is_seasonal:
            return what, last
    return None


def run_on(stays: pl.DataFrame, last_arrival: date) -> bool:
    """Whether the last guests leave day by day, as where a file ends, and not together, as at a closure."""
    return stays.filter(col("departure") > last_arrival)["departure"].n_unique() > 3


def _has_guests_after(stays: pl.DataFrame, day: date) -> bool:
    return bool(stays["arrival"].is_between(day + _RECENT / 4, day + _RECENT).any())
