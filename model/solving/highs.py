"""Handing a linear or mixed-integer program to HiGHS."""

import re
from collections.abc import Callable, Mapping
from dataclasses import dataclass
from typing import Any, Literal

import highspy
import numpy as np
from highspy import HighsModelStatus
from numpy.typing import NDArray
from scipy.sparse import csc_array

from ..arrays import Floats, Mask, Positions
from ..language.i18n import Text
from .budget import Budget, OutOfTimeError

Ending = Literal["optimal", "infeasible", "stopped"]
_ENDINGS: dict[HighsModelStatus, Ending] = {
    HighsModelStatus.kOptimal: "optimal",
    HighsModelStatus.kInfeasible: "infeasible",
    HighsModelStatus.kUnboundedOrInfeasible: "infeasible",  # no cost is below zero, so nothing is unbounded
    HighsModelStatus.kTimeLimit: "stopped",
    HighsModelStatus.kInterrupt: "stopped",
}
# Any other option changes only the speed, so a HiGHS that has renamed it can do without.
_BEARS_ON_ANSWER = re.compile("tolerance|_gap$|time_limit|objective_bound|small_matrix_value")


class SolverError(Exception):
    """HiGHS gave no answer, which says nothing about whether a plan exists."""

    @property
    def message(self) -> Text:
        return Text(
            "The solver failed ({cause}). Look for costs or tonnes far out of scale with the rest.", cause=str(self)
        )


@dataclass(frozen=True)
class Program:
    """Minimise cost·x, with x between its bounds and matrix·x between the rows' bounds."""

    cost: Floats
    bounds: tuple[Floats, Floats]
    matrix: csc_array
    row_bounds: tuple[Floats, Floats]
    integrality: Mask


def load(program: Program, options: Mapping[str, Any]) -> highspy.Highs:
    """A fresh solver each time, so that no option, basis or cancellation carries over."""
    solver = _fresh(options)
    matrix = program.matrix
    status = solver.passModel(
        matrix.shape[1],
        matrix.shape[0],
        matrix.nnz,
        int(highspy.MatrixFormat.kColwise),
        int(highspy.ObjSense.kMinimize),
        0.0,
        program.cost,
        *program.bounds,
        *program.row_bounds,
        matrix.indptr.astype(np.int32),
        matrix.indices.astype(np.int32),
        matrix.data,
        program.integrality.astype(np.int32),
    )
    if status == highspy.HighsStatus.kError:
        raise SolverError("HiGHS refuses the program")
    return solver


def copy_of(solver: highspy.Highs, options: Mapping[str, Any]) -> highspy.Highs:
    copy = _fresh(options)
    copy.passModel(solver.getLp())
    return copy


def _fresh(options: Mapping[str, Any]) -> highspy.Highs:
    solver = highspy.Highs()
    for name, value in {"output_flag": False, "threads": 1, **options}.items():
        if solver.setOptionValue(name, value) != highspy.HighsStatus.kOk and _BEARS_ON_ANSWER.search(name):
            raise ValueError(f"HiGHS refuses the option {name}={value!r}")
    return solver


def run(solver: highspy.Highs) -> Ending:
    """Raises SolverError for any other ending."""
    if solver.run() == highspy.HighsStatus.kError:
        # The pool of threads is shared, and another user of HiGHS may have sized it. Zero takes it as it is.
        solver.setOptionValue("threads", 0)
        solver.run()
    status = solver.getModelStatus()
    if status not in _ENDINGS:
        raise SolverError(f"HiGHS: {solver.modelStatusToString(status)}")
    return _ENDINGS[status]


def exclude(solver: highspy.Highs, binaries: NDArray[np.integer], is_on: Mask) -> None:
    """Rule out this one setting of the binary columns (a no-good cut)."""
    solver.addRow(1 - is_on.sum(), np.inf, len(binaries), binaries.astype(np.int32), np.where(is_on, -1.0, 1.0))


def found_values(solver: highspy.Highs) -> Floats | None:
    has_solution = solver.getInfo().primal_solution_status == int(highspy.SolutionStatus.kSolutionStatusFeasible)
    return np.array(solver.getSolution().col_value) if has_solution else None


def first_that_passes(
    program: Program,
    options: Mapping[str, Any],
    binaries: Positions,
    passes: Callable[[Mask], Any],
    polish_seconds: float,
    budget: Budget,
) -> Mask | None:
    """Values of the binaries that pass an exact check, or None if there are none. Raises OutOfTimeError if undecided.

    Once there is a solution, a better one is worth no more than `polish_seconds`.
    """
    if budget.is_spent:
        raise OutOfTimeError
    solver = load(program, {"mip_feasibility_tolerance": 1e-10, "time_limit": budget.seconds_left, **options})
    solver.cbMipInterrupt.subscribe(
        lambda event: event.interrupt(
            budget.is_cancelled()
            or (event.data_out.mip_primal_bound < np.inf and event.data_out.running_time > polish_seconds)
        )
    )
    while (ending := run(solver)) != "infeasible":
        values = found_values(solver)
        if values is not None and passes(found := values[binaries] > 0.5):
            return found
        if values is None or ending == "stopped" or budget.is_spent:
            raise OutOfTimeError
        exclude(solver, binaries.ravel(), found.ravel())  # it passes only within HiGHS's tolerance
    return None
