"""From the Pyomo model to well-scaled arrays for HiGHS."""

import threading
from dataclasses import dataclass
from typing import Any

import numpy as np
from pyomo.repn.plugins.standard_form import LinearStandardFormCompiler, StandardFormFormat
from scipy.sparse import csc_array, diags_array

from ...arrays import Positions
from ...formulation.equations import Model, build_model
from ...formulation.network import MASS_UNITS, Network
from .. import highs
from .tightening import tightened_model

_MOST_COEFFICIENT = 1e6

_pyomo_lock = threading.Lock()


@dataclass(frozen=True)
class Compiled:
    """Its objective is the part that siting can change. Variables in tonnes are in the network's mass unit."""

    program: highs.Program
    site_columns: Positions  # whether each site is open, in the network's order
    lane_columns: dict[tuple[str, str], int]


def compile_plain(network: Network) -> Compiled:
    with _pyomo_lock:
        return _compile(build_model(network), network)


def compile_tightened(network: Network, sites_may_idle: bool = False) -> Compiled:
    with _pyomo_lock:
        return _compile(tightened_model(network, sites_may_idle), network)


def _compile(model: Model, network: Network) -> Compiled:
    form = LinearStandardFormCompiler().write(model, format=StandardFormFormat.MIXED_STANDARD_FORM)
    integrality = np.array([variable.is_integer() for variable in form.columns])
    is_tonnes = np.array([variable.parent_component().doc == "tonnes" for variable in form.columns])
    column_unit = np.where(is_tonnes, network.mass_unit, 1.0)
    lower, upper = np.array([variable.bounds for variable in form.columns], dtype=float).T / column_unit

    matrix = csc_array(form.A @ diags_array(column_unit))
    row_unit = abs(matrix[:, is_tonnes]).max(axis=1).toarray().ravel()
    row_unit[row_unit == 0] = 1
    sense = np.array([int(bound_type) for _, bound_type in form.rows])  # -1 is ≥, 0 is =, 1 is ≤
    side = np.asarray(form.rhs, dtype=float)
    if caps := [at for at, (row, _) in enumerate(form.rows) if row is model.capped_emissions and side[at] > 0]:
        row_unit[caps] = side[caps] / MASS_UNITS  # by the cap, since one very long lane would hide all the others
    side /= row_unit
    matrix = csc_array(diags_array(1 / row_unit) @ matrix)
    np.minimum(matrix.data, _MOST_COEFFICIENT, out=matrix.data)  # only the cap has such, and it is loosened
    program = highs.Program(
        cost=form.c.toarray()[0] * column_unit,
        bounds=(np.where(np.isnan(lower), -np.inf, lower), np.where(np.isnan(upper), np.inf, upper)),
        matrix=matrix,
        row_bounds=(np.where(sense <= 0, side, -np.inf), np.where(sense >= 0, side, np.inf)),
        integrality=integrality,
    )

    def columns_of(component: Any) -> dict[Any, int]:
        return {column.index(): at for at, column in enumerate(form.columns) if column.parent_component() is component}

    sites = columns_of(model.is_open)
    return Compiled(program, np.array([sites[site] for site in network.site_ids]), columns_of(model.flow))
