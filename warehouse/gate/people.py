"""People, their leave and their shifts that have vanished. A row that gives the reason is no loss."""

from collections.abc import Iterator
from dataclasses import replace
from datetime import date, timedelta

import polars as pl
from polars import col

from schemas.inputs import ABSENCES, employed_during
from warehouse.gate.loss import Loss, TableChange, loss_of, net_by, some_of

_WEEK = timedelta(weeks=1)
_PERSON = col("employee_id").str.strip_chars_start("0")  # a spreadsheet drops them
_TERMS = ("employee_id", "department", "role", "hourly_rate", "contract_hours")


def staff_losses(change: TableChange) -> Iterator[Loss]:
    """In people, less those who have joined."""
    old, new = (
        employed_during(table, change.horizon.first, date.max).unique("employee_id", maintain_order=True)
        for table in (change.old, change.new)
    )
    is_gone = ~_PERSON.is_in(_people(change.new))
    gone, joined = old.filter(is_gone), new.filter(~_PERSON.is_in(_people(change.old)))

    def loss(what: str, among: pl.Expr, share: float) -> Loss:
        team, names = old.filter(among).height, some_of(gone.filter(among)["employee_id"])
        lost = gone.filter(among).height - joined.filter(among).height
        # Two may leave at once, unless they are twice the usual share of a very small team.
        return Loss(what, lost, team, share, few=1 if 2 * share * team <= 2 else 2, names=names)

    yield loss("people on the staff", pl.lit(True), 0.25)
    for department in old["department"].unique(maintain_order=True):
        yield loss(f"people in {department}", col("department") == department, 0.49)
    last = change.last_rows_gone(is_gone).join(gone, on="employee_id", how="semi")
    # A cut within a row leaves that person with other terms.
    is_torn = change.new.tail(1).join(change.old, on=_TERMS, how="anti", nulls_equal=True)
    is_torn = is_torn.filter(_PERSON.is_in(_people(change.old)))
    people = last["employee_id"].unique(maintain_order=True)
    lost, few = len(people) - joined.height, 0 if is_torn.height else 3
    yield Loss("people in its last rows", lost, len(people), 0, few, adds_up=False, names=some_of(people))


def leave_losses(change: TableChange) -> Iterator[Loss]:
    """In people who have fewer days of absence ahead than they had."""
    if change.looks_back:
        return
    is_ahead = col("date") > change.as_of
    old = _of_people_employed(change.old, change).filter(is_ahead, col("kind").is_in(ABSENCES))
    if (withdrawn := change.inputs.withdrawn) is not None:
        old = old.join(withdrawn, on=["employee_id", "date"], how="anti")
    # A request that is pending again is a wish.
    new = change.new.filter(is_ahead, col("kind").is_in([*ABSENCES, "leave_wish", "day_off"]))
    key = ["employee_id", "date"]
    days = net_by(old.unique(key), new.unique(key), ["employee_id"], pl.lit(1))
    # A day or two fewer is a change of dates.
    gone = days.filter(2 * col("lost") >= col("was"), col("was") > 0)["employee_id"].sort()
    had, gained = old["employee_id"].n_unique(), int((days["was"] == 0).sum())
    what, names = "people's coming leave or sickness", some_of(gone)
    yield Loss(what, len(gone) - gained, had, 1 / 3, few=1 if 1 < len(gone) == had else 2, names=names)
    if gone.is_empty():
        return
    kept = change.old.join(change.new.select(key).unique().with_columns(is_kept=True), on=key, how="left")
    last = replace(change, old=kept.with_columns(is_due=~change.has_rolled_off("date") | is_ahead))
    rows = _of_people_employed(last.last_rows_gone(col("is_kept").is_null()), change).filter("is_due")
    if withdrawn is not None:
        rows = rows.join(withdrawn, on=key, how="anti")
    people = rows["employee_id"].n_unique() if rows["employee_id"].is_in(gone.implode()).any() else 0
    yield Loss("people's requests in its last rows", people, people, 0, 1, adds_up=False, names=names)


def shift_losses(change: TableChange) -> Iterator[Loss]:
    """In people's working days. Only those who are still on the staff count."""
    old = _of_people_employed(change.old.filter(~has_left_the_period(change)), change)
    old, new = (table.unique(["employee_id", "date"]) for table in (old, change.new))
    requests = change.inputs.requests
    absences = None if requests is None else requests.filter(col("kind").is_in(ABSENCES))
    # A shift may have become a day of leave, a day off or a draft.
    for other in (absences, change.inputs.days_off, change.inputs.draft_shifts):
        old = old if other is None else old.join(other, on=["employee_id", "date"], how="anti")
    is_past = col("date") <= change.last_past_day
    for what, share, days in (
        ("past shifts", 0.1, is_past),
        ("shifts of the latest week", 0.25, is_past & (col("date") > change.last_past_day - _WEEK)),
        ("coming shifts", 1 if change.looks_back else 1 / 3, col("date") > change.as_of),
    ):
        was = old.filter(days)
        now = new.filter(days, col("date").is_between(was["date"].min(), was["date"].max()))
        # A manager's edits to a rota come night after night.
        net = net_by(was, now, ["employee_id"], pl.lit(1))
        yield replace(loss_of(what, net, share, adds_up=what == "past shifts"), few=3)


def has_left_the_period(change: TableChange) -> pl.Expr:
    """Whether an old row is before tonight's window, or before a new week's rota or a new pay period."""
    first, last = change.new.select(first=col("date").min(), last=col("date").max()).row(0)
    is_next_period = (
        first is not None
        and first >= change.last_past_day - timedelta(days=1)
        and (change.old["date"] < last).all()
    )
    return col("date") < first if is_next_period else change.has_rolled_off("date")


def _people(staff: pl.DataFrame) -> pl.Series:
    return staff.select(_PERSON).to_series().implode()


def _of_people_employed(rows: pl.DataFrame, change: TableChange) -> pl.DataFrame:
    if (staff := change.inputs.staff) is None:
        return rows.clear()
    last_days = staff.group_by("employee_id").agg(last_day=col("end_date").fill_null(date.max).max())
    return rows.join(last_days, on="employee_id").filter(col("date") <= col("last_day"))
