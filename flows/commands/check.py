"""`innshift check`."""

from datetime import datetime
from typing import Annotated

import typer

from flows.options import Folder, Hotels, day_option

_AS_OF = day_option("Judge missing days and stale exports as a run with this date would.")


def command(folder: Folder, as_of: Annotated[datetime | None, _AS_OF] = None, hotel: Hotels = None) -> None:
    """Read and validate the files. Print what each was taken for, and every problem. Nothing is written.

    Exit code 0: no errors, though there may be warnings. 1: some hotel has errors. 2: the settings cannot
    be used.
    """
    from flows.printing.input_check import check_portfolio

    is_sound = check_portfolio(folder, as_of.date() if as_of else None, hotel or ())
    raise typer.Exit(0 if is_sound else 1)
