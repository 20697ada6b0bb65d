"""Work away from one's own department, where departments and hotels share people."""

from dataclasses import dataclass

from solvers.model.place import HERE, Venue


@dataclass(frozen=True, slots=True)
class Travel:
    """The journey to a shift at another hotel, there and back. It is always paid."""

    minutes: int = 0
    is_work: bool = True  # it counts towards the contract, limits and overtime, and is no rest
    cost: float = 0.0  # beyond the pay, such as a fare


@dataclass(frozen=True, slots=True)
class Mobility:
    """Where a person of a pool may work. A move is a shift at any venue but `home`."""

    home: Venue = HERE
    venues: frozenset[Venue] = frozenset()  # the others whose shifts are open
    move_price: float = 0.0  # added to the goal `MOVES`
    max_trips_per_week: int | None = None  # moves that need travel
    tied: tuple[tuple[int, Venue], ...] = ()  # days on which they may work at one venue only, and that venue
    least_minutes: int = 0  # the shortest paid time that they move for
