"""Shares the night's time among the hotels."""

import threading
import time
from collections.abc import Callable, Iterable

_PUBLISHING_SHARE = 0.05
_MOST_FOR_PUBLISHING = 120.0
_MARGIN = 1.5  # a waiting hotel is kept this many times what hotels have needed so far


class Deadline:
    """Shares the night's remaining time among the hotels still to solve.

    Most solves end well inside their limit, so equal shares would cut the few hard ones for nothing.

    A hotel may take all the time that the waiting hotels are not expected to need, and at least an
    equal share. `lanes` hotels are planned at once.
    """

    def __init__(
        self, seconds: float, hotels: Iterable[str], clock: Callable[[], float] = time.monotonic
    ) -> None:
        self._clock = clock
        self._end = clock() + seconds - min(seconds * _PUBLISHING_SHARE, _MOST_FOR_PUBLISHING)
        self._waiting = set(hotels)
        self._taken: list[float] = []
        self._lock = threading.Lock()

    @property
    def has_passed(self) -> bool:
        return self._clock() >= self._end

    def allowance(self, hotel_id: str, lanes: int) -> float:
        """Seconds for the solves of a hotel that starts them now."""
        with self._lock:
            left = max(self._end - self._clock(), 0.0)
            self._waiting.discard(hotel_id)
            later_rounds = len(self._waiting) // lanes
            equal_share = left / (later_rounds + 1)
            if not self._taken:
                return equal_share
            return max(equal_share, left - later_rounds * _MARGIN * sum(self._taken) / len(self._taken))

    def finish(self, hotel_id: str, seconds: float | None) -> None:
        """A hotel is done. `seconds` is None if it was not solved, as it then says nothing of the others."""
        with self._lock:
            self._waiting.discard(hotel_id)
            if seconds is not None:
                self._taken.append(seconds)
