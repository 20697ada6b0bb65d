"""What demand hands to rostering."""

from dataclasses import dataclass

from solvers.problem import Need, ShiftNeed, Work


@dataclass(frozen=True)
class Workload:
    """One department's demand over the planned days. It depends on no plan."""

    roles: tuple[str, ...]  # those with a standard or demand rows, even if nothing is needed on these days
    needs: tuple[Need, ...] = ()
    work: tuple[Work, ...] = ()
    shift_needs: tuple[ShiftNeed, ...] = ()
    rooms_cleaned: float | None = None
