"""All that is known of a hotel's past days."""

from dataclasses import dataclass, replace
from datetime import timedelta

import polars as pl

from schemas.horizon import Horizon
from schemas.inputs import HotelInputs
from schemas.results.records import TOTAL, VISIT
from schemas.settings.hotel import HotelSettings
from solvers.actuals.business import past_business, standard_hours
from solvers.actuals.hours import HOURS, known_hours
from solvers.demand.departments import departments_of

# The record always takes these last days, so that every past forecast meets its outcome.
_RECENT = timedelta(weeks=13)


@dataclass(frozen=True)
class Past:
    """Rows of `recorded_occupancy`, `recorded_standards` and `recorded_hours`."""

    business: pl.DataFrame
    standards: pl.DataFrame
    hours: pl.DataFrame  # what tonight's files give is not yet priced
    visits: pl.DataFrame  # the shifts that other hotels' rosters have here

    @property
    def hours_used(self) -> pl.DataFrame:
        """`hours`, and the visits on days that a list of people speaks for. A total already holds them."""
        listed = self.hours.filter(pl.col("is_worked"), pl.col("source") != TOTAL)
        visits = self.visits.join(listed, on=["date", "department", "role"], how="semi")
        visits = visits.join(listed, on=["date", "employee_id"], how="anti")
        return pl.concat([self.hours, visits], how="vertical_relaxed")


def read_past(inputs: HotelInputs, hotel: HotelSettings, tonight: Horizon) -> Past:
    """The recent days, and all those since the first that has worked hours."""
    visits = HOURS.frame()
    if (recorded := inputs.recorded_hours) is not None:
        visits = recorded.filter(source=VISIT)
        inputs = replace(inputs, recorded_hours=recorded.filter(pl.col("source") != VISIT))
    sources = (inputs.hours, inputs.roster, inputs.recorded_hours)
    stated = [table for table in sources if table is not None and table.height]
    first = min([tonight.as_of - _RECENT, *(table["date"].sort()[0] for table in stated)])
    named = {
        name
        for table in stated
        if "department" in table
        for name in table["department"].drop_nulls().unique()
    }
    departments = sorted({*departments_of(inputs, tonight, hotel), *named})
    business = past_business(inputs, first, tonight.as_of)
    standards = standard_hours(business, inputs, hotel, departments, tonight)
    housekeeping = set(standards.filter(department="housekeeping")["role"])
    return Past(business, standards, known_hours(inputs, hotel, tonight, housekeeping), visits)
