"""What the other hotels of a pool know of a hotel's past days: its people's shifts, and its visitors'."""

from collections.abc import Mapping
from dataclasses import dataclass, replace

import polars as pl
from polars import col

from schemas.horizon import Horizon
from schemas.inputs import HotelInputs
from schemas.results.records import VISIT
from schemas.settings.hotel import HotelSettings
from solvers.actuals.hours import HOURS, known_hours
from solvers.actuals.past import Past, read_past


@dataclass(frozen=True)
class Employer:
    """A hotel's terms, and the people whose home it is."""

    inputs: HotelInputs
    hotel: HotelSettings
    people: frozenset[str]


@dataclass(frozen=True)
class WorkElsewhere:
    """The hours worked at a pool's other hotels.

    A person's pay goes by their whole week, wherever they worked it, on the terms of their home.
    """

    hours: pl.DataFrame  # the other hotels' rows of `recorded_hours`
    employers: tuple[Employer, ...] = ()

    def of(self, people: pl.Series) -> pl.DataFrame:
        return self.hours.filter(col("employee_id").is_in(people.drop_nulls().implode()))


_HOST = col("role").str.extract("@(.+)$").alias("host")
ALONE = WorkElsewhere(HOURS.frame())


def _visits_at(host: str, hours: pl.DataFrame) -> pl.DataFrame:
    visits = hours.filter(_HOST.eq(host), "is_worked").drop("host", strict=False)
    return visits.with_columns(col("role").str.replace("@.+$", ""), source=pl.lit(VISIT))


def lent_hours(
    host: str, hotels: Mapping[str, tuple[HotelInputs, HotelSettings]], tonight: Horizon
) -> pl.DataFrame:
    """The shifts at `host` that the other hotels of its pool have in their own files or records."""
    hours = (known_hours(*hotels[name], tonight, set()) for name in hotels if name != host)
    return _visits_at(host, pl.concat([HOURS.frame(), *hours], how="vertical_relaxed"))


def read_pasts(employers: Mapping[str, Employer], tonight: Horizon) -> dict[str, tuple[Past, WorkElsewhere]]:
    """Each hotel's past, and the work done at the others of its pool, by the hotel's id."""
    pasts = {name: read_past(each.inputs, each.hotel, tonight) for name, each in employers.items()}
    # The host saw the shift, of which the lender's roster may still have the plan.
    seen = pl.concat(
        past.hours.filter("is_worked").select("date", "employee_id", host=pl.lit(name))
        for name, past in pasts.items()
    )
    hours = {
        name: past.hours.with_columns(_HOST).join(seen, on=seen.columns, how="anti", maintain_order="left")
        for name, past in pasts.items()
    }
    found = {}
    for name, past in pasts.items():
        others = [other for other in pasts if other != name]
        theirs = pl.concat([hours[name].clear(), *(hours[other] for other in others)])
        found[name] = (
            replace(past, hours=hours[name].drop("host"), visits=_visits_at(name, theirs)),
            WorkElsewhere(theirs.drop("host"), tuple(employers[other] for other in others)),
        )
    return found
