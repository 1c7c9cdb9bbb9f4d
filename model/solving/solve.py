"""The best plan for a scenario, or the reason that there is none."""

from dataclasses import replace
from math import inf
from time import perf_counter
from typing import Any

from ..case import Case
from ..errors import InputError
from ..i18n import Text
from ..network import Network, build_network
from ..plan import NoPlan, Plan, Result
from ..scenario import Scenario
from .budget import Budget
from .cleanest import Cleanest, cleanest
from .fixes import cap_fixes, failing_tiers, siting_fixes, within_cap
from .optimiser import Starts, optimise, simple_bound
from .pricing import price
from .reasons import cap_reason, tier_reasons
from .search import Search
from .siting import ids_of

DEFAULT_TIME_LIMIT = 60.0


def solve(
    case: Case, scenario: Scenario | None = None, /, *, time_limit: float = DEFAULT_TIME_LIMIT, **settings: Any
) -> Result:
    """Solve the case's own scenario, or the one given, with any `settings` changed.

    Returns a Plan, or a NoPlan that says why. Raises InputError for a bad setting.
    """
    started = perf_counter()
    check_time_limit(time_limit)
    budget = Budget.of(time_limit)
    result = solve_network(build_network(case, case.scenario(settings, scenario)), [], budget)
    return replace(result, seconds=perf_counter() - started)


def check_time_limit(seconds: float) -> None:
    if not seconds >= 0:
        raise InputError(Text("The time limit cannot be {value}. Use 0 seconds or more.", value=seconds))


def solve_network(network: Network, starts: Starts, budget: Budget) -> Result:
    """`starts` are sets of sites worth trying first. They change the speed, never a proven total."""
    started = perf_counter()
    if failing := failing_tiers(network):
        result: Result = _explain_tiers(network, failing, budget)
    elif network.scenario.objective == "emissions":
        result = _least_emissions(network, budget)
    else:
        result = _least_cost(network, starts, budget)
    return replace(result, seconds=perf_counter() - started)


def quick_plan(network: Network, starts: Starts, budget: Budget) -> Plan | None:
    """A valid plan with no proof, and with no use of Pyomo. None if the search finds none."""
    if network.scenario.objective == "emissions":
        clean = Search(network.emissions_alone())
        clean.improve(starts or [()], budget)
        search = Search(network)
        search.offer([ids_of(network, clean.best.siting)] if clean.best else [], budget)
    else:
        search = Search(network)
        search.improve(starts or [()], budget)
    if search.best is None or search.best.penalty:
        return None
    return replace(price(network, search.best, simple_bound(network)), status="feasible")


def _least_cost(network: Network, starts: Starts, budget: Budget) -> Result:
    if network.emission_cap < inf:
        if first := quick_plan(network, starts, budget.part(0.2)):
            starts = [first.sites]
        elif (least := cleanest(network, budget.part(0.6))) and least.emissions_t > network.emission_cap * (1 + 1e-10):
            return _explain_cap(network, least, budget)
        elif least:
            starts = [least.sites]
    search, bound = optimise(network, starts, budget)
    if search.best is None or search.best.penalty:
        return _undecided(network)
    return price(network, search.best, bound)


def _least_emissions(network: Network, budget: Budget) -> Result:
    least = cleanest(network, budget.part(0.5))
    if least is None:
        return _undecided(network)
    if least.emissions_t > network.emission_cap * (1 + 1e-10):
        return _explain_cap(network, least, budget)
    capped = replace(network, emission_cap=least.emissions_t * (1 + 1e-9))
    search, bound = optimise(capped, [least.sites], budget)
    if search.best is None or search.best.penalty:
        return _undecided(network)
    plan = price(network, search.best, bound)
    return plan if least.is_proven else replace(plan, status="feasible")


def _undecided(network: Network, *fixes: dict[str, Any]) -> NoPlan:
    message = Text("The search ended before it found a plan or ruled one out. Allow more time.")
    return NoPlan(network.scenario, "unknown", (message,), fixes)


def _explain_cap(network: Network, least: Cleanest, budget: Budget) -> NoPlan:
    if not least.is_proven and least.bound <= network.emission_cap:
        return _undecided(network, within_cap(network, {}, least))
    reason = cap_reason(least, network.emission_cap)
    return NoPlan(network.scenario, "infeasible", (reason,), tuple(cap_fixes(network, least, budget)))


def _explain_tiers(network: Network, failing: list[str], budget: Budget) -> NoPlan:
    reasons = [reason for name in failing for reason in tier_reasons(name, network.tiers[name])]
    fixes = siting_fixes(network)
    if network.emission_cap < inf:
        cleanests = [(fix, least) for fix in fixes if (least := cleanest(network.changed(fix), budget.part(0.3)))]
        fixes = sorted((within_cap(network, fix, least) for fix, least in cleanests), key=len)
        lowest = min((least for _, least in cleanests), key=lambda least: least.bound, default=None)
        if lowest and lowest.bound > network.emission_cap:
            reasons.append(Text("Even with that mended: {reason}", reason=cap_reason(lowest, network.emission_cap)))
    return NoPlan(network.scenario, "infeasible", tuple(reasons), tuple(fixes))
