"""What a rostering problem is made of. The engine and the checker share these facts, and no logic."""

from solvers.model.calendar import Calendar
from solvers.model.comfort import Comfort, Habits
from solvers.model.duty import Break, Duty, Roster, Shift, ShiftKey, ShiftKind
from solvers.model.ledger import Ledger
from solvers.model.mobility import Mobility, Travel
from solvers.model.pay import Premium
from solvers.model.person import Burden, Expected, Person, Request, RequestKind
from solvers.model.place import HERE, PersonId, Place, Placed, Role, Venue, place_of, plain
from solvers.model.problem import ContractShare, Problem, Result, StageResult
from solvers.model.terms import BreakRules, Pay, Rule, Terms
from solvers.model.workload import Need, ShiftNeed, Work, Workload
