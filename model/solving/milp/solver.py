"""Branch and bound by HiGHS on the tightened Pyomo model: a better plan, or proof that there is none."""

import threading
from collections import OrderedDict
from collections.abc import Collection
from dataclasses import dataclass, replace
from typing import Any

import highspy
import numpy as np
from pyomo.repn.plugins.standard_form import LinearStandardFormCompiler, StandardFormFormat
from scipy.sparse import csc_array, diags_array

from ...formulation.equations import build_model, update_model
from ...formulation.network import MASS_UNITS, Mask, Network
from .. import highs
from ..budget import Budget
from .tightening import tighten, update_tightening

# The start is already good, so the solver's own heuristics and restarts only cost time.
OPTIONS = {
    "mip_rel_gap": 1e-9,
    "mip_abs_gap": 1e-6,
    "mip_feasibility_tolerance": 1e-8,
    "mip_heuristic_run_rins": False,
    "mip_heuristic_run_rens": False,
    "mip_heuristic_run_root_reduced_cost": False,
    "mip_heuristic_run_feasibility_jump": False,
    "mip_allow_restart": False,
    "mip_allow_cut_separation_at_nodes": False,
    "mip_find_analytic_centre": False,
    "mip_pscost_minreliable": 0,
}
_MODELS_KEPT = 2
_TYPICAL_OBJECTIVE = 1e4
_COST_CEILING = 1e8  # dearer columns are given this cost, which can only lower the bound
_ALLOWANCE = 2e-8  # of the scale: what HiGHS's tolerances may add to a bound
_MOST_COEFFICIENT = 1e6
_MANY_COLUMNS = 5_000  # with fewer, the relaxation is over in an instant, and presolve lengthens the proof

_models: OrderedDict[tuple[object, ...], Any] = OrderedDict()
_pyomo_lock = threading.Lock()


def forget_models() -> None:
    with _pyomo_lock:
        _models.clear()


@dataclass(frozen=True)
class Branching:
    sites: list[str] | None  # of the best solution found
    bound: float  # infinite if there is no solution
    is_finished: bool


class MilpSolver:
    """Its bounds are on the part that siting can change, and hold for the whole case.

    Each call takes a `scale`, near the cost of the best plan. HiGHS is only as exact as a small share of it, and that
    share is taken off the bound. So a poor scale gives a weak bound, never a false one.
    """

    _presolve_above = _MANY_COLUMNS

    def __init__(self, network: Network) -> None:
        with _pyomo_lock:
            self._take(*_compile(_model_for(network), network))

    def _take(self, program: highs.Program, indices: list[Any]) -> None:
        self._program, self._indices = program, indices
        self._switches = np.flatnonzero(self._program.is_whole).astype(np.int32)
        self._sites = [self._indices[at] for at in self._switches]
        self._relaxation: highspy.Highs | None = None
        self._reduced_costs = np.zeros(len(self._indices))

    def relax(self, scale: float, budget: Budget) -> tuple[dict[str, float], float]:
        """How far the linear relaxation opens each site, and its bound."""
        relaxed = replace(self._scaled(scale), is_whole=np.zeros_like(self._program.is_whole))
        solver = highs.load(relaxed, {"presolve": "off", "time_limit": budget.seconds_left})
        if len(relaxed.cost) > _MANY_COLUMNS:
            solver.cbSimplexInterrupt.subscribe(lambda event: event.interrupt(budget.is_cancelled()))
        if not _solves(solver):
            return {}, 0.0
        self._relaxation, self._reduced_costs = solver, np.array(solver.getSolution().col_dual)
        return self._openings(solver), _safe_bound(solver.getInfo().objective_function_value, scale)

    def round_up(self, budget: Budget) -> list[str]:
        """Open the relaxation's most nearly open site and solve it again, until none is partly open."""
        solver, shares = self._relaxation, np.zeros(len(self._sites))
        while solver and not budget.is_spent and (values := highs.found_values(solver)) is not None:
            shares = values[self._switches]
            partly = shares * (shares < 1 - 1e-6)
            if partly.max() < 1e-6:
                break
            solver.changeColBounds(int(self._switches[partly.argmax()]), 1, 1)
            if not _solves(solver):
                break
        return [site for site, share in zip(self._sites, shares, strict=True) if share > 0.5]

    def branch(self, start: Collection[str], excluded: list[set[str]], scale: float, budget: Budget) -> Branching:
        """Over every set of open sites but those excluded."""
        presolve = "on" if len(self._indices) > self._presolve_above else "off"
        solver = highs.load(self._scaled(scale), OPTIONS | {"time_limit": budget.seconds_left, "presolve": presolve})
        for sites in excluded:
            highs.exclude(solver, self._switches, self._is_among(sites))
        if start and start not in excluded:
            solver.setSolution(len(self._sites), self._switches, self._is_among(start).astype(float))
        return self._run(solver, scale, budget)

    def search_kernel(
        self, opened: Collection[str], closed: Collection[str], lane_count: int, cutoff: float, budget: Budget
    ) -> list[str] | None:
        """A plan below the cutoff, on only the lanes that the relaxation likes best. It proves nothing."""
        lower, upper = (bounds.copy() for bounds in self._program.bounds)
        lower[self._switches[self._is_among(opened)]] = 1
        upper[self._switches[self._is_among(closed)]] = 0
        lanes = np.array([at for at, index in enumerate(self._indices) if isinstance(index, tuple)])
        is_cut_off = np.array([self._indices[at][0] in closed or self._indices[at][1] in closed for at in lanes])
        upper[lanes[np.lexsort((self._reduced_costs[lanes], is_cut_off))[lane_count:]]] = 0
        options = OPTIONS | {"time_limit": budget.seconds_left, "objective_bound": _TYPICAL_OBJECTIVE}
        return self._run(
            highs.load(replace(self._scaled(cutoff), bounds=(lower, upper)), options), cutoff, budget
        ).sites

    def _is_among(self, sites: Collection[str]) -> Mask:
        return np.array([site in sites for site in self._sites])

    def _scaled(self, scale: float) -> highs.Program:
        cost = np.minimum(self._program.cost * (_TYPICAL_OBJECTIVE / scale), _COST_CEILING)
        return replace(self._program, cost=cost)

    def _run(self, solver: highspy.Highs, scale: float, budget: Budget) -> Branching:
        solver.cbMipInterrupt.subscribe(lambda event: event.interrupt(budget.is_cancelled()))
        ending = highs.run(solver)
        if ending == "infeasible":
            return Branching(None, np.inf, is_finished=True)
        openings, bound = self._openings(solver), solver.getInfo().mip_dual_bound
        opened = [site for site, share in openings.items() if share > 0.5] if openings else None
        return Branching(opened, _safe_bound(bound, scale) if bound < np.inf else 0.0, ending == "optimal")

    def _openings(self, solver: highspy.Highs) -> dict[str, float]:
        values = highs.found_values(solver)
        return {} if values is None else dict(zip(self._sites, values[self._switches], strict=True))


def _solves(relaxation: highspy.Highs) -> bool:
    """The relaxation only guides the search, which can do without it."""
    try:
        return highs.run(relaxation) == "optimal"
    except highs.SolverError:
        return False


def _safe_bound(objective: float, scale: float) -> float:
    return max(0.0, (objective / _TYPICAL_OBJECTIVE - _ALLOWANCE) * scale)


def _model_for(network: Network) -> Any:
    """Building a model costs more than updating it, so the last few are kept."""
    closed = b"".join(np.packbits(lanes).tobytes() for lanes in network.closed.values())
    key = (network.case.fingerprint, closed, *network.site_ids)
    model = _models.pop(key, None)
    if model is None:
        while len(_models) >= _MODELS_KEPT:
            _models.popitem(last=False)
        model = build_model(network)
        tighten(model, network)
    else:
        update_model(model, network)
        update_tightening(model, network)
    _models[key] = model
    return model


def compile_year(network: Network) -> tuple[highs.Program, list[Any]]:
    """As one year among many, in which a site with no minimum may be open and idle, and so need no way on."""
    with _pyomo_lock:
        model = _model_for(network)
        for (sender, _), sends in model.sends.items():
            if sender in model.sites and not model.min_t[sender].value:
                sends.value = 0.0
        return _compile(model, network)


def _compile(model: Any, network: Network) -> tuple[highs.Program, list[Any]]:
    """The model as well-scaled arrays, and the site or lane behind each column."""
    form = LinearStandardFormCompiler().write(model, format=StandardFormFormat.MIXED_STANDARD_FORM)
    is_whole = np.array([variable.parent_component() is model.is_open for variable in form.columns])
    switches = [variable for variable, whole in zip(form.columns, is_whole, strict=True) if whole]
    lower, upper = np.zeros(len(is_whole)), np.full(len(is_whole), np.inf)
    lower[is_whole], upper[is_whole] = np.array([variable.bounds for variable in switches]).T
    if network.has_closed_lanes:
        upper[[variable.ub == 0 for variable in form.columns]] = 0

    column_unit = np.where(is_whole, 1.0, network.mass_unit)
    matrix = csc_array(form.A @ diags_array(column_unit))
    row_unit = abs(matrix[:, ~is_whole]).max(axis=1).toarray().ravel()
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
        bounds=(lower, upper),
        matrix=matrix,
        row_bounds=(np.where(sense <= 0, side, -np.inf), np.where(sense >= 0, side, np.inf)),
        is_whole=is_whole,
    )
    return program, [variable.index() for variable in form.columns]
