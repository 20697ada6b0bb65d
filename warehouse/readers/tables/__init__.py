"""A sheet with a header: its rows as text, sorted by hotel, and then its columns as values."""
