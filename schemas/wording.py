"""Wording that the messages of every package share."""

from collections.abc import Iterable


def listed(values: Iterable[object], most: int = 20) -> str:
    """`a, b and 3 more`."""
    texts = [str(value) for value in values]
    return ", ".join(texts[:most]) + (f" and {len(texts) - most:,} more" if len(texts) > most else "")
