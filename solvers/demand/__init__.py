"""Occupancy forecasts, and the labour that they call for."""

from solvers.demand.derive import (
    HotelDemand,
    YearDemand,
    derive_demand,
    forecast_year,
    workloads_for,
)
from solvers.demand.pace import OwnPace, unproven_cost

__all__ = [
    "HotelDemand",
    "OwnPace",
    "YearDemand",
    "derive_demand",
    "forecast_year",
    "unproven_cost",
    "workloads_for",
]
