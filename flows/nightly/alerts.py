"""The webhook that hears of failures. It is called after publishing, and cannot fail the run."""

import math
import time
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

from flows.nightly.outcome import Outcome
from flows.printing import console
from flows.process.interrupts import stop_if_pressed
from flows.process.proxies import proxy_for

_TIMEOUT_SECONDS, _LEAST_TIMEOUT_SECONDS = 5.0, 2.0
_PAUSES_SECONDS = (0.0, 1.0, 2.0)
_MOST_CHARACTERS = 2000


def alert_failed_hotels(url: str | None, folder: Path, outcome: Outcome, seconds: float) -> None:
    """Also when a source is down, so that it can be mended before its hotel fails.

    A webhook that is down is tried again only within `seconds`.
    """
    lines = [f"{', '.join(hotels)}: {fault}" for fault, hotels in outcome.sources_down.items()]
    if outcome.failed:
        names = ", ".join(hotel.hotel_id for hotel in outcome.failed)
        late = f", {len(outcome.unreached)} for lack of time" if outcome.unreached else ""
        hotels = console.count(len(outcome.hotels), "hotel")
        lines.insert(0, f"{len(outcome.failed)} of {hotels} failed{late}: {names}")
    if url and lines:
        _send(url, folder, "\n".join(lines), outcome, seconds)


@contextmanager
def alert_if_nothing_is_done(url: str | None, folder: Path) -> Iterator[None]:
    try:
        yield
    except Exception as error:
        stop_if_pressed()
        if url:
            _send(url, folder, f"Nothing was published: {error}", None)
        raise


def _send(url: str, folder: Path, text: str, outcome: Outcome | None, seconds: float = math.inf) -> None:
    import httpx

    portfolio = folder.resolve().name
    summary = {
        "text": f"innshift, {portfolio}: {text}"[:_MOST_CHARACTERS],
        "portfolio": portfolio,
        "scenario": outcome and outcome.scenario,
        "run_id": outcome and outcome.run_id,
        "exit_code": outcome.exit_code if outcome else 2,
        "hotels_planned": len(outcome.planned) if outcome else 0,
        "failures": [
            {
                "hotel_id": hotel.hotel_id,
                "as_of": str(hotel.as_of),
                "error": str(hotel.error)[:_MOST_CHARACTERS],
            }
            for hotel in (outcome.failed if outcome else ())
        ],
        "sources_down": [
            {"hotel_ids": hotels, "is_too_old": fault.severity == "error", "error": str(fault)}
            for fault, hotels in (outcome.sources_down.items() if outcome else ())
        ],
    }
    for pause in _PAUSES_SECONDS:
        if pause and seconds < pause + _TIMEOUT_SECONDS:
            break
        time.sleep(pause)
        timeout = min(max(seconds, _LEAST_TIMEOUT_SECONDS), _TIMEOUT_SECONDS)
        seconds -= pause + timeout
        try:
            with (
                httpx.Client(transport=httpx.HTTPTransport(proxy=proxy_for(url))) as client,
                client.stream("POST", url, json=summary, timeout=timeout) as response,
            ):
                if response.is_success:
                    return
                fault = f"it answered {response.status_code}"
                if not response.is_server_error and response.status_code != httpx.codes.TOO_MANY_REQUESTS:
                    break
        except Exception as error:  # a proxy that httpx cannot use, too
            fault = type(error).__name__  # its text may hold the address, which is often a secret
    console.warn(f"The webhook was not told of the failure ({fault}).")
