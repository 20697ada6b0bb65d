"""`innshift invite`."""

from enum import StrEnum
from typing import Annotated

import typer

from flows.options import Folder
from flows.printing import console


class _Right(StrEnum):
    see_pay = "see_pay"
    post = "post"


def command(
    folder: Folder,
    name: Annotated[
        str | None, typer.Argument(help="The person, as postings will name them. Without it, lists everyone.")
    ] = None,
    hotel: Annotated[
        list[str] | None, typer.Option(metavar="ID", help="A hotel that they see. Default: all.")
    ] = None,
    department: Annotated[
        list[str] | None, typer.Option(metavar="NAME", help="A department that they see. Default: all.")
    ] = None,
    may: Annotated[list[_Right] | None, typer.Option(help="A further right. Default: neither.")] = None,
    revoke: Annotated[bool, typer.Option("--revoke", help="End their link, at once.")] = False,
) -> None:
    """Print a private link to the dashboard.

    A new link for the same name ends the old one.
    """
    from dashboards.access import links
    from dashboards.access.grants import described, unknown_places
    from dashboards.access.identity import public_address
    from schemas.errors import InnshiftError
    from schemas.settings.access import Grant
    from warehouse.portfolio import load_settings

    if revoke:  # before the settings are read: a fault in them must not keep a link alive
        if not links.revoke_invitation(folder, (name or "").strip()):
            raise InnshiftError("Nobody of that name has a link. `innshift invite DIR` lists those who have.")
        console.say(f"The link of {name} no longer works.")
        return
    settings = load_settings(folder)
    if name is None:
        invitations = links.read_links(folder).invitations.values()
        console.say("\n".join(f"{e.name}: {described(e.grant)}" for e in invitations) or "Nobody has a link.")
        return
    if not name.strip() or not name.isprintable():
        raise InnshiftError("Give the person's name, on one line.")
    rights = [each.value for each in may or ()]
    grant = Grant.model_validate({"hotels": hotel or None, "departments": department or None, "may": rights})
    if faults := list(unknown_places(folder, grant, settings)):
        raise InnshiftError(" ".join(faults))
    token = links.invite(folder, name.strip(), grant)
    console.note(
        f"{name}: {described(grant)}. Whoever has this link has these rights. It is shown only once."
    )
    console.say(f"{public_address(settings.dashboard)}/?token={token}")
    if not settings.dashboard.url:
        console.note("That address is this machine's own. For any other, or another port, set dashboard.url.")
