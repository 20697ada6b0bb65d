"""`innshift init`."""

import shlex
from contextlib import suppress
from pathlib import Path
from typing import Annotated

import typer

from flows.printing import console
from schemas.errors import SettingsError


def command(
    folder: Annotated[Path, typer.Argument(metavar="DIR", help="The folder for the new portfolio.")],
) -> None:
    """Write a commented settings file and empty templates. No file is ever overwritten.

    If exports are already in DIR/data, the settings are written for the hotels found in them. It says what
    it takes each file for, by its name or else by its header.
    """
    from schemas.law.advice import law_sentence
    from warehouse.portfolio import load_settings
    from warehouse.portfolio.starter import write_starter
    from warehouse.readers.files.discovery import accounts_of_files

    accounts = accounts_of_files(folder)
    starter = write_starter(folder)
    for name, account in accounts.items():
        console.say(f"{name}: {account}")
    with suppress(SettingsError):  # the time zone may still be to fill in
        for hotel_id, hotel in load_settings(folder).hotels.items():
            console.say(law_sentence(hotel_id, hotel))
    if not starter.written:
        console.say(f"{folder} already has its settings and data files. Nothing was changed.")
        return
    for path in starter.written:
        console.say(f"Wrote {path}")
    place = shlex.quote(str(folder))
    console.say()
    if starter.found:
        console.print_table(
            ("Hotel", "Name", "Found in"),
            [(each.id, each.name, ", ".join(each.places)) for each in starter.found],
        )
        console.say()
        console.say("1. In innshift.toml, fill in the time zone and whatever else says FILL IN.")
        console.say("2. Confirm the currency, and each hotel's rooms: they are those of its fullest night.")
    else:
        console.say("1. In innshift.toml, set each hotel's rooms and time zone.")
        console.say("2. Fill in the templates, or put your own exports beside them. Bookings alone will do.")
    console.say(f"3. innshift check {place}   (it says which law applies to each hotel)")
    console.say(f"4. innshift run {place}")
