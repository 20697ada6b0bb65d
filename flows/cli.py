"""The `innshift` command. Each module of `flows.commands` defines one subcommand, as `command`."""

import functools
import importlib
import traceback
from collections.abc import Callable
from typing import Annotated, Any

import typer

from flows import console
from flows.interrupts import interruptible, listen_until_exit
from schemas.errors import InnshiftError

COMMANDS = (
    "demo",
    "init",
    "check",
    "run",
    "serve",
    "sql",
    "dashboard",
    "export",
    "backtest",
    "size",
    "weights",
    "solve",
)
NOTHING_DONE = 2
INTERRUPTED = 130

app = typer.Typer(
    name="innshift",
    no_args_is_help=True,
    add_completion=False,
    pretty_exceptions_enable=False,
    rich_markup_mode=None,
    context_settings={"help_option_names": ["-h", "--help"]},
)


def _print_version(wanted: bool) -> None:
    if wanted:
        from importlib.metadata import version

        console.say(f"innshift {version('innshift')}")
        raise typer.Exit


@app.callback()
def _innshift(
    version: Annotated[
        bool, typer.Option("--version", help="Print the version.", callback=_print_version, is_eager=True)
    ] = False,
) -> None:
    """Plan hotel staff from bookings, and see what the plan would save."""


def _with_plain_errors(command: Callable[..., Any]) -> Callable[..., None]:
    @functools.wraps(command)
    def guarded(*args: Any, **kwargs: Any) -> None:
        try:
            with interruptible():
                command(*args, **kwargs)
        except BrokenPipeError:
            raise  # `innshift sql ... | head`, which Typer ends quietly
        except (InnshiftError, OSError) as error:
            console.error(str(error))
            raise typer.Exit(NOTHING_DONE) from None
        except KeyboardInterrupt:
            console.note("Stopped.")
            raise typer.Exit(INTERRUPTED) from None

    return guarded


for _name in COMMANDS:
    _command = importlib.import_module(f"flows.commands.{_name}").command
    app.command(_name, short_help=(_command.__doc__ or "").partition("\n")[0])(_with_plain_errors(_command))


def main() -> None:
    listen_until_exit()
    try:
        app(prog_name="innshift")
    except Exception:
        # Python would exit with 1, which tells a scheduler that the other hotels were published.
        traceback.print_exc()
        console.error("This is a fault in innshift, not in your files.")
        raise SystemExit(NOTHING_DONE) from None
