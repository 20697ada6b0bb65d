"""`innshift init`."""

import shlex
from pathlib import Path
from typing import Annotated

import typer

from flows import console


def command(
    folder: Annotated[Path, typer.Argument(metavar="DIR", help="The folder for the new portfolio.")],
) -> None:
    """Write a commented settings file and empty templates. No file is ever overwritten."""
    from warehouse.portfolio.starter import write_starter

    written = write_starter(folder)
    if not written:
        console.say(f"{folder} already has its settings and data files. Nothing was changed.")
        return
    for path in written:
        console.say(f"Wrote {path}")
    place = shlex.quote(str(folder))
    console.say()
    console.say("1. In innshift.toml, set each hotel's rooms and time zone.")
    console.say("2. Fill in the templates, or put your own exports beside them. Bookings alone will do.")
    console.say(f"3. innshift check {place}")
    console.say(f"4. innshift run {place}")
