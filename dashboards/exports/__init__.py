"""The files that `innshift export` writes and the dashboard offers."""
