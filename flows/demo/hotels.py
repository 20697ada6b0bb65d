"""The kinds of hotel in the demo. Every figure here is made up."""

from dataclasses import dataclass, replace

import numpy as np

_FEWEST_ROOMS, _MOST_ROOMS = 60, 400
_GOLDEN_RATIO = 0.6180339887


@dataclass(frozen=True)
class DemoHotel:
    id: str
    name: str
    rooms: int
    timezone: str
    occupancy: float  # the year's mean share of rooms sold
    summer_swing: float  # how far above that mean the end of July is, as a share of it
    arrival_weights: tuple[float, ...]  # from Monday
    mean_nights: float
    mean_lead_days: float
    has_reservations: bool = True  # or else daily occupancy only
    wage_level: float = 1.0
    has_time_clock: bool = False  # and the people of `flows.demo.irregular_staff`
    id_prefix: str = "E"  # of its employees' ids, which in a group are each one person's


_KINDS = (
    DemoHotel(
        id="city",
        name="City hotel",
        rooms=210,
        timezone="Europe/Berlin",
        occupancy=0.76,
        summer_swing=0.06,
        arrival_weights=(1.25, 1.25, 1.05, 0.9, 1.0, 0.85, 0.7),
        mean_nights=2.1,
        mean_lead_days=28,
        wage_level=1.1,
        has_time_clock=True,
    ),
    DemoHotel(
        id="resort",
        name="Beach resort",
        rooms=280,
        timezone="Europe/Lisbon",
        occupancy=0.66,
        summer_swing=0.36,
        arrival_weights=(0.9, 0.7, 0.7, 0.9, 1.25, 1.5, 1.05),
        mean_nights=4.6,
        mean_lead_days=70,
        wage_level=0.8,
        id_prefix="R",
    ),
    DemoHotel(
        id="inn",
        name="Country inn",
        rooms=96,
        timezone="Europe/Dublin",
        occupancy=0.68,
        summer_swing=0.18,
        arrival_weights=(0.8, 0.85, 0.85, 0.95, 1.5, 1.35, 0.7),
        mean_nights=1.8,
        mean_lead_days=24,
        has_reservations=False,
        id_prefix="N",
    ),
)
# In the city hotel's town: see `flows.demo.pooled_hotels`.
_TOWNHOUSE = replace(
    _KINDS[2], id="townhouse", name="Townhouse", timezone=_KINDS[0].timezone, wage_level=1.1, id_prefix="T"
)


def demo_hotels(count: int | None) -> list[DemoHotel]:
    """The usual four, or `count` variations on the kinds. A hotel is the same however many there are."""
    return [*_KINDS, _TOWNHOUSE] if count is None else [_variation(number) for number in range(1, count + 1)]


def _variation(number: int) -> DemoHotel:
    kind, random = _KINDS[(number - 1) % len(_KINDS)], np.random.default_rng(number)
    # Steps of the golden ratio spread any number of hotels evenly over the sizes.
    size = (number * _GOLDEN_RATIO + 0.75) % 1
    return replace(
        kind,
        id=f"hotel-{number:03}",
        name=f"{kind.name} {number}",
        id_prefix=f"E{number}-",
        rooms=round(_FEWEST_ROOMS + size * (_MOST_ROOMS - _FEWEST_ROOMS)),
        occupancy=kind.occupancy * random.uniform(0.88, 1.06),
        summer_swing=kind.summer_swing * random.uniform(0.7, 1.1),
        mean_nights=kind.mean_nights * random.uniform(0.85, 1.2),
        wage_level=kind.wage_level * random.uniform(0.92, 1.12),
    )
