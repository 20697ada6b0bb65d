"""Rooms, arrivals and departures: what happened up to the as-of date, and what is expected after it."""

from solvers.demand.forecast.nightly import forecast_occupancy, past_occupancy
from solvers.demand.forecast.table import Occupancy

__all__ = ["Occupancy", "forecast_occupancy", "past_occupancy"]
