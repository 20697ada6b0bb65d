"""From several files of a kind to one table, and what one kind settles about another."""
