"""The engine's tuning values. They change how soon a good roster is found, never whether it is lawful."""

import math
import time
from typing import NamedTuple

from solvers.engine.model import Model
from solvers.model.goals import COMFORT


class Annealing(NamedTuple):
    """One run of the annealer."""

    effort: float  # times the usual number of moves
    heat: float  # the first temperature, as a part of what a typical change of one shift costs
    exchanges: float = 0.5  # the share of moves in which two people exchange days, and the cover stays
    crosses: bool = False  # a lawful roster may be left, at a price, to reach another

    def times(self, factor: float) -> "Annealing":
        return self._replace(effort=self.effort * factor)


class Core(NamedTuple):
    """One solve of the exact model with few of its choices."""

    share: float  # of the unlikely choices
    gap: float


LEAST_MOVES, MOVES_PER_DAY_WORKED = 20_000, 400  # the usual number of moves, if no day is frozen
COOLING = 0.04  # the last temperature, as a part of the first
POLISH, TOUCH_UP = Annealing(1.0, 0.1), Annealing(0.3, 0.1)  # stay near the roster that they start from
TIE_BREAK = Annealing(0.12, 0.1)  # where each change has a price, few rosters cost the same
EXPLORE, AT_LENGTH = Annealing(2.0, 0.4), Annealing(12.0, 0.4)  # hot enough to leave it
SECOND_TRY = Annealing(12.0, 0.1)  # where HiGHS has too weak a relaxation to do better
REPAIR, SETTLE = Annealing(0.3, 0.02), Annealing(0.5, 0.05)
FAIRNESS_POLISH = Annealing(0.2, 0.003)  # fairness weighs far less than the rest, so is only felt in the cold
LATE_POLISH = Annealing(3.0, 0.2)  # for a roster whose time ran out before its cost was looked at
# In each of these, a run follows only if those before it fall short.
MENDING = (Annealing(0.35, 0.08, 0.3), Annealing(0.8, 0.1), Annealing(1.6, 0.15))
COMFORT_POLISH = (Annealing(1.0, 0.1), Annealing(4.0, 0.4), Annealing(8.0, 0.3))
AFTER_PRICING = (SETTLE.times(10), POLISH.times(4), POLISH.times(4))
DEALING = (Annealing(1.0, 0.1, 1.0, True), Annealing(4.0, 0.3, 1.0, True), SETTLE, EXPLORE)

# Sizes of a problem, in cells (a person, a day and a shift) that could be worked.
TINY, TINY_WITH_COMFORT = 300, 100  # the exact model settles every stage, whatever the gap
SMALL, SMALL_WITH_COMFORT = 1500, 750  # the exact model is worth a try
QUICK_PROOF = 1700  # a week of the exact model takes a fraction of a second
MANY_LINES = 8000  # annealing alone leaves people who differ far from liveable lines
LARGE = 12_000  # whole counts are too slow
HUGE = 100_000  # the linear relaxation is too slow

FINE_GAP = 0.0025  # only the first quick steps chase a finer gap
WIDE_GAP = 0.006  # a narrower gap is nearly all the relaxation's, and no wide core closes it
PROVABLE_GAP = 0.0011  # the most that a quick proof adds to the bound of a large team
WEAK_GAP = 0.05  # a relaxation this far below the roster picks poor cores
MISDEALT = 0.01  # lines that cost this much more than their counts are worth the exact model
NEEDLESS_HOURS = 0.01  # hours this far above their bound may hold a needless shift
NEW_TEAM_GAIN = 0.0025  # of the cost, for which last night's team of posts is given up
HOUR_IN_POSTS = 0.001  # where fewer posts and then fewer hours are sought at once
EARLY_STAGE_SHARE, MAIN_STAGE_SHARE = 0.5, 0.85  # of the time left, in a search for a proof

QUICK_NODES, NODES, TINY_NODES = 20, 300, 10_000  # of branch and bound
NODE_VARIABLES, CORE_NODE_VARIABLES = 700, 8000  # a programme with more gets fewer nodes, in proportion
NARROW_CORE, SMALL_CORE, WIDE_CORE = Core(0.035, 0.0004), Core(0.055, 0.0004), Core(0.12, 0.001)
CORE_CELLS = (2000, 5000)  # the shares are of no fewer and no more, so a small problem is its own core
NEW_SHIFT_PRICE = 0.0005  # of the cost: how much less likely a shift is if nobody works it that day
WHOLE_TEAM_VARIABLES = 3000  # shared posts with no more are also solved whole

# Column generation. Stiffness is the pressure on a cover row's dual of one person too few or too many, here
# as a part of what a shift is worth.
OPENING_STIFFNESS, ROOT_STIFFNESS = 0.3, 0.1
DUAL_STEP = 0.7  # the part of that pressure which a sweep adds to the duals, before the pull begins
WHOLE_DIVES, PEOPLE_DIVES = 0.15, 0.4  # shares of the dives; the rest free some weeks
DIVE_SWEEPS = (100, 400)
HELD_PAY_WEIGHT = 3.0  # added to the weight of pay, where an earlier stage holds it
PATIENCE = 150  # dives in a row that may gain nothing


class Effort(NamedTuple):
    """The time and the means that a search is given, and the gap at which it may stop."""

    deadline: float  # a `time.monotonic`
    last_moment: float = math.inf  # for a first roster
    seed: int = 0
    threads: int = 1
    gap: float = 0.0
    enough: float = FINE_GAP  # the slow steps stop at this gap, if it is the wider
    kept: int = 0  # this many first stages need only be as good as in the roster that it starts from
    keeps_team: bool = False  # the posts of that roster stay, unless others are clearly better
    is_brief: bool = False  # the first good roster will do

    def with_share(self, share: float) -> "Effort":
        """With that share of the time that is left."""
        now = time.monotonic()
        return self._replace(deadline=now + share * (self.deadline - now))

    def is_exact_for(self, model: Model) -> bool:
        """Prices of discomfort make the exact model many times slower to prove."""
        return model.cells <= (TINY_WITH_COMFORT if self.gap and COMFORT in model.goals else TINY)

    def is_a_pass(self, model: Model) -> bool:
        """Whether the solve only mends or polishes the roster that it starts from."""
        return bool(self.kept) or (self.keeps_team and not model.has_posts)
