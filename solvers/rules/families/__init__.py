"""One family of rules a file. Each lists its rules as `RULES`, and is found without being registered."""
