"""The columns of a roster, or of a time clock's report."""

import polars as pl
from polars import col

from schemas.horizon import MINUTES_PER_DAY
from schemas.inputs.declaration import Cell, Column, InputKind
from schemas.inputs.expectation import HERE, Expectation
from schemas.inputs.hours import LEAVE

_LONG_SHIFT_MINUTES = 16 * 60
_LENGTH = col("end") - col("start")


def _with_overlaps(roster: pl.DataFrame) -> pl.DataFrame:
    """Each shift with the place of an earlier one that it overlaps."""
    midnight = col("date").cast(pl.Int64) * MINUTES_PER_DAY
    begins, ends = col("begins"), col("ends")
    # Of a person's earlier shifts, the one that ends last is the one that a shift could overlap.
    latest_end = ends.cum_max().forward_fill()
    latest_place = pl.when(ends == latest_end).then(HERE).forward_fill()
    overlapped = pl.when(begins < latest_end.shift()).then(latest_place.shift()).over("employee_id")
    roster = roster.with_columns(begins=midnight + col("start"), ends=midnight + col("end"))
    return roster.sort("begins", maintain_order=True).with_columns(
        overlapped=pl.when(col("employee_id").is_not_null()).then(overlapped)
    )


ROSTER = InputKind(
    "roster",
    "A row for each shift, or for each part of a split one.",
    (
        Column("employee_id", Cell.ID, "Who works it.", is_required=True, stand_in="name", is_filled=False),
        Column("date", Cell.DATE, "The day on which the shift starts.", is_required=True),
        Column(
            "start",
            Cell.TIME,
            "The start, in minutes after that day's midnight.",
            is_required=True,
            checks=[
                Expectation(
                    col("overlapped").is_null(),
                    "{employee_id}'s shift on {date} overlaps the one in {overlapped}.",
                    "Correct or remove one of them.",
                )
            ],
        ),
        Column(
            "end",
            Cell.TIME,
            "The end, in minutes after the same midnight: above 1,440 on the next day.",
            is_required=True,
            is_filled=False,
            checks=[
                Expectation(
                    _LENGTH > 0, "The shift does not end after its start at {start}.", "Correct the times."
                ),
                Expectation(
                    _LENGTH <= MINUTES_PER_DAY, "The shift lasts more than 24 hours.", "Correct its end."
                ),
                Expectation(
                    ~_LENGTH.is_between(_LONG_SHIFT_MINUTES, MINUTES_PER_DAY, "right"),
                    "The shift from {start} lasts more than 16 hours.",
                    "Check the times, and am and pm.",
                    "warning",
                ),
            ],
        ),
        Column(
            "break_minutes",
            Cell.COUNT,
            "The unpaid break; empty where the file does not say.",
            headers=tuple(
                f"{name} {unit}"
                for name in ("Unpaid Break", "Unpaid Breaks", "Break", "Meal Break")
                for unit in ("minutes", "mins", "min", "hours", "hrs", "h", "")
            ),
            refuses_negative=False,
            checks=[
                Expectation(
                    (col("break_minutes") < _LENGTH) | (_LENGTH <= 0),
                    "The break is as long as the shift.",
                    "Give it in minutes.",
                )
            ],
        ),
        Column("role", Cell.TEXT, "The role worked; empty for the person's own."),
        Column(
            "status",
            Cell.CODE,
            "posted, draft or cancelled; empty for posted.",
            headers=("Shift Status", "Schedule Status", "Roster Status", "State"),
            in_table=False,
            words={
                "posted": (
                    *(
                        "published",
                        "confirmed",
                        "approved",
                        "accepted",
                        "scheduled",
                        "assigned",
                        "active",
                        "live",
                    ),
                    *(
                        "final",
                        "released",
                        "filled",
                        "worked",
                        "completed",
                        "complete",
                        "closed",
                        "submitted",
                    ),
                    *("pending", "paid", "exported", "locked", "acknowledged", "unconfirmed", "unapproved"),
                    *("publicado", "publié", "veröffentlicht", "confirmado", "confirmé", "bestätigt"),
                ),
                "draft": (
                    *("unpublished", "not published", "tentative", "proposed", "provisional"),
                    *("borrador", "rascunho", "brouillon", "entwurf"),
                ),
                "cancelled": (
                    *(
                        "canceled",
                        "deleted",
                        "removed",
                        "void",
                        "voided",
                        "declined",
                        "rejected",
                        "discarded",
                    ),
                    *("no show", "cancelado", "anulado", "annulé", "storniert", "abgesagt"),
                ),
            },
        ),
        Column(
            "published",
            Cell.FLAG,
            "No for a draft; empty for yes.",
            headers=("Is Published",),
            in_table=False,
        ),
        Column(
            "is_plan",
            Cell.FLAG,
            "It is from a rota that innshift wrote, so it is never worked.",
            in_file=False,
        ),
        Column("is_correction", Cell.FLAG, "Its file corrects a few days of an older one.", in_file=False),
        Column("raw_start", Cell.TIME, "The start as punched, before any rounding.", in_file=False),
        Column("raw_end", Cell.TIME, "The end as punched, before any rounding.", in_file=False),
        Column("is_open", Cell.FLAG, "There was no punch out, so the end is the usual one.", in_file=False),
        Column(
            "repeated_minutes",
            Cell.COUNT,
            "60 if it ends in the second passing of an hour that the clocks repeat; -60 if it starts there.",
            in_file=False,
        ),
        LEAVE,
        Column("name", Cell.TEXT, "The person's name, as on the staff list.", in_table=False),
        Column("end_date", Cell.DATE, "The day on which the shift ends.", in_table=False),
    ),
    with_facts=_with_overlaps,
)
