"""Two of the demo's hotels share a town. One has vacancies and an agency, and the other has idle hours."""

from pathlib import Path

import polars as pl

from warehouse.portfolio import hotel_folder

_LENDER, _BORROWER = "city", "townhouse"
_ROLE = "room_attendant"
_ONE_WILLING_IN, _VACANCIES = 6, 4

TOWN_SETTINGS = f"""
[[hotels.{_BORROWER}.agencies]]
name = "temps"
roles = ["{_ROLE}"]
hourly_rate = 29
min_shift_hours = 4
max_people_per_day = 3

[pools.town]
hotels = ["{_LENDER}", "{_BORROWER}"]
travel_minutes = 20
transfer_cost = 5
"""


def join_town(folder: Path) -> None:
    """Rewrites the two hotels' files."""
    path = hotel_folder(folder, _LENDER) / "staff.csv"
    is_willing = (pl.col("role") == _ROLE) & (pl.int_range(pl.len()) % _ONE_WILLING_IN == 1)
    staff = pl.read_csv(path, infer_schema=False)
    staff.with_columns(other_hotels=pl.when(is_willing).then(pl.lit(_BORROWER))).write_csv(path)

    data = hotel_folder(folder, _BORROWER)
    staff = pl.read_csv(data / "staff.csv").filter(role=_ROLE, contract="full_time")
    gone = staff["employee_id"].tail(_VACANCIES).to_list()
    for path in (data / f"{kind}.csv" for kind in ("staff", "roster", "requests")):
        pl.read_csv(path, infer_schema=False).filter(~pl.col("employee_id").is_in(gone)).write_csv(path)
