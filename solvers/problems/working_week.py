"""Which days of the week are a person's working days, by their roster or else by their contract."""

import math
from collections.abc import Collection, Mapping
from dataclasses import dataclass

from solvers.problems.team import Member

_USUAL_DAYS, _USUAL_DAY_MINUTES = 5, 8 * 60
# A roster shows a short working week only if its shifts make up most of the contract.
_LEAST_SHARE_OF_CONTRACT = 0.9


@dataclass(frozen=True)
class WorkingWeek:
    days: frozenset[int]  # modulo 7
    day_minutes: int  # of the contract, on each; 0 without one

    @property
    def length_of_day(self) -> int:
        """A day's work, for someone with no contract too."""
        return self.day_minutes or _USUAL_DAY_MINUTES


def working_week(
    member: Member, worked: Mapping[int, int], known: Collection[int], first_weekday: int
) -> WorkingWeek:
    """The weekdays most often worked; with no roster, Monday onwards.

    `worked` has the paid minutes of each rostered day, and `known` the days on which they could have worked.
    """
    pay = member.person.on(0).pay
    contract, day_minutes = (pay.contract_minutes, pay.leave_day_minutes) if pay else (0, 0)
    count = round(contract / day_minutes) if day_minutes else _USUAL_DAYS
    seen = [[day in worked for day in known if day % 7 == residue] for residue in range(7)]
    shares = [sum(days) / len(days) if days and worked else 0.5 for days in seen]
    usual = math.floor(sum(shares) + 0.5) if worked and all(seen) else 0
    if 0 < usual < count and usual * sum(worked.values()) >= _LEAST_SHARE_OF_CONTRACT * contract * len(
        worked
    ):
        count, day_minutes = usual, round(contract / usual)
    ranked = sorted(range(7), key=lambda residue: (-shares[residue], (first_weekday + residue) % 7))
    return WorkingWeek(frozenset(ranked[:count]), day_minutes)
