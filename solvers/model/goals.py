"""The names of the goals. A weighted rule also adds to a goal, which bears the rule's own name."""

from collections.abc import Mapping

SHORTAGE = "shortage"  # uncovered hours; for a `ShiftNeed`, missing people times `short_weight`
SURPLUS = "surplus"  # hours on duty beyond the demand; for a `ShiftNeed`, people times `surplus_weight`
COST = "cost"  # the pay of the whole weeks that are solved
HEADCOUNT = "headcount"  # optional people who are used
HOURS = "hours"  # paid hours on the roster
SHIFTS = "shifts"  # the number of shifts on the roster
OVERTIME = "overtime"  # hours that earn the overtime premium
WISHES = "wishes"  # the weight of wishes not met
LEAVE_WISHES = "leave_wishes"  # the weight of days of leave that were asked for and not granted
CHANGES = "changes"  # departures from the reference roster, priced in money
MOVES = "moves"  # shifts away from one's own department, priced in money
COMFORT = "comfort"  # discomfort, priced in money
IMPOSITION = "imposition"  # work that payroll undervalues, priced in money: see `solvers.rules.pay`
LATER_SHIFTS = "later_shifts"  # shifts after the planned days, whose demand is the least sure


def without_steering(stage: Mapping[str, float]) -> dict[str, float]:
    """The stage less the goals that are priced beside the pay, though nobody is paid them."""
    return {goal: weight for goal, weight in stage.items() if goal not in (CHANGES, COMFORT, MOVES)}
