"""Rostering rules. Each file in `families` gives its rules a form for the engine and a check."""

from solvers.rules.catalogue import forms_for
from solvers.rules.layers import rules_from, unknown_shifts

__all__ = ["forms_for", "rules_from", "unknown_shifts"]
