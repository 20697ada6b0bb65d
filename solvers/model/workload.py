"""The work that a roster must cover. Times are elapsed minutes, as in `Calendar`."""

from dataclasses import dataclass

from solvers.model.place import Role


@dataclass(frozen=True, slots=True)
class Need:
    """A level of cover.

    `required` people in the role must be on duty at every moment. Needs that overlap add up.
    """

    role: Role
    start: int
    end: int
    required: float


@dataclass(frozen=True, slots=True)
class Work:
    """Minutes of work for any time in a window, done by people on duty beyond the role's `Need`s."""

    role: Role
    start: int
    end: int
    minutes: float
    name: str = ""


@dataclass(frozen=True, slots=True)
class ShiftNeed:
    """`required` people in the role on the shifts that are called `shift`, breaks or not."""

    role: Role
    day: int
    shift: str
    required: float
    short_weight: float
    surplus_weight: float = 0.0


@dataclass(frozen=True)
class Workload:
    """One department's demand, on the planned days and any that complete their weeks."""

    roles: tuple[str, ...]  # those with a standard or demand rows, even if nothing is needed on these days
    needs: tuple[Need, ...] = ()
    work: tuple[Work, ...] = ()
    shift_needs: tuple[ShiftNeed, ...] = ()
    rooms_cleaned: float | None = None  # on the planned days
    loads: tuple[Need, ...] = ()  # the people whom guests keep busy, which shows a need's quiet hours
