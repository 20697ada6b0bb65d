"""`python -m flows` is the `innshift` command."""

from flows.cli import main

main()
