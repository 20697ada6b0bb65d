"""All that the commands print. Results go to standard output; progress and errors to standard error.

Text is never read as markup, and cannot carry terminal codes.
"""

import os
import re
import sys
import textwrap
import threading
import time
from collections.abc import Iterable, Iterator, Sequence
from contextlib import contextmanager
from decimal import Decimal
from typing import IO

from rich import box
from rich.console import Console
from rich.progress import BarColumn, MofNCompleteColumn, SpinnerColumn, TextColumn, TimeElapsedColumn
from rich.progress import Progress as LiveBar
from rich.table import Column, Table
from rich.text import Text

MISSING = "-"
PROSE_WIDTH = 79
_PIPE_WIDTH = 100_000
_NARROWEST = 80
_QUIET_SECONDS = 10.0
_CONTROL_CODES = re.compile(r"[\x00-\x08\x0b-\x1f\x7f-\x9f]")
_FIGURE = re.compile(r"[-+−]?[\d,.]*%?")


class _Console(Console):
    def on_broken_pipe(self) -> None:
        """Rich would exit with 1. A reader that has seen enough must not stop a run or change its code."""
        abandon(self.file)


def abandon(stream: IO[str]) -> None:
    """Give up on a stream that cannot be written. Python would otherwise fail on it again at exit."""
    with open(os.devnull, "w") as nowhere:  # noqa: PTH123
        os.dup2(nowhere.fileno(), stream.fileno())


def _console(*, stderr: bool = False) -> Console:
    return _Console(stderr=stderr, markup=False, emoji=False, highlight=False)


def _plain(text: str, style: str = "") -> Text:
    # Cron often runs in a locale that cannot encode a hotel's name.
    encoding = getattr(sys.stdout, "encoding", None) or "utf-8"
    return Text(_CONTROL_CODES.sub("?", text).encode(encoding, "replace").decode(encoding), style)


def say(text: str = "", style: str = "") -> None:
    """A line of the result. `style` is a Rich style, such as "bold"."""
    _console().print(_plain(text, style), soft_wrap=True)


def paragraph(text: str) -> None:
    say(textwrap.fill(text, PROSE_WIDTH, break_long_words=False, break_on_hyphens=False))


def synthetic_label(is_synthetic: bool) -> str:
    return " (synthetic data: illustrative)" if is_synthetic else ""


def note(text: str, style: str = "") -> None:
    """A line that is not part of the result."""
    try:
        _console(stderr=True).print(_plain(text, style), soft_wrap=True)
    except OSError:  # the log is on a full disk
        abandon(sys.stderr)


def warn(text: str) -> None:
    note(f"Warning: {text}", "yellow")


def error(text: str) -> None:
    note(f"Error: {text}", "red")


def figure(value: float | Decimal | None, places: int = 0) -> str:
    """A number with thousands marks, or a dash where it is unknown."""
    return MISSING if value is None else f"{value:z,.{places}f}"


def saves_or_costs(saving: Decimal, unit: str) -> str:
    return f"saves {figure(saving)} {unit}" if saving >= 0 else f"costs {figure(-saving)} {unit} more"


def count(number: int, noun: str) -> str:
    return f"{number:,} {noun}{'' if number == 1 else 's'}"


def print_table(headers: Sequence[str], rows: Iterable[Sequence[object] | None], title: str = "") -> None:
    """Columns of figures align right. A row of None is a gap. No cell is ever cut short."""
    lines = [[MISSING if cell is None else str(cell) for cell in row or ()] for row in rows]
    table = Table(box=box.SIMPLE_HEAD, show_edge=False, pad_edge=False, padding=(0, 1, 0, 0))
    for place, header in enumerate(headers):
        is_figures = all(_FIGURE.fullmatch(line[place]) for line in lines if line)
        table.add_column(
            _plain(header), justify="right" if is_figures else "left", overflow="fold", no_wrap=is_figures
        )
    for line in lines:
        table.add_row(*(_plain(cell) for cell in line))
    if title:
        say(title, "bold")
    output = _console()
    if not output.is_terminal or output.width < _NARROWEST:
        output.width = _PIPE_WIDTH  # the terminal's own wrapping at least loses nothing
    output.print(table)


class Progress:
    """A live bar on a terminal. In a log it is a line every few seconds. Safe to call from threads."""

    def __init__(self, description: str, total: int | None, bar: LiveBar) -> None:
        self._description, self._total, self._bar = description, total, bar
        self._task = bar.add_task(_plain(description).plain, total=total, status="")
        self._done = 0
        self._last_line = time.monotonic()
        self._lock = threading.Lock()

    def status(self, text: str) -> None:
        """Say what is being done now."""
        self._show(text, 0)

    def advance(self, text: str = "") -> None:
        """One more of the total is done."""
        self._show(text, 1)

    def _show(self, text: str, steps: int) -> None:
        with self._lock:
            self._done += steps
            self._bar.update(self._task, completed=self._done, status=_plain(text).plain)
            if self._bar.disable and time.monotonic() - self._last_line >= _QUIET_SECONDS:
                self._last_line = time.monotonic()
                share = f" ({self._done} of {self._total} done)" if self._total else ""
                note(f"{self._description}{share}: {text}".removesuffix(": "))


@contextmanager
def progress(description: str, total: int | None = None) -> Iterator[Progress]:
    output = _console(stderr=True)
    bar = LiveBar(
        SpinnerColumn("line"),
        TextColumn("{task.description}", markup=False),
        *((BarColumn(bar_width=16), MofNCompleteColumn()) if total else ()),
        TimeElapsedColumn(),
        TextColumn("{task.fields[status]}", markup=False, table_column=Column(no_wrap=True, ratio=1)),
        console=output,
        transient=True,
        expand=True,
        refresh_per_second=4,
        redirect_stdout=False,
        disable=not output.is_interactive,
    )
    if bar.disable:
        note(f"{description}...")
        yield Progress(description, total, bar)
    else:
        with bar:
            yield Progress(description, total, bar)
