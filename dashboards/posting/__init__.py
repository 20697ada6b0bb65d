"""Judging and posting changes to the roster in force: what `innshift post` and a page both do."""
