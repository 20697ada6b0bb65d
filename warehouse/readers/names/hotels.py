"""The staff file's `other_hotels` and the roster's `@hotel`, as the ids of the portfolio's hotels."""

import polars as pl

from schemas.errors import DataIssue
from schemas.wording import listed
from warehouse.readers.tables.hotel_shares import Hotels


def with_hotel_ids(
    staff: pl.DataFrame, hotel_id: str, hotels: Hotels
) -> tuple[pl.DataFrame, list[DataIssue]]:
    """A name that is no hotel's, or several hotels', is left out with a warning."""
    ids, unknown = [], dict[str, DataIssue]()
    for names, file, row in staff.select("other_hotels", "file", "row").iter_rows():
        found = {name: hotels.called(name) for name in names or ()}
        ids.append(sorted({min(each) for each in found.values() if len(each) == 1} - {hotel_id}))
        for name in (name for name, each in found.items() if len(each) != 1):
            problem = (
                f"{'Several hotels have' if found[name] else 'No hotel has'} this name, so it is not used."
            )
            advice = f"Write a hotel's id: {listed(hotels.names)}."
            unknown.setdefault(name, DataIssue("warning", problem, advice, file, row, "other_hotels", name))
    return staff.with_columns(other_hotels=pl.Series(ids, dtype=pl.List(pl.String))), list(unknown.values())


def with_host_ids(roster: pl.DataFrame, hotels: Hotels) -> pl.DataFrame:
    """A name that is no one hotel's stays, and the plan warns of it as work that has no demand."""
    roles = {}
    for cell in roster["role"].drop_nulls().unique():
        role, _, host = cell.partition("@")
        if host and len(found := hotels.called(host)) == 1:
            roles[cell] = f"{role}@{min(found)}"
    return roster.with_columns(pl.col("role").replace(roles)) if roles else roster
