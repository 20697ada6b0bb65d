"""Occupancy forecasts, and the labour that they call for."""

from solvers.demand.derive import HotelDemand, derive_demand, workloads_for, year_demand

__all__ = ["HotelDemand", "derive_demand", "workloads_for", "year_demand"]
