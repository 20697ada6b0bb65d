"""Files in, DuckDB out."""
