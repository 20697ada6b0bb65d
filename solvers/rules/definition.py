"""What a rule is made of."""

from collections.abc import Callable, Iterable
from dataclasses import dataclass

from schemas.settings.rules import RulesSettings
from solvers.problem import Person, Rule
from solvers.rules.forms import Form, Grid
from solvers.rules.record import Breach, Record

# Goals beside those of `solvers.problem`.
CHANGES = "changes"  # departures from the posted roster, priced in money
FROZEN = "frozen"  # departures from it on days that may no longer change
LEAVE_WISHES = "leave_wishes"  # the weight of days of leave that were asked for and not granted
OVERTIME = "overtime"  # hours that earn the overtime premium

# In a rule or a request, these name every shift of a kind.
KIND_LABELS = {"mornings": "morning", "afternoons": "afternoon", "nights": "night"}


@dataclass(frozen=True)
class Definition:
    """`forms` and `check` say the same thing twice, and share no code, so that each tests the other."""

    name: str
    unit: str  # of a breach, which a weight multiplies
    forms: Callable[[Grid, Person, Rule], Iterable[Form]]
    check: Callable[[Record, Rule], Iterable[Breach]]
    phrase: str  # completes "held back by …" in the reason for a shortage

    @property
    def description(self) -> str:
        return RulesSettings.model_fields[self.name].description or ""
