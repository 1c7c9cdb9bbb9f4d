"""The best plan for a scenario, or the reason that there is none."""

from dataclasses import replace
from importlib import import_module
from math import inf
from time import perf_counter
from typing import Any

from ..case import Case
from ..formulation.network import Network, build_network
from ..formulation.plan import NoPlan, Plan, Result
from ..formulation.unused import unused_inputs
from ..language.i18n import Listed, Text
from ..scenario import Scenario
from . import tuning
from .attempt import Attempt
from .budget import DEFAULT_TIME_LIMIT, Budget, OutOfTimeError, check_time_limit
from .cleanest import Cleanest, as_clean, cleanest
from .diagnosis.fixes import Fix, cap_fixes, lane_fixes, siting_fixes, target_fixes, within_cap
from .diagnosis.reasons import cap_reason, choice_reasons, lane_reasons, pickup_reason, target_reason, tier_reasons
from .heuristic.search import Search
from .heuristic.siting import fewest_sites
from .heuristic.starts import first_sites
from .highs import SolverError
from .optimiser import Starts, optimise, simplified
from .pricing import plan_from_flows, under, usage_of
from .strategy import is_nearly_uncapacitated, search_applies
from .tolerances import CAP_TOLERANCE


def import_pyomo() -> None:
    """No command should wait for it unless it solves, and no time limit should include it."""
    import_module(".milp.compiling", __package__)


def solve(
    case: Case, scenario: Scenario | None = None, /, *, time_limit: float = DEFAULT_TIME_LIMIT, **settings: Any
) -> Result:
    """Solve the case's own scenario, or the one given, with any `settings` changed.

    Returns a Plan, or a NoPlan that says why. Raises InputError for a bad setting.
    """
    check_time_limit(time_limit)
    import_pyomo()
    started = perf_counter()
    budget = Budget.of(time_limit)
    scenario = case.scenario(settings, scenario)
    result = under(case, scenario, solve_network(build_network(case, scenario), [], budget))
    return replace(result, seconds=perf_counter() - started, unused=unused_inputs(case, scenario))


def solve_network(network: Network, starts: Starts, budget: Budget) -> Result:
    """The best plan, or why there is none. `starts`, sets of sites to try first, change only the speed."""
    started = perf_counter()
    budget = replace(budget, deadline=budget.deadline - network.lane_count * tuning.LAST_STEP_SECONDS_PER_LANE)
    try:
        result = _solve(network, starts, budget)
    except OutOfTimeError:
        result = _undecided(network)
    except SolverError as failure:
        result = NoPlan(network.scenario, "unknown", (failure.message,))
    return replace(result, seconds=perf_counter() - started)


def quick_plan(network: Network, starts: Starts, budget: Budget) -> Plan | None:
    """A valid plan with no proof, and with no use of Pyomo. None if the search finds none."""
    if not search_applies(network) or network.scenario.is_target_out_of_reach:
        return None
    if network.scenario.objective == "emissions":
        clean = Search(network.emissions_alone())
        clean.improve(starts or first_sites(clean.router.network, budget.part(tuning.QUICK_START_SHARE)), budget)
        search = Search(network)
        search.offer([clean.sites] if clean.best else [], budget)
    else:
        search = Search(simplified(network))
        is_cold = not starts or network.may_leave or network.case.recycler_ids
        first = first_sites(search.router.network, budget.part(tuning.QUICK_START_SHARE)) if is_cold else []
        search.improve([*starts, *first], budget)
    if search.incumbent is None:
        return None
    usage = usage_of(network, search.incumbent, search.router.network)
    return replace(plan_from_flows(usage, search.router.least_cost), status="feasible")


def _solve(network: Network, starts: Starts, budget: Budget) -> Result:
    fitting = budget.with_grace()
    if network.scenario.is_target_out_of_reach:
        fixes, _ = _within_cap(network, target_fixes(network, fitting), budget)
        return NoPlan(network.scenario, "infeasible", (target_reason(network.scenario),), fixes)
    if failing := [name for name, tier in network.tiers.items() if fewest_sites(tier, fitting) is None]:
        return _explain_tiers(network, failing, budget.with_grace())
    if network.scenario.objective == "emissions":
        return _least_emissions(network, budget)
    return _least_cost(network, starts, budget)


def _least_cost(network: Network, starts: Starts, budget: Budget) -> Result:
    if network.emission_cap < inf:
        if first := quick_plan(network, starts, budget.part(tuning.CAPPED_START_SHARE)):
            starts = [first.sites]
        elif (least := cleanest(network, budget.part(tuning.CLEANEST_FOR_CAP_SHARE))) is None:
            return _explain_lanes(network, optimise(network.emissions_alone(), [], budget), budget)
        elif least.emissions_t > network.emission_cap * (1 + CAP_TOLERANCE):
            return _explain_cap(network, least, budget)
        else:
            starts = [least.sites]
        return _plan(network, optimise(network, starts, budget))
    attempt = optimise(network, starts, budget)
    return _plan(network, attempt) if attempt.incumbent else _explain_lanes(network, attempt, budget)


def _least_emissions(network: Network, budget: Budget) -> Result:
    least = cleanest(
        network, budget.part(tuning.CLEANEST_SHARE["loose" if is_nearly_uncapacitated(network) else "tight"])
    )
    if least is None:
        return _explain_lanes(network, optimise(network.emissions_alone(), [], budget), budget)
    if least.emissions_t > network.emission_cap * (1 + CAP_TOLERANCE):
        return _explain_cap(network, least, budget)
    plan = _plan(network, optimise(as_clean(network, least), [least.sites], budget))
    return replace(plan, status="feasible") if isinstance(plan, Plan) and not least.is_proven else plan


def _plan(network: Network, attempt: Attempt) -> Result:
    if attempt.incumbent is None:
        if attempt.failure:
            raise attempt.failure
        return _ruled_out(network) if attempt.bound == inf and not search_applies(network) else _undecided(network)
    plan = plan_from_flows(attempt.incumbent, attempt.bound)
    return replace(plan, failure=attempt.failure.message) if attempt.failure and plan.status != "optimal" else plan


def _explain_lanes(network: Network, attempt: Attempt, budget: Budget) -> NoPlan:
    """Every tier can hold its tonnes, so only closed lanes can rule a plan out, or tiers that need different tonnes."""
    if attempt.bound == inf and not search_applies(network):
        return _ruled_out(network)
    if attempt.bound < inf or not (network.has_closed_lanes or network.may_leave):
        if attempt.failure:
            raise attempt.failure
        return _undecided(network)
    fixes, _ = _within_cap(network, lane_fixes(network, budget.with_grace()), budget)
    if any("max_pickup_km" in fix for fix in fixes):
        return NoPlan(network.scenario, "infeasible", (pickup_reason(network),), fixes)
    reasons = choice_reasons(network) if network.may_leave else lane_reasons(network, attempt.nearest)
    return NoPlan(network.scenario, "infeasible", tuple(reasons), fixes)


def _ruled_out(network: Network) -> NoPlan:
    """The equations have no solution, under a rule that no diagnosis knows."""
    message = Text("No plan obeys all of these rules at once: {rules}.", rules=Listed(sorted(network.rules)))
    return NoPlan(network.scenario, "infeasible", (message,))


def _undecided(network: Network, *fixes: dict[str, Any]) -> NoPlan:
    message = Text("The search ended before it found a plan or ruled one out. Allow more time.")
    return NoPlan(network.scenario, "unknown", (message,), fixes)


def _explain_cap(network: Network, least: Cleanest, budget: Budget) -> NoPlan:
    if not least.is_proven and least.bound <= network.emission_cap:
        return _undecided(network, within_cap(network, {}, least))
    reason = cap_reason(least, network.emission_cap)
    return NoPlan(network.scenario, "infeasible", (reason,), tuple(cap_fixes(network, least, budget)))


def _explain_tiers(network: Network, failing: list[str], budget: Budget) -> NoPlan:
    reasons = [reason for name in failing for reason in tier_reasons(network, name)]
    fixes, lowest = _within_cap(network, siting_fixes(network, budget), budget)
    if lowest and lowest.bound > network.emission_cap:
        reasons.append(
            Text(
                "Even if that is mended, another problem remains: {reason}",
                reason=cap_reason(lowest, network.emission_cap),
            )
        )
    return NoPlan(network.scenario, "infeasible", tuple(reasons), fixes)


def _within_cap(network: Network, fixes: list[Fix], budget: Budget) -> tuple[tuple[Fix, ...], Cleanest | None]:
    """The fixes, each with the cap raised if need be, and the cleanest plan of any."""
    if network.emission_cap == inf:
        return tuple(fixes), None
    cleanests = [(fix, least) for fix in fixes if (least := cleanest(network.changed(fix), budget.part(0.3)))]
    raised = sorted((within_cap(network, fix, least) for fix, least in cleanests), key=len)
    return tuple(raised), min((least for _, least in cleanests), key=lambda least: least.bound, default=None)
