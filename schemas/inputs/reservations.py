"""The columns of a file of bookings."""

from polars import col

from schemas.inputs.declaration import Cell, Column, InputKind
from schemas.inputs.expectation import Expectation

LONGEST_STAY_NIGHTS = 1_830
NIGHTS = (col("departure") - col("arrival")).dt.total_days()

RESERVATIONS = InputKind(
    "reservations",
    "A row for each booking, or for each of its rooms.",
    (
        Column("reservation_id", Cell.ID, "The booking's number."),
        Column("arrival", Cell.DATE, "The day of arrival.", is_required=True),
        Column(
            "departure",
            Cell.DATE,
            "The day of departure.",
            is_required=True,
            stand_in="nights",
            checks=[
                Expectation(
                    NIGHTS >= 0,
                    "The departure is before the arrival on {arrival}.",
                    "Correct one of the dates.",
                ),
                Expectation(
                    NIGHTS <= LONGEST_STAY_NIGHTS,
                    f"The stay from {{arrival}} is longer than the limit of {LONGEST_STAY_NIGHTS:,} nights.",
                    "Check the year.",
                ),
            ],
        ),
        Column("rooms", Cell.COUNT, "The rooms booked; one where the file does not say."),
        Column("status", Cell.CODE, "One of confirmed, cancelled and no_show."),
        Column(
            "booked_on",
            Cell.DATE,
            "The day on which the booking was made.",
            checks=[
                Expectation(
                    col("booked_on") <= col("departure").clip(col("arrival")),
                    "The booking was made after the stay ended on {departure}.",
                    "Check the date.",
                    "warning",
                )
            ],
        ),
        Column(
            "cancelled_on",
            Cell.DATE,
            "The day on which it left the books.",
            checks=[
                Expectation(
                    col("cancelled_on") >= col("booked_on"),
                    "The booking was cancelled before it was made on {booked_on}.",
                    "Check the dates.",
                    "warning",
                )
            ],
        ),
        # These four are known when the booking is made, so they can tell its chance of cancelling.
        Column("segment", Cell.TEXT, "The market segment."),
        Column("channel", Cell.TEXT, "The channel through which it was booked."),
        Column("deposit", Cell.TEXT, "The kind of deposit."),
        Column("customer_type", Cell.TEXT, "The kind of customer."),
        Column("room_revenue", Cell.MONEY, "The room revenue of the whole booking.", refuses_negative=False),
        Column("is_dropped", Cell.FLAG, "A newer export lacks it, so it counts as cancelled.", in_file=False),
        Column(
            "room_number",
            Cell.ID,
            "The bedroom. Rows that share one for the same stay are its guests.",
            headers=("Room", "Room No", "Room Nr", "Space Number", "Zimmernummer"),
            in_table=False,
        ),
        Column(
            "room_category",
            Cell.TEXT,
            "The kind of room, which shows OPERA's accounts to be no bedrooms.",
            headers=("Room Category Label",),
            in_table=False,
        ),
        Column(
            "stay_date",
            Cell.TEXT,
            "The night that the row stands for, in a file with a row for each.",
            headers=("Night", "Night Of", "Night Date", "Business Date", "Date"),
            in_table=False,
        ),
        Column("nights", Cell.COUNT, "The length of the stay.", in_table=False),
        Column("is_cancelled", Cell.FLAG, "Whether the booking is cancelled.", in_table=False),
    ),
)
