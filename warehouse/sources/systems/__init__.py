"""Bookings and day totals from the APIs of hotel systems, one module a system."""
