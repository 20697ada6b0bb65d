"""Holds a hotel's input against what was last accepted, and against itself, before anything is planned."""

from warehouse.gate.loss import Accepted
from warehouse.gate.verdict import Verdict, judge
from warehouse.gate.writing import FileWatch

__all__ = ["Accepted", "FileWatch", "Verdict", "judge"]
