"""What the pages and the report say. A section queries the views and yields blocks."""
