"""From a hotel's input and demand to the three plans of each department, checked and priced."""

from solvers.departments.hotel import departments_of, hotel_demand, plan_departments, plan_hotel

__all__ = ["departments_of", "hotel_demand", "plan_departments", "plan_hotel"]
