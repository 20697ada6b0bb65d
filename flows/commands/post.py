"""`innshift post`."""

import getpass
from datetime import datetime
from pathlib import Path
from typing import Annotated

import typer

from flows.options import Folder, Hotels, day_option


def command(
    folder: Folder,
    hotel: Hotels = None,
    department: Annotated[
        list[str] | None, typer.Option(metavar="NAME", help="Only this department. May be repeated.")
    ] = None,
    to: Annotated[datetime | None, day_option("The last day to post. Default: the last planned day.")] = None,
    group: Annotated[
        list[int] | None,
        typer.Option(metavar="N", help="Post only this group of changes; with --to, the unchanged days too."),
    ] = None,
    refuse: Annotated[
        list[int] | None,
        typer.Option(metavar="N", help="Refuse this group of changes; with --to, post the rest."),
    ] = None,
    file: Annotated[
        Path | None, typer.Option(metavar="ROTA", help="Post this edited rota in place of the proposal.")
    ] = None,
    reason: Annotated[
        str | None, typer.Option(metavar="TEXT", help="Why. It is recorded, and lets a hard rule be broken.")
    ] = None,
    by: Annotated[
        str | None, typer.Option(metavar="NAME", help="Who posts. Default: the user's login name.")
    ] = None,
    dry_run: Annotated[
        bool, typer.Option("--dry-run", help="Only say what the checker makes of it.")
    ] = False,
) -> None:
    """Post the latest proposal, some groups of its changes, or an edited rota.

    Exit code 0: it was posted. 1: it was posted for some hotels only. 2: nothing was posted.
    """
    from flows.posting import PostRequest, post_portfolio

    request = PostRequest(
        *(folder, hotel or (), department or (), to.date() if to else None, group or (), refuse or (), file),
        *(reason, by or getpass.getuser(), dry_run),
    )
    raise typer.Exit(post_portfolio(request))
