"""A hotel's input after reading: the same columns and types, whatever layout the files had.

Each kind of file has a module that declares its columns, with their headers and checks.
"""

from collections.abc import Mapping

from schemas.inputs.budget import BUDGET
from schemas.inputs.declaration import HOTEL, InputKind
from schemas.inputs.demand import DEMAND
from schemas.inputs.hotel import HotelInputs, SourceFile
from schemas.inputs.hours import HOURS
from schemas.inputs.occupancy import OCCUPANCY
from schemas.inputs.requests import ABSENCES, REQUESTS, TIME_OFF
from schemas.inputs.reservations import RESERVATIONS
from schemas.inputs.roster import ROSTER
from schemas.inputs.staff import STAFF, WEEKS_A_YEAR, employed_during
from schemas.inputs.work_orders import WORK_ORDERS

__all__ = ["ABSENCES", "TIME_OFF", "WEEKS_A_YEAR", "HotelInputs", "SourceFile", "employed_during"]

INPUT_KINDS: Mapping[str, InputKind] = {
    kind.name: kind
    for kind in (RESERVATIONS, OCCUPANCY, STAFF, ROSTER, REQUESTS, DEMAND, WORK_ORDERS, HOURS, BUDGET)
}
INPUT_COLUMNS = {name: kind.schema for name, kind in INPUT_KINDS.items()}
FILE_COLUMNS = {
    name: tuple(column.name for column in (*kind.file_columns, HOTEL)) for name, kind in INPUT_KINDS.items()
}
NEVER_STORED = tuple(
    column.name for kind in INPUT_KINDS.values() for column in kind.columns if column.is_private
)
