import heapq

import numpy as np
import pytest

from solvers.demand.queueing import chance_of_waiting, servers_needed, share_served_in_time


def simulated_waits(servers, load, service_minutes, guests=150_000):
    random = np.random.default_rng(1)
    comings = np.cumsum(random.exponential(service_minutes / load, guests))
    free_at, waits = [0.0] * servers, []
    for comes, takes in zip(
        comings.tolist(), random.exponential(service_minutes, guests).tolist(), strict=True
    ):
        served = max(comes, free_at[0])
        heapq.heapreplace(free_at, served + takes)
        waits.append(served - comes)
    return np.array(waits)


@pytest.mark.parametrize(("servers", "load"), [(1, 0.4), (2, 1.3), (4, 2.9)])
def test_the_formula_matches_a_simulated_desk(servers, load):
    waits = simulated_waits(servers, load, service_minutes=4)
    assert chance_of_waiting(servers, load) == pytest.approx(np.mean(waits > 0), abs=0.01)
    assert share_served_in_time(servers, load, 4, 3) == pytest.approx(np.mean(waits <= 3), abs=0.01)


def test_closed_forms_for_one_and_two_servers():
    assert chance_of_waiting(1, 0.6) == pytest.approx(0.6)
    assert chance_of_waiting(2, 1.0) == pytest.approx(1 / 3)  # a² / (2 + a)


def test_the_fewest_servers_that_meet_the_target():
    # With a load of 1, two serve 1 − e⁻¹ / 3 = 87.7% within one service time.
    assert servers_needed(1.0, 5, 5, 0.87) == 2
    assert servers_needed(1.0, 5, 5, 0.88) == 3
    assert servers_needed(0.0, 0, 5, 0.8) == 0
    assert servers_needed(500.0, 5, 5, 0.8) in (501, 502)
