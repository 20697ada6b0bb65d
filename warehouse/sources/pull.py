"""Pulls or tries any source, and judges what a failure means for its hotels."""

from collections.abc import Callable
from datetime import datetime
from importlib import import_module

from schemas.errors import DataIssue
from schemas.settings.sources import SOURCE_FAULT
from warehouse.sources.visit import PassingSourceError, SourceError, Visit

_MODULES = {None: "files.fetching", "opera": "systems.opera"}  # by system; the others give bookings


def pull(visit: Visit) -> str:
    """Brings the source's files up to date, and says what came. Raises `SourceError`."""
    news = _guarded(visit, "pull")
    visit.memory.pulled_at = visit.network.now()
    visit.source.remember(visit.memory)
    return news


def probe(visit: Visit) -> str:
    """Signs in and asks for a little, writing nothing. Says what it found, or raises `SourceError`."""
    return _guarded(visit, "probe")


def _guarded(visit: Visit, action: str) -> str:
    """Any fault leaves as a `SourceError` with no secret in it, and with no cause that could hold one."""
    module = import_module(f"warehouse.sources.{_MODULES.get(visit.settings.system, 'systems.bookings')}")
    call: Callable[[Visit], str] = getattr(module, action)
    try:
        with visit.turn():
            return call(visit)
    except InterruptedError:
        raise
    except SourceError as error:
        fault = PassingSourceError if isinstance(error, PassingSourceError) else SourceError
        text = str(error)
    except OSError as error:
        fault, text = SourceError, f"A file could not be read or written: {error.strerror or 'it failed'}."
    except Exception as error:  # its text may quote the answer, and so a guest
        fault = SourceError
        text = (
            f"Its answer is not in the form that innshift knows ({type(error).__name__}). Check the address."
        )
    raise fault(visit.without_secrets(text))


def consequence(visit: Visit, fault: str) -> DataIssue:
    """A failed pull as a warning while the last good one is fresh enough, and as an error after that."""
    problem = f"{SOURCE_FAULT}{visit.source.label} could not be pulled. {fault}"
    if (pulled_at := visit.memory.pulled_at) is None:
        return DataIssue("error", problem, "It has never been pulled.")
    last = f"{datetime.fromtimestamp(pulled_at, visit.zone):%Y-%m-%d %H:%M}"
    hours = visit.settings.fresh_hours
    if visit.network.now() - pulled_at > 3600 * hours:
        return DataIssue(
            "error", problem, f"Its last files, of {last}, are older than fresh_hours ({hours:g})."
        )
    return DataIssue(
        "warning", problem, f"Its last files, of {last}, are used until they are {hours:g} hours old."
    )
