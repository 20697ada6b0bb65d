"""Splits a problem into parts that share no person, demand or peer group, and so can be solved apart."""

from dataclasses import replace

import numpy as np
from scipy import sparse
from scipy.sparse.csgraph import connected_components

from solvers.engine.model import Model
from solvers.rules.forms import Balance, Quota


def independent_parts(model: Model) -> list[Model]:
    """The parts, smallest first."""
    problem, roles = model.problem, len(model.roles)
    links = []
    for members in model.groups:
        profile = model.profiles[members[0]]
        others = [model.roles.index(role) for role in problem.people[members[0]].roles]
        others += [
            roles + model.peer_groups.index(form.peers)
            for form in profile.forms
            if isinstance(form, Quota | Balance)
        ]
        links += [(profile.own_role, other) for other in others]
    size = roles + len(model.peer_groups)
    ends = np.array(links, dtype=np.int64).reshape(-1, 2).T
    _, labels = connected_components(
        sparse.coo_array((np.ones(len(links)), ends), shape=(size, size)), directed=False
    )
    if len(set(labels[:roles])) <= 1:
        return [model]
    parts = []
    for label in dict.fromkeys(labels[:roles]):
        names = {role for role, own in zip(model.roles, labels, strict=False) if own == label}
        part = replace(
            problem,
            people=tuple(person for person in problem.people if person.role in names),
            needs=tuple(need for need in problem.needs if need.role in names),
            work=tuple(job for job in problem.work if job.role in names),
            shift_needs=tuple(need for need in problem.shift_needs if need.role in names),
        )
        parts.append(Model(part, whole=model))
    return sorted(parts, key=lambda part: len(part.profiles))
