"""Seeded synthetic hotels, and synthetic teams to set beside real bookings."""

from flows.demo.portfolio import AS_OF, write_demo
from flows.demo.team import add_synthetic_team

__all__ = ["AS_OF", "add_synthetic_team", "write_demo"]
