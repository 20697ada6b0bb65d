"""The night's time: when planning must stop, and how much of it each hotel gets."""

import threading
import time
from collections.abc import Iterable

_MARGIN = 1.5  # a waiting hotel is kept this many times what hotels have needed so far
# Solves aim to end this long before planning stops: a hotel has more to do after them, and is lost if late.
_SLACK_SHARE, _LEAST_SLACK_SECONDS, _MOST_SLACK_SECONDS = 0.05, 15.0, 120.0


class Deadline:
    """The end of a run that `began` at this `time.monotonic()`.

    Most solves end well inside their limit, so equal shares would cut the few hard ones for nothing.
    A hotel may take all the time that the waiting hotels are not expected to need, and at least an
    equal share.
    """

    def __init__(self, began: float, seconds: float) -> None:
        self.seconds, self._end, self._reserved = seconds, began + seconds, 0.0
        self._waiting: set[str] = set()
        self._solved, self._taken = 0, 0.0
        self._lock = threading.Lock()

    def reserve(self, seconds: float) -> None:
        """Planning is to stop this much sooner, for work that follows it."""
        self._reserved += seconds

    def left(self) -> float:
        """Seconds until the run must have ended."""
        return max(self._end - time.monotonic(), 0.0)

    def left_to_plan(self) -> float:
        return max(self.left() - self._reserved, 0.0)

    def expect(self, hotels: Iterable[str]) -> None:
        self._waiting = set(hotels)

    def allowance(self, hotel_id: str, lanes: int, wanted: float = 0.0) -> float:
        """Seconds for a hotel that starts now, to the end of its solves. `lanes` are planned at once.

        It gets the `wanted` seconds however many wait, up to a tenth of those that are left.
        """
        slack = min(max(_SLACK_SHARE * self.seconds, _LEAST_SLACK_SECONDS), _MOST_SLACK_SECONDS)
        left = max(self.left_to_plan() - min(slack, self.seconds / 2), 0.0)
        with self._lock:
            self._waiting.discard(hotel_id)
            later_rounds = len(self._waiting) // lanes
            least = max(left / (later_rounds + 1), min(wanted, left / 10))
            if not self._solved:
                return least
            return max(least, left - later_rounds * _MARGIN * self._taken / self._solved)

    def record(self, seconds: float) -> None:
        """What a hotel took. One that was not solved says nothing of the others, and is left out."""
        with self._lock:
            self._solved, self._taken = self._solved + 1, self._taken + seconds
