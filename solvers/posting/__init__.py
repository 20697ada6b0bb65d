"""Judges changes to the roster in force, for a person who posts them. Nothing here solves anything."""
