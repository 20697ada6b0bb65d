"""More rooms occupied than the hotel has. A few is overbooking; many is a wrong file or a wrong setting."""

import polars as pl
from polars import col

from schemas.errors import DataIssue
from schemas.inputs.expectation import Expectation
from schemas.inputs.reservations import LONGEST_STAY_NIGHTS, NIGHTS

_ADVICE = "Check the hotel's rooms in the settings, and that the file counts rooms, each of them once."
_NO_ACTION = "Nothing need be done if the hotel overbooks."
_IS_STAY = (col("status") == "confirmed") & (col("rooms") > 0) & NIGHTS.is_between(1, LONGEST_STAY_NIGHTS)


def _most_overbooked(rooms: int) -> int:
    return rooms + max(5, rooms // 4)


def expectations(rooms: int) -> list[tuple[str, Expectation]]:
    most, occupied = _most_overbooked(rooms), col("rooms_occupied")
    far_more = f"This is far more than the hotel's {rooms} rooms."
    slightly = f"The hotel has {rooms} rooms, so {{date}} is overbooked."
    is_within = ~occupied.is_between(rooms + 1, most)
    return [
        ("rooms_occupied", Expectation(is_within, slightly, _NO_ACTION, "warning")),
        ("rooms_occupied", Expectation(occupied <= most, far_more, _ADVICE)),
        # A room can be let for the day and again for the night.
        *(
            (moves, Expectation(col(moves) <= 2 * most, far_more, _ADVICE))
            for moves in ("arrivals", "departures")
        ),
    ]


def rooms_in_house(reservations: pl.DataFrame) -> pl.DataFrame:
    """The rooms `occupied` from each `date` on which that changes, and for how many `nights`."""
    stays, taken = reservations.lazy().filter(_IS_STAY), col("rooms").cast(pl.Int64)
    changes = pl.concat(
        [stays.select(date="arrival", change=taken), stays.select(date="departure", change=-taken)]
    )
    levels = changes.group_by("date").agg(col("change").sum()).sort("date")
    nights = (col("date").shift(-1) - col("date")).dt.total_days()
    return levels.select("date", occupied=col("change").cum_sum(), nights=nights).collect()


def overbooked_nights(reservations: pl.DataFrame, rooms: int) -> list[DataIssue]:
    over = rooms_in_house(reservations).filter(col("occupied") > rooms)
    if over.is_empty():
        return []
    night, occupied, _ = over.sort("occupied", descending=True, maintain_order=True).row(0)
    in_house = reservations.filter(_IS_STAY, col("arrival") <= night, col("departure") > night)
    file, row = in_house.sort("rooms", maintain_order=True).select("file", "row").row(-1)
    count = over["nights"].sum()
    problem = (
        f"The hotel's {rooms} rooms are overbooked on {count:,} {'night' if count == 1 else 'nights'}, "
        f"most on {night} with {occupied:,}, this booking among them."
    )
    if occupied > _most_overbooked(rooms):
        return [DataIssue("error", problem, _ADVICE, file, row)]
    return [DataIssue("warning", problem, _NO_ACTION, file, row)]
