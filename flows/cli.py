"""The `innshift` command. Each module of `flows.commands` defines one subcommand, as `command`."""

import functools
import importlib
import inspect
import os
import traceback
from collections.abc import Callable
from typing import Annotated, Any

import typer

from flows.options import Direct
from flows.printing import console
from flows.process.caches import give_numba_a_cache
from flows.process.interrupts import interruptible, listen_until_exit
from flows.process.memory import collect_garbage_seldom, have_polars_return_memory
from schemas.errors import InnshiftError

COMMANDS = (
    "demo",
    "init",
    "check",
    "pull",
    "run",
    "post",
    "serve",
    "sql",
    "dashboard",
    "invite",
    "feeds",
    "export",
    "backtest",
    "size",
    "advise",
    "calibrate",
    "weights",
    "solve",
)
STUDIES = ("size", "advise", "backtest", "calibrate")
# Those that write in the portfolio. A night and a pull see to their own files.
WRITERS = (*STUDIES, "post", "export", "dashboard")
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
                give_numba_a_cache()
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


def _with_private_files(command: Callable[..., Any]) -> Callable[..., None]:
    @functools.wraps(command)
    def private(**options: Any) -> None:
        from warehouse.privacy import as_private_as_inputs

        with as_private_as_inputs(options["folder"]):
            command(**options)

    return private


def _as_flow(name: str, study: Callable[..., Any]) -> Callable[..., None]:
    """A study is a flow where PREFECT_API_URL names a server. It gains `--direct`, to opt out."""

    @functools.wraps(study)
    def command(direct: bool, **options: Any) -> None:
        def exit_code() -> int:
            try:
                study(**options)
            except typer.Exit as ended:
                return ended.exit_code
            return 0

        if direct or not os.environ.get("PREFECT_API_URL"):
            raise typer.Exit(exit_code())
        from flows.orchestration.launch import run_study_as_flow

        raise typer.Exit(run_study_as_flow(name, exit_code, options["folder"], options.get("hotel") or ()))

    flag = inspect.Parameter("direct", inspect.Parameter.KEYWORD_ONLY, default=False, annotation=Direct)
    vars(command)["__signature__"] = inspect.Signature([*inspect.signature(study).parameters.values(), flag])
    return command


for _name in COMMANDS:
    _command = importlib.import_module(f"flows.commands.{_name}").command
    if _name in WRITERS:
        _command = _with_private_files(_command)
    if _name in STUDIES:
        _command = _as_flow(_name, _command)
    app.command(_name, short_help=(_command.__doc__ or "").partition("\n")[0])(_with_plain_errors(_command))


def main() -> None:
    listen_until_exit()
    collect_garbage_seldom()
    have_polars_return_memory()
    try:
        app(prog_name="innshift")
    except Exception:
        # Python would exit with 1, which tells a scheduler that the other hotels were published.
        traceback.print_exc()
        console.error("This is a fault in innshift, not in your files.")
        raise SystemExit(NOTHING_DONE) from None
