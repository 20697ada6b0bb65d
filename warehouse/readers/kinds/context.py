"""What the files read so far tell the next."""

from dataclasses import dataclass

from warehouse.readers.names.people import People
from warehouse.readers.names.titles import Titles


@dataclass(frozen=True)
class Context:
    titles: Titles
    people: People
