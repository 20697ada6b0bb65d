"""`innshift sql`."""

import sys
from typing import Annotated

import typer

from flows.options import Folder
from flows.printing.query_rows import print_csv, print_for_reading


def command(
    folder: Folder,
    query: Annotated[str, typer.Argument(metavar="QUERY", help='DuckDB SQL, such as "FROM kpi_hotel".')],
) -> None:
    """Query the warehouse, read-only: a table on a terminal, CSV in a pipe.

    "SHOW TABLES" lists the views. Instants are in UTC.
    """
    from warehouse.user_sql import answer

    with answer(folder, query) as (headers, rows):
        if sys.stdout.isatty():
            print_for_reading(headers, rows)
        else:
            print_csv(headers, rows)
