"""`innshift demo`."""

import shlex
from pathlib import Path
from typing import Annotated

import typer

from flows.options import Direct, TimeLimit
from flows.printing import console


def command(
    folder: Annotated[
        Path, typer.Argument(metavar="[DIR]", help="A new folder, or that of an earlier demo.")
    ] = Path("demo"),
    hotels: Annotated[
        int | None,
        typer.Option(
            min=1, max=10_000, metavar="N", help="Write N varied hotels in place of the usual four."
        ),
    ] = None,
    time_limit: TimeLimit = None,
    direct: Direct = False,
) -> None:
    """Write a synthetic portfolio, plan it and print the savings."""
    from flows.demo import write_demo
    from flows.nightly import run_portfolio

    with console.progress(f"Writing synthetic hotels to {folder}", hotels) as bar:
        write_demo(folder, hotels, bar.advance)
    night = run_portfolio(folder, time_limit=time_limit, direct=direct)
    if night.exit_code:
        raise typer.Exit(night.exit_code)
    place = shlex.quote(str(folder))
    console.say()
    console.say(f"Look closer:     innshift dashboard {place}")
    console.say("Your own hotel:  innshift init my-hotels")
