"""Altair charts. Each takes plain rows and returns a `Chart` for a page or the report."""
