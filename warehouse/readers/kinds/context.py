"""What the files read so far tell the next."""

from dataclasses import dataclass

from warehouse.readers.people import People
from warehouse.readers.titles import Titles


@dataclass(frozen=True)
class Context:
    titles: Titles
    people: People
