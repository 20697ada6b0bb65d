import heapq

import pytest

from flows.nightly.deadline import Deadline


def night(seconds, needs, lanes):
    """Each hotel takes what it needs, or its allowance if less. Gives the times taken and the night's end."""
    now = 0.0
    deadline = Deadline(seconds, range(len(needs)), lambda: now)
    running, taken = [], []
    for hotel, need in enumerate(needs):
        if len(running) == lanes:
            now, done = heapq.heappop(running)
            deadline.finish(done, taken[done])
        taken.append(min(need, deadline.allowance(hotel, lanes)))
        heapq.heappush(running, (now + taken[-1], hotel))
    return taken, max(running)[0]


@pytest.mark.parametrize("lanes", [1, 2, 7])
def test_hotels_that_all_want_more_share_the_night_evenly(lanes):
    taken, end = night(1000, [1e6] * 70, lanes)
    # 50 s are kept for publishing.
    assert end == pytest.approx(950)
    assert taken == pytest.approx([950 * lanes / 70] * 70)


def test_a_hard_hotel_gets_the_time_that_easy_ones_leave():
    # An equal share is 950 × 2 / 100 = 19 s.
    needs = [5] * 10 + [180] + [5] * 89
    assert night(1000, needs, 2)[0] == needs


def test_one_endless_hotel_starves_no_other():
    taken, end = night(1000, [5] * 10 + [1e6] + [5] * 89, 1)
    assert taken[11:] == [5] * 89
    assert end <= 950


def test_after_the_deadline_nothing_is_left():
    times = iter([0, 200, 200])
    deadline = Deadline(100, "ABC", lambda: next(times))
    assert deadline.allowance("A", 1) == 0
    assert deadline.has_passed
