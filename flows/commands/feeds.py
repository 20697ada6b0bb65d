"""`innshift feeds`."""

import sys
from typing import Annotated

import typer

from flows.options import Folder
from flows.printing import console


def command(
    folder: Folder,
    hotel: Annotated[list[str] | None, typer.Option(metavar="ID", help="Only this hotel's staff.")] = None,
    employee: Annotated[list[str] | None, typer.Option(metavar="ID", help="Only this employee.")] = None,
    revoke: Annotated[bool, typer.Option("--revoke", help="End these addresses, at once.")] = False,
) -> None:
    """Print the secret address of each person's calendar feed, as CSV.

    An address stays the same until it is revoked.
    """
    import polars as pl

    from dashboards.access import links
    from dashboards.access.feeds import FEED_PATH, staff_feeds
    from dashboards.access.identity import public_address
    from dashboards.exports.tables import as_csv
    from dashboards.published import read_published
    from dashboards.wording import count
    from schemas.errors import InnshiftError
    from warehouse.portfolio.loading import load_access

    def is_chosen(feed: links.Feed) -> bool:
        return (not hotel or feed.hotel_id in hotel) and (not employee or feed.employee_id in employee)

    if revoke:
        if not (hotel or employee):
            raise InnshiftError("Say whose addresses to revoke, with --employee or --hotel.")
        if not (ended := list(filter(is_chosen, links.read_links(folder).feeds.values()))):
            raise InnshiftError("None of these has an address.")
        if employee and not hotel and len(hotels := sorted({each.hotel_id for each in ended})) > 1:
            raise InnshiftError(f"There are such employees at {', '.join(hotels)}. Say which with --hotel.")
        links.revoke_feeds(folder, ended)
        console.say(f"Revoked {count(len(ended), 'address', 'addresses')}.")
        return
    with read_published(folder) as published:
        staff = {feed: facts for feed, facts in staff_feeds(published).items() if is_chosen(feed)}
    if not staff:
        raise InnshiftError("The latest run has no such staff.")
    address = public_address(load_access(folder).dashboard) + FEED_PATH
    rows = [
        (feed.hotel_id, feed.employee_id, *staff[feed], address.format(secret=secret))
        for feed, secret in links.feed_secrets(folder, staff).items()
    ]
    columns = dict.fromkeys(("hotel_id", "employee_id", "name", "department", "address"), pl.String)
    sys.stdout.buffer.write(as_csv(pl.DataFrame(rows, columns, orient="row")))
