"""Hands a programme to HiGHS."""

import highspy
import numpy as np

from solvers.engine.mip.arrays import Arrays


def set_options(highs: highspy.Highs, **options: bool | int | float | str) -> None:
    for name, value in options.items():
        # HiGHS reports a bad option only through the status.
        if highs.setOptionValue(name, value) != highspy.HighsStatus.kOk:
            raise RuntimeError(f"HiGHS refused the option {name}={value!r}")


def loaded(arrays: Arrays) -> highspy.Highs:
    """A silent HiGHS that holds the programme."""
    highs, matrix = highspy.Highs(), arrays.matrix.tocsc()
    # One thread throughout: HiGHS cannot change the number within a process.
    set_options(highs, output_flag=False, threads=1)
    status = highs.passModel(
        len(arrays.costs),
        len(arrays.least),
        matrix.nnz,
        int(highspy.MatrixFormat.kColwise),
        int(highspy.ObjSense.kMinimize),
        arrays.constant,
        arrays.costs,
        arrays.lower,
        arrays.upper,
        arrays.least,
        arrays.most,
        matrix.indptr.astype(np.int32),
        matrix.indices.astype(np.int32),
        matrix.data,
        arrays.integer.astype(np.int32),
    )
    if status == highspy.HighsStatus.kError:
        raise RuntimeError("HiGHS refused the programme")
    return highs
