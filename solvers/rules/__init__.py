"""Rostering rules, one family a file."""
