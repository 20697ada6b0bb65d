"""Importing this readies a worker for a night, while the coordinator opens the warehouse."""

import flows.nightly.unit_night  # noqa: F401
import solvers.hotel  # noqa: F401
import warehouse.readers  # noqa: F401
from solvers.engine.kernels import load_compiled_kernels

load_compiled_kernels()
