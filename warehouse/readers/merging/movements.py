"""Arrivals and departures for days of which a file gives only the rooms sold."""

from datetime import timedelta

import polars as pl

from schemas.errors import DataIssue

_USUAL_STAY_NIGHTS = 2.0  # an assumption, which the warning states


def with_movements(occupancy: pl.DataFrame, mean_stay: float | None) -> tuple[pl.DataFrame, list[DataIssue]]:
    """Each morning, one in `mean_stay` of last night's rooms leaves; arrivals make up tonight's figure.

    So rooms tonight = rooms last night + arrivals − departures holds on every day. Where a file has one of
    the two columns, that identity alone gives the other.
    """
    if "lacks_movements" not in occupancy.columns or not occupancy["lacks_movements"].any():
        return occupancy, []
    days = occupancy.sort("date", maintain_order=True).to_dicts()
    rooms_on = {day["date"]: day["rooms_occupied"] for day in days}
    carried = 0.0  # what rounding has left over, so that a small hotel's totals still hold
    estimated, assumed = [], False
    for day in days:
        tonight = day["rooms_occupied"]
        if not day["lacks_movements"] or tonight is None or day["date"] is None:
            continue
        last_night = rooms_on.get(day["date"] - timedelta(days=1))
        last_night = tonight if last_night is None else last_night
        if day["departures"] is None and day["arrivals"] is None:
            stay = day["mean_stay"] or mean_stay
            assumed = assumed or not stay
            carried += last_night / max(stay or _USUAL_STAY_NIGHTS, 1)
            leaving = min(round(carried), last_night)
            carried -= leaving
            day["departures"] = max(leaving, last_night - tonight)
        if day["departures"] is None:
            day["departures"] = max(0, last_night + day["arrivals"] - tonight)
        if day["arrivals"] is None:
            day["arrivals"] = max(0, tonight - last_night + day["departures"])
        estimated.append(day)
    filled = pl.DataFrame(days, schema=occupancy.schema)
    if not estimated:
        return filled, []
    problem = (
        f"Arrivals or departures are not given for {len(estimated):,} of the days, and are estimated from "
        "the rooms sold and the mean stay"
    )
    advice = "Export them if you can: the cleans and the desk's work rest on them."
    if assumed:
        problem += f", taken as {_USUAL_STAY_NIGHTS:g} nights"
        advice += " Or set files.occupancy.mean_stay_nights."
    return filled, [DataIssue("warning", f"{problem}.", advice, estimated[-1]["file"])]
