"""The engine's tuning values. They change how soon a good roster is found, never whether it is lawful."""

import math
from typing import NamedTuple


class Annealing(NamedTuple):
    """One run of the annealer."""

    effort: float  # times the usual number of moves
    heat: float  # the first temperature, as a part of what a typical change of one shift costs
    exchanges: float = 0.5  # the share of moves in which two people exchange days, and the cover stays
    crosses: bool = False  # a lawful roster may be left, at a price, to reach another

    def times(self, factor: float) -> "Annealing":
        return self._replace(effort=self.effort * factor)


LEAST_MOVES, MOVES_PER_DAY_WORKED = 20_000, 400  # the usual number of moves
COOLING = 0.04  # the last temperature, as a part of the first
POLISH = Annealing(1.0, 0.1)  # stays near the roster that it starts from
EXPLORE = Annealing(1.0, 0.4)  # hot enough to leave it
# Deals out whole counts as lawful lines. Only if that fails may the counts change, as they settle.
DEAL, DEAL_AGAIN = Annealing(1.0, 0.1, 1.0, True), Annealing(4.0, 0.3, 1.0, True)
SETTLE = Annealing(0.5, 0.05)
MISDEALT = 0.01  # lines that cost this much more than their counts are worth the exact model
REPAIR = Annealing(0.3, 0.02)  # mends last night's posts for tonight's demand
TIGHT_COVER_EFFORT = 12  # for staff who cannot cover all that the relaxation does
SECOND_TRY = Annealing(12.0, 0.1)  # where HiGHS has too weak a relaxation to do better
FEW_TIES = 0.3  # the part of the usual effort for breaking ties, where few are left
FAIRNESS_POLISH = Annealing(0.5, 0.003)  # fairness weighs far less than the rest, so is only felt in the cold
# For comfort and wishes, from a solved roster. A further run follows only while enough is left to gain.
COMFORT_POLISH = (Annealing(1.0, 0.1), Annealing(4.0, 0.4), Annealing(8.0, 0.3))
BRIEF_COMFORT_POLISH = (Annealing(1.5, 0.3),)
LATE_POLISH = Annealing(3.0, 0.2)  # for a roster whose time ran out before its cost was looked at

# Sizes of a problem, in cells (a person, a day and a shift) that could be worked.
TINY = 300  # the exact model settles every stage, whatever the gap
TINY_WITH_COMFORT = 100
SMALL = 1500  # the exact model is worth a try
SMALL_WITH_COMFORT = 750  # the same for staff, even where the relaxation is weak
LARGE = 12_000  # whole counts are too slow
HUGE = 100_000  # the linear relaxation is too slow

EARLY_STAGE_SHARE, MAIN_STAGE_SHARE = 0.5, 0.85  # of the time left, so that later stages have some
FINE_GAP = 0.0025  # only the first quick methods chase a finer gap
BRIEF_WIDEST_GAP = 0.1  # beyond this even a brief solve goes on: it is more than a weak bound
LEAST_GAIN = 0.0005  # of a stage's value: a round of effort that gains less is the last
NEW_TEAM_GAIN = 0.0025  # of the cost, for which last night's team of posts is given up
HOUR_IN_POSTS = 0.001  # where fewer posts and then fewer hours are sought at once
# Branch-and-bound nodes: for a quick try, for the first round of effort and each later one, and if tiny.
QUICK_NODES, FIRST_NODES, NODES_PER_ROUND, TINY_NODES = 20, 300, 150, 1000
# For each core: the part of the unlikely choices that it has, and the gap to which it is solved.
CORES = ((0.03, 0.0002), (0.12, 0.001))
WEAK_GAP = 0.05  # a relaxation this far below the roster picks poor cores
CORE_CELLS = (1000, 5000)  # the parts are of no fewer and no more, so a small problem is its own core
TEAM_CORE_SHARE, WHOLE_TEAM_VARIABLES = 0.12, 3000  # shared posts get a core, and the whole if it is small
# A programme with more variables gets fewer nodes, in proportion.
NODE_VARIABLES, CORE_NODE_VARIABLES = 700, 8000
# Dives in a row that may gain nothing: where column generation goes first, and in each round of effort.
FIRST_PATIENCE, PATIENCE_PER_ROUND = 150, 5

# Column generation. Stiffness is the pressure on a cover row's dual of one person too few or too many, here
# as a part of what a shift is worth.
OPENING_STIFFNESS, ROOT_STIFFNESS = 0.3, 0.1
DUAL_STEP = 0.7  # the part of that pressure which a sweep adds to the duals, before the pull begins
WHOLE_DIVES, PEOPLE_DIVES = 0.15, 0.4  # shares of the dives; the rest free some weeks
DIVE_SWEEPS = (100, 400)


class Effort(NamedTuple):
    """The time and the means that a search is given, and the gap at which it may stop."""

    deadline: float  # a `time.monotonic`
    last_moment: float = math.inf  # for a first roster
    seed: int = 0
    threads: int = 1
    gap: float = 0.0
    enough: float = FINE_GAP  # the slow methods stop at this gap, if it is the wider
    kept: int = 0  # this many first stages need only be as good as in the roster that it starts from
    keeps_team: bool = False  # the posts of that roster stay, unless others are clearly better
    is_brief: bool = False  # the first good roster will do
