from collections import Counter
from itertools import groupby, pairwise

import numpy as np

from benchmarks.rotation import rotating_weeks
from flows.demo.manager import FixedShift

EARLY, LATE, NIGHT = FixedShift("07:00", "15:00"), FixedShift("15:00", "23:00"), FixedShift("23:00", "07:00")


def five_days(first, shift):
    return {(first + day) % 7: shift for day in range(5)}


def test_a_rotation_keeps_the_cover_goes_forwards_and_has_days_off_together():
    # One such rotation is early, late, early, night: each ends at least two days before the next begins.
    fixed = [five_days(0, shift) for shift in (NIGHT, EARLY, EARLY, LATE)]
    turns = rotating_weeks(fixed, np.random.default_rng(0))
    for week in range(4):
        worked = Counter(slot for own in turns for slot in own[week].items())
        assert worked == Counter(slot for each in fixed for slot in each.items())
    for own in turns:
        days = [week.get(day) for week in own * 2 for day in range(7)]
        assert set(days) == {EARLY, LATE, NIGHT, None}
        assert {len(list(spell)) for _, spell in groupby(days, key=bool)} == {5, 2}
        assert all(before <= after for before, after in pairwise(days) if before and after)


def test_weeks_that_no_lawful_rotation_joins_stay_fixed():
    # Whoever works Sunday night cannot start early on Monday, so they can never leave the nights.
    fixed = [five_days(5, EARLY), five_days(5, NIGHT)]
    assert rotating_weeks(fixed, np.random.default_rng(0)) == [[week] for week in fixed]
