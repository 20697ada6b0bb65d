"""A role in a table's row: its name, and the place that it belongs to where that is not the person's own."""

from collections.abc import Mapping
from typing import Any

import polars as pl

from solvers.model import Place, Placed, Role

ROLE_COLUMNS = pl.Schema(dict.fromkeys(("role", "role_hotel", "role_department"), pl.String))
# A further column of the staff in a pool: the roles held at other places, each with the `ROLE_COLUMNS`.
ROLES_ELSEWHERE = "roles_elsewhere"


def role_cells(role: Role | None) -> dict[str, str | None]:
    """A role as cells of the `ROLE_COLUMNS`."""
    if isinstance(role, Placed):
        return {"role": role.name, "role_hotel": role.place.hotel, "role_department": role.place.department}
    return {"role": role, "role_hotel": None, "role_department": None}


def role_in(row: Mapping[str, Any]) -> Role:
    """The role in a row, which need have only the column `role`."""
    name: str = row["role"]
    if row.get("role_department") is None:
        return name
    return Placed(Place(row["role_hotel"], row["role_department"]), name)
