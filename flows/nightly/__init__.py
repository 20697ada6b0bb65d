"""One night's run: read, forecast, solve and check each hotel, then publish them all at once."""

from typing import TYPE_CHECKING

from flows.workers import start_early

if TYPE_CHECKING:
    from flows.nightly.run import run_portfolio

__all__ = ["run_portfolio", "warm_a_worker"]


def warm_a_worker() -> None:
    """Its imports take longer than this process's, so the sooner it begins the better."""
    start_early("flows.nightly.worker_imports")


def __getattr__(name: str) -> object:
    # The first worker is started before these imports, which take a second.
    if name == "run_portfolio":
        from flows.nightly.run import run_portfolio

        return run_portfolio
    raise AttributeError(name)
