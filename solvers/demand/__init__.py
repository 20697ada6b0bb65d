"""Occupancy forecasts, and the labour that they call for."""

from solvers.demand.derive import HotelDemand, derive_demand, workloads_for, year_demand
from solvers.demand.housekeeping import RATIO_ROLES

__all__ = ["RATIO_ROLES", "HotelDemand", "derive_demand", "workloads_for", "year_demand"]
