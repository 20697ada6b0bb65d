"""How a file's headers are matched to innshift's columns."""
