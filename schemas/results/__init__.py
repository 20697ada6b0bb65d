"""The tables that the warehouse stores, with the comment on each column."""
