"""Column generation: each person's whole line is a column, priced by a compiled dynamic programme."""

from solvers.engine.columns.improving import improve, priced_lines, supports

__all__ = ["improve", "priced_lines", "supports"]
