"""What the gate says of a hotel's input, for the commands that are no night's run."""

from contextlib import suppress
from dataclasses import replace

from flows.nightly.request import HotelJob
from schemas.errors import DataError
from schemas.inputs import HotelInputs
from warehouse.gate import Accepted
from warehouse.gate.verdict import compared
from warehouse.readers import read_hotel
from warehouse.reading import NoWarehouseError, open_published
from warehouse.rosters.own_rows import with_plans_marked
from warehouse.store.earlier_runs import read_first_seen
from warehouse.store.inputs import read_accepted


def last_accepted(job: HotelJob, inputs: HotelInputs) -> Accepted | None:
    """As the published warehouse has it. The file is left as it is."""
    with suppress(NoWarehouseError), open_published(job.folder, may_migrate=False) as warehouse:
        return read_accepted(warehouse, job.hotel_id, job.horizon.as_of, inputs)
    return None


def read_believed(job: HotelJob) -> HotelInputs:
    """The hotel's input. Raises if it has lost too much of the last good night's, which it never replaces."""
    inputs = read_hotel(job.folder, job.hotel_id, job.hotel)
    if not inputs.errors and (last := last_accepted(job, inputs)) and last.tables:
        # A study of an earlier period still needs the files to be whole.
        horizon = replace(job.horizon, as_of=max(last.as_of, job.horizon.as_of))
        if errors := compared(inputs, last, horizon).errors:
            raise DataError(errors)
    with suppress(NoWarehouseError), open_published(job.folder, may_migrate=False) as warehouse:
        return with_plans_marked(
            inputs, read_first_seen(warehouse, [job.hotel_id, *(job.hotel.former_ids or ())])
        )
    return inputs
