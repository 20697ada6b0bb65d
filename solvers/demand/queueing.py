"""The Erlang C queue: guests come at random, and one line feeds every receptionist."""

import math


def chance_of_waiting(servers: int, load: float) -> float:
    """The chance that a guest finds everyone busy. `load` is the mean number of servers at work."""
    if load >= servers:
        return 1.0
    blocked = 1.0  # Erlang B by its recurrence, which cannot overflow as the factorials do
    for server in range(1, servers + 1):
        blocked = load * blocked / (server + load * blocked)
    return servers * blocked / (servers - load * (1 - blocked))


def share_served_in_time(servers: int, load: float, service_minutes: float, wait_minutes: float) -> float:
    """P(wait ≤ t) = 1 − C(servers, load) × exp(−(servers − load) × t / mean service time)."""
    if load >= servers:
        return 0.0
    return 1 - chance_of_waiting(servers, load) * math.exp(-(servers - load) * wait_minutes / service_minutes)


def servers_needed(load: float, service_minutes: float, wait_minutes: float, served_in_time: float) -> int:
    """The fewest servers who keep the line from growing and meet the waiting-time target."""
    if load <= 0:
        return 0
    servers = math.floor(load) + 1
    while share_served_in_time(servers, load, service_minutes, wait_minutes) < served_in_time:
        servers += 1
    return servers
