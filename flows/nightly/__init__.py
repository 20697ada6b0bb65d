"""One night's run: read, forecast, solve and check each hotel, then publish them all at once."""

from typing import TYPE_CHECKING

if TYPE_CHECKING:
    from flows.nightly.run import run_portfolio

__all__ = ["run_portfolio"]


def __getattr__(name: str) -> object:
    # Workers import this package too, and have no use for DuckDB.
    if name == "run_portfolio":
        from flows.nightly.run import run_portfolio

        return run_portfolio
    raise AttributeError(name)
