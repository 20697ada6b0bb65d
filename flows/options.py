"""Arguments and options that several commands share."""

import math
from datetime import datetime
from pathlib import Path
from typing import Annotated, Any

import typer

_YEARS = range(1970, 2200)


def positive(value: float | None) -> float | None:
    if value is not None and not 0 < value < math.inf:
        raise typer.BadParameter("it must be a number above 0.")
    return value


def _sensible_date(value: datetime | None) -> datetime | None:
    if value is not None and value.year not in _YEARS:
        raise typer.BadParameter(f"the year must be from {_YEARS[0]} to {_YEARS[-1]}.")
    return value


def day_option(help_text: str, *flags: str) -> Any:
    return typer.Option(*flags, formats=["%Y-%m-%d"], metavar="DATE", callback=_sensible_date, help=help_text)


Folder = Annotated[Path, typer.Argument(metavar="DIR", help="The portfolio: the folder with innshift.toml.")]
Hotels = Annotated[list[str] | None, typer.Option(metavar="ID", help="Only this hotel. May be repeated.")]
Direct = Annotated[bool, typer.Option("--direct", help="Run the same steps without Prefect.")]
TimeLimit = Annotated[
    float | None,
    typer.Option(metavar="S", callback=positive, help="The most seconds for one solve. Default: 30."),
]
AsOf = Annotated[
    datetime | None,
    day_option("The last day that is known, as 2027-03-31. Default: each hotel's last finished day."),
]
