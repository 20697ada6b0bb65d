"""Running and publishing the work that is no part of a night."""
