"""Seeded synthetic hotels."""

from flows.demo.portfolio import AS_OF, write_demo

__all__ = ["AS_OF", "write_demo"]
