"""Parsers for what one cell holds. Each gives a value or raises `CellError`."""
