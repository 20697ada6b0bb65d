"""The roster engine."""

from solvers.engine.alone import lawful_alone
from solvers.engine.solving import solve

__all__ = ["lawful_alone", "solve"]
