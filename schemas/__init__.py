"""Settings, table definitions and errors that every other package shares."""
