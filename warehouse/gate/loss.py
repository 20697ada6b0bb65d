"""What the gate compares, and what it finds missing."""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field
from datetime import date, timedelta

import polars as pl
from polars import col

from schemas.horizon import Horizon
from schemas.inputs import HotelInputs

REMEMBERED_DAYS = 14  # losses that were let through add up for this long
STOPPED_DAYS = 14  # an export that ends so long before the as-of date is refused


@dataclass(frozen=True)
class Accepted:
    """A hotel's input as its last good night left it."""

    as_of: date
    since: Mapping[str, date]  # by kind: the as-of date of the run that first took the table as it stands
    tables: Mapping[str, pl.DataFrame]  # those that tonight's equal may be left out
    recent_losses: Mapping[str, float] = field(default_factory=dict)  # by `Loss.what`


@dataclass(frozen=True)
class Loss:
    """How much of something in the accepted table tonight's lacks."""

    what: str  # as a message names it, in the plural
    lost: float  # less what has come in its place, so it may be negative
    of: float
    share: float  # of the whole, up to which a loss is ordinary
    ordinary: float = 0  # so much of tonight's loss needs no explaining, however small the whole
    few: float = 0  # nor does so little in all
    adds_up: bool = True  # over the nights
    names: str = ""  # of the people whom it concerns

    def is_too_much(self, earlier: float) -> bool:
        unexplained = self.lost - self.ordinary
        return unexplained > 0 and unexplained + earlier > max(self.few, self.share * (self.of + earlier))


@dataclass(frozen=True)
class TableChange:
    """One kind's table as it was accepted, and as it is tonight."""

    old: pl.DataFrame
    new: pl.DataFrame
    since: date
    horizon: Horizon
    inputs: HotelInputs

    @property
    def as_of(self) -> date:
        return self.horizon.as_of

    @property
    def last_past_day(self) -> date:
        """The last day that both tables know to have happened."""
        return min(self.since, self.as_of)

    @property
    def looks_back(self) -> bool:
        """A run for an earlier date may have that date's files, which knew less of the days ahead."""
        return self.as_of < self.since

    def has_rolled_off(self, column: str, *apart: pl.Expr) -> pl.Expr:
        """Whether an old row lies before where an export of a moving window would begin tonight.

        Each export has its own window. It moves with the days, or by a month when a month ends.
        """
        days = max((self.as_of - self.since).days, 0) + 1
        first = col(column).min().over(export_of("file"), *apart)
        has_rolled = col(column) < first + timedelta(days=days)
        if (self.as_of + timedelta(days=1)).replace(day=1) >= self.since:
            next_month = first.dt.month_end() + timedelta(days=1)
            has_rolled |= col(column) < pl.min_horizontal(next_month, self.as_of + timedelta(days=1))
        return has_rolled

    def last_rows_gone(self, is_gone: pl.Expr) -> pl.DataFrame:
        """The old rows that are gone from some row of their file to its end, as a cut leaves it."""
        last_kept = pl.when(~is_gone).then("row").max().over("file").fill_null(0)
        return self.old.filter(col("row") > last_kept)


def export_of(file: str) -> pl.Expr:
    """What the names of one export's nightly files share: all but their digits and their sheet."""
    return col(file).str.replace_all(r"\d+| \[.*\]$", "")


def some_of(names: Iterable[str], most: int = 8) -> str:
    texts = list(names)
    return ", ".join(texts[:most]) + (" and others" if len(texts) > most else "")


def net_by(old: pl.DataFrame, new: pl.DataFrame, key: list[str], amount: pl.Expr) -> pl.DataFrame:
    """For each value of the key, the amount that there `was`, and how much of it is `lost`."""
    both = pl.concat(
        [
            old.select(*key, was=amount.cast(pl.Float64)).with_columns(now=0.0),
            new.select(*key, now=amount.cast(pl.Float64)).with_columns(was=0.0),
        ],
        how="diagonal",
    )
    return both.group_by(key).agg(col("was").sum(), lost=col("was").sum() - col("now").sum())


def loss_of(what: str, net: pl.DataFrame, share: float, *, groups: int = 1, adds_up: bool = True) -> Loss:
    """The total of `net_by`'s rows. The largest `groups` of them, up to a third of all, may well be real."""
    was, lost = float(net["was"].sum()), float(net["lost"].sum())
    groups = min(groups, max(1, int((net["was"] > 0).sum()) // 3))
    ordinary = float(net["lost"].clip(0).top_k(groups).sum())
    return Loss(what, lost, was, share, ordinary, adds_up=adds_up)
