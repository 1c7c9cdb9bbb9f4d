"""Handing a linear or mixed-integer program to HiGHS."""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any

import highspy
import numpy as np
from scipy.sparse import csc_array

from ..geography import Floats
from ..network import Mask

OPTIMAL = highspy.HighsModelStatus.kOptimal


@dataclass(frozen=True)
class Program:
    """Minimise cost·x + offset, with x between its bounds and matrix·x between the rows' bounds."""

    cost: Floats
    bounds: tuple[Floats, Floats]
    matrix: csc_array
    row_bounds: tuple[Floats, Floats]
    is_whole: Mask
    offset: float = 0.0


def load(program: Program, options: Mapping[str, Any]) -> highspy.Highs:
    """A fresh solver each time, so that no option, basis or cancellation carries over."""
    solver = highspy.Highs()
    for name, value in {"output_flag": False, "threads": 1, **options}.items():
        if solver.setOptionValue(name, value) != highspy.HighsStatus.kOk:
            raise ValueError(f"HiGHS refuses the option {name}={value!r}")
    matrix = program.matrix
    status = solver.passModel(
        matrix.shape[1],
        matrix.shape[0],
        matrix.nnz,
        int(highspy.MatrixFormat.kColwise),
        int(highspy.ObjSense.kMinimize),
        program.offset,
        program.cost,
        *program.bounds,
        *program.row_bounds,
        matrix.indptr.astype(np.int32),
        matrix.indices.astype(np.int32),
        matrix.data,
        program.is_whole.astype(np.int32),
    )
    if status == highspy.HighsStatus.kError:
        raise ValueError("HiGHS refuses the program")
    return solver


def found_values(solver: highspy.Highs) -> Floats | None:
    has_solution = solver.getInfo().primal_solution_status == int(highspy.SolutionStatus.kSolutionStatusFeasible)
    return np.array(solver.getSolution().col_value) if has_solution else None
