"""The columns of a file of daily room totals."""

import polars as pl
from polars import col

from schemas.inputs.declaration import Cell, Column, InputKind
from schemas.inputs.expectation import Expectation, once

OCCUPANCY = InputKind(
    "occupancy",
    "A row for each day. Those after the as-of date are the hotel's own forecast.",
    (
        Column(
            "date",
            Cell.DATE,
            "The day.",
            is_required=True,
            checks=[
                Expectation(
                    once("date"), "The day has other figures in {first_place}.", "Keep one row a day."
                )
            ],
        ),
        Column(
            "rooms_occupied",
            Cell.COUNT,
            "The rooms occupied that night.",
            headers=("rooms sold", "occupied rooms", "sold rooms"),
            is_required=True,
        ),
        Column("arrivals", Cell.COUNT, "The rooms that check in; estimated if not given.", is_filled=True),
        Column("departures", Cell.COUNT, "The rooms that check out; estimated if not given.", is_filled=True),
        Column(
            "day_use",
            Cell.COUNT,
            "The rooms let for the day alone, which are among the arrivals and the departures.",
            checks=[
                Expectation(
                    col("day_use") <= pl.min_horizontal("arrivals", "departures"),
                    "There are more day-use rooms than arrivals or departures.",
                    "Count each of them as an arrival and as a departure too.",
                    "warning",
                )
            ],
        ),
        Column("room_revenue", Cell.MONEY, "The day's room revenue.", refuses_negative=False),
        Column(
            "mean_stay",
            Cell.NUMBER,
            "The mean stay in nights, from which arrivals and departures are estimated.",
            headers=("average LOS", "avg LOS", "ALOS", "average length of stay", "average stay"),
            in_table=False,
        ),
    ),
    key=["date"],
)
