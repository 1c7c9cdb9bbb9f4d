"""The smallest changes that each give a plan. None is offered until a plan has been found for it."""

from bisect import bisect_left
from collections.abc import Callable, Iterable, Iterator
from dataclasses import replace
from functools import partial
from itertools import zip_longest
from math import ceil, floor, inf, log10
from typing import Any

import numpy as np

from ...formulation.distances import lanes_of
from ...formulation.materials import below_standard, recovery_rates
from ...formulation.network import Network, tonnage_limits
from ...formulation.shares import RATES
from ...formulation.tier import Tier
from ...tiers import PICKUP, TIERS
from .. import tuning
from ..budget import Budget, OutOfTimeError
from ..cleanest import Cleanest, cleanest
from ..heuristic.search import Search
from ..heuristic.siting import fewest_sites
from ..heuristic.starts import uncapped_starts

Fix = dict[str, Any]

_MOST_FIXES = 4


def is_feasible(tier: Tier, budget: Budget) -> bool:
    """Whether some sites fit. False too if time runs out, so that no fix is offered on a guess."""
    return _fewest(tier, budget) is not None


def _fewest(tier: Tier, budget: Budget) -> int | None:
    try:
        sites = fewest_sites(tier, budget.part(tuning.ONE_FIT_SHARE))
    except OutOfTimeError:
        return None
    return None if sites is None else len(sites)


def failing_tiers(network: Network, budget: Budget) -> list[str]:
    return [name for name, tier in network.tiers.items() if not is_feasible(tier, budget)]


def siting_fixes(network: Network, budget: Budget) -> list[Fix]:
    """The fixes for a network with failing tiers, leaving the emission cap aside."""
    fixes = [*_standard_fixes(network), *_lower_target(network, budget), *_tier_fixes(network, budget)]
    fixes += [fix for key in RATES if (fix := _nearest_rate(network, key, budget))]
    if not fixes:  # a tier has no capacity at all, so it must get nothing
        fixes = [_collecting_nothing(network)]
    distinct = [fix for at, fix in enumerate(fixes) if fix not in fixes[:at]]
    working = [fix for fix in distinct if _has_siting(network.changed(fix), budget)]
    if not working and network.scenario.max_pickup_km is not None:
        return [fix | {"max_pickup_km": None} for fix in siting_fixes(network.changed({"max_pickup_km": None}), budget)]
    if not working and (network.scenario.is_chosen or network.scenario.collection_target):
        return [_collecting_nothing(network)]
    return sorted(working, key=len)[:_MOST_FIXES]


def _standard_fixes(network: Network) -> Iterator[Fix]:
    """Where the recovery standard closes something: each standard that a process meets, and a β that would do."""
    case, scenario = network.case, network.scenario
    if not (barred := below_standard(case, scenario, network.modules)):
        return
    rates = recovery_rates(case, scenario, network.modules)
    for rate in sorted({rates[case.process_of[site]] for site in barred}, reverse=True):
        yield {"recovery_standard": floor(100 * rate) / 100}
        if rate and (beta := ceil(100 * scenario.remanufacturing_rate * scenario.recovery_standard / rate) / 100) <= 1:
            yield {"remanufacturing_rate": beta}


def _collecting_nothing(network: Network) -> Fix:
    scenario = network.scenario
    keys: tuple[str, ...] = ("collection_target",) if scenario.is_chosen else ("collection_rate", "collection_target")
    keys += ("recovery_standard",)
    return {key: 0.0 for key in keys if getattr(scenario, key)} | _freed(network, TIERS)


def target_fixes(network: Network, budget: Budget) -> list[Fix]:
    """The fixes for a target above τ."""
    scenario = network.scenario
    raised, lowered = {"collection_rate": scenario.collection_target}, {"collection_target": scenario.collection_rate}
    working: list[Fix] = [fix for fix in (raised, lowered) if _has_siting(network.changed(fix), budget)]
    return working or [lowered | fix for fix in siting_fixes(network.changed(lowered), budget)]


def _lower_target(network: Network, budget: Budget) -> list[Fix]:
    """The highest target in whole percent at which a plan is found, if lowering it helps."""
    lower = range(ceil(100 * network.scenario.collection_target - 1e-9) if network.scenario.is_chosen else 0)

    def fails(percent: int) -> bool:
        return not _has_siting(network.changed({"collection_target": percent / 100}), budget)

    first_failing = bisect_left(lower, True, key=fails)
    return [{"collection_target": (first_failing - 1) / 100}] if first_failing else []


def lane_fixes(network: Network, budget: Budget) -> list[Fix]:
    """The fixes for a network that closed lanes leave with no plan. Often only a change of the data helps."""
    limits: Fix = {f"max_{name}": None for name, tier in network.tiers.items() if tier.limit < inf}
    freed = _freed(network, TIERS)
    candidates = [{key: value} for key, value in (limits | freed).items()]
    for name, tier in network.tiers.items():
        if np.isfinite(tier.max_t).any():
            candidates.append({f"capacity_scale_{name}": min(2 * network.scenario.capacity_scale(name), 1e6)})
    working = _longer_pickup(network, budget) + _lower_target(network, budget)
    working += [fix for fix in (*_standard_fixes(network), *candidates) if _has_siting(network.changed(fix), budget)]
    any_pickup: Fix = {} if network.scenario.max_pickup_km is None else {"max_pickup_km": None}
    together = [limits | freed | any_pickup, *([_collecting_nothing(network)] if network.may_leave else [])]
    return (working or [fix for fix in together if fix and _has_siting(network.changed(fix), budget)])[:_MOST_FIXES]


def _longer_pickup(network: Network, budget: Budget) -> list[Fix]:
    """The least `max_pickup_km`, in whole km, at which a plan is found, if raising it helps."""
    if (most := network.scenario.max_pickup_km) is None:
        return []
    km = lanes_of(network.case, network.scenario.changed({"max_pickup_km": None}))[PICKUP].km
    longer = np.unique(np.ceil(km[km > most])).tolist()
    first = bisect_left(longer, True, key=lambda limit: _has_siting(network.changed({"max_pickup_km": limit}), budget))
    return [{"max_pickup_km": limit} for limit in longer[first : first + 1]]


def _has_siting(network: Network, budget: Budget) -> bool:
    """Whether a plan is found, leaving the emission cap aside."""
    if network.scenario.is_target_out_of_reach or failing_tiers(network, budget):
        return False
    if not (network.has_closed_lanes or network.may_leave):
        return True
    search = Search(replace(network, emission_cap=inf))
    if not search.offer([()], budget) or not search.incumbent:
        search.improve([()], budget.part(tuning.ONE_SEARCH_SHARE))
        searching = budget.part(tuning.ONE_SEARCH_SHARE)
        search.improve(uncapped_starts(search.router.network, searching.part(tuning.START_SHARE)), searching)
    return search.incumbent is not None


def within_cap(network: Network, fix: Fix, least: Cleanest) -> Fix:
    """The fix, with the cap raised if its cleanest plan needs that."""
    return fix if least.emissions_t <= network.emission_cap else fix | {"emission_cap": _rounded_up(least.emissions_t)}


def cap_fixes(network: Network, least: Cleanest, budget: Budget) -> list[Fix]:
    """The fixes for a network whose only trouble is the emission cap."""

    def works(fix: Fix) -> bool:
        found = None if budget.is_spent else cleanest(network.changed(fix), budget.part(tuning.ONE_SOLVE_SHARE))
        return found is not None and found.emissions_t <= network.emission_cap

    fixes: list[Fix] = [{"emission_cap": _rounded_up(least.emissions_t)}]
    limits = {f"max_{name}": None for name, tier in network.tiers.items() if tier.limit < inf}
    for lifted in (limits, _freed(network, TIERS)):
        if lifted and works(lifted):
            singles = ({key: value} for key, value in lifted.items() if len(lifted) > 1)
            fixes.append(next(filter(works, singles), lifted))
    key = "collection_target" if network.scenario.is_chosen else "collection_rate"
    in_proportion = floor(100 * getattr(network.scenario, key) * network.emission_cap / least.emissions_t)
    rates: Iterator[Fix] = ({key: rate / 100} for rate in range(in_proportion, max(in_proportion - 4, 0), -1))
    return fixes + [fix for fix in [next(filter(works, rates), None)] if fix]


def _rounded_up(value: float) -> float:
    """The value to four significant digits."""
    decimals = 3 - floor(log10(value))
    return round(ceil(value * (1 + 1e-9) * 10.0**decimals) / 10.0**decimals, decimals)


def _tier_fixes(network: Network, budget: Budget) -> Iterator[Fix]:
    """One remedy for each failing tier, joined. A remedy may cure later tiers, or upset them."""
    for preference in range(3):
        fix: Fix = {}
        for _ in range(2 * len(TIERS)):
            current = network.changed(fix)
            if not (failing := failing_tiers(current, budget)):
                yield fix
                break
            if not (remedies := _remedies(current, failing[0], budget)):
                break
            fix |= remedies[min(preference, len(remedies) - 1)]


def _remedies(network: Network, name: str, budget: Budget) -> list[Fix]:
    """Single levers that cure a tier; failing that, the fewest that do so together."""
    singles = [
        fix
        for fix in (
            _higher_limit(network, name, budget),
            _fewer_forced(network, name, budget),
            _rescaled(network, name),
        )
        if fix
    ]
    if singles:
        return singles
    freed = _freed(network, [name])
    no_limit: Fix = {f"max_{name}": None} if network.tiers[name].limit < inf else {}
    for first, then in (
        (freed, partial(_higher_limit, budget=budget)),
        (freed, _rescaled),
        (no_limit, _rescaled),
        (freed | no_limit, _rescaled),
    ):
        if first and (second := then(network.changed(first), name)):
            return [first | second]
    return []


def _higher_limit(network: Network, name: str, budget: Budget) -> Fix | None:
    fewest = _fewest(replace(network.to_build(name), limit=inf), budget)
    return None if fewest is None else {f"max_{name}": fewest}


def _freed(network: Network, tiers: Iterable[str], sites: set[str] | None = None) -> Fix:
    """No longer force these sites, or any of these tiers, open or closed."""
    scenario = network.scenario
    released = {site for name in tiers for site in network.ids(name)} if sites is None else sites
    fix: Fix = {"plan": None} if scenario.plan is not None and sites is None else {}
    for key in ("open_sites", "closed_sites"):
        if released.intersection(getattr(scenario, key)):
            fix[key] = tuple(site for site in getattr(scenario, key) if site not in released)
    return fix


def _fewer_forced(network: Network, name: str, budget: Budget) -> Fix | None:
    scenario, tier = network.scenario, network.to_build(name)
    for recycler in sorted(set(scenario.closed_sites) & set(network.case.recycler_ids)):
        if is_feasible(network.changed(fix := _freed(network, [], {recycler})).tiers[name], budget):
            return fix
    listed = np.isin(tier.ids, [*scenario.open_sites, *scenario.closed_sites])

    def is_feasible_without(released: Any) -> bool:
        return is_feasible(
            replace(tier, must_open=tier.must_open & ~released, may_open=tier.may_open | released), budget
        )

    if network.scenario.plan is not None or not is_feasible_without(listed):
        for fix in ({"plan": None}, _freed(network, [name])):
            if fix and is_feasible(network.changed(fix).tiers[name], budget):
                return fix
        return None
    for at in np.flatnonzero(listed):  # keep forced every site that can stay so
        listed[at] = False
        listed[at] = not is_feasible_without(listed)
    return _freed(network, [name], {tier.ids[at] for at in np.flatnonzero(listed)})


def _rescaled(network: Network, name: str) -> Fix | None:
    """The nearest capacity multiplier at which some set of sites fits."""
    key, current = f"capacity_scale_{name}", network.scenario.capacity_scale(name)
    tier = network.changed({key: 1}).to_build(name)
    forced = np.flatnonzero(tier.must_open)
    spare = np.flatnonzero(tier.may_open & ~tier.must_open)
    scales = []
    for order in (np.argsort(-tier.max_t[spare]), np.argsort(tier.min_t[spare])):
        for count in range(int(min(len(spare), tier.limit - len(forced))) + 1):
            chosen = np.append(forced, spare[order[:count]])
            need, held = tier.min_t[chosen].sum(), tier.max_t[chosen].sum()
            if held > 0:
                scales.append(
                    _roundest_near(current, tier.least_tonnes / held, tier.most_tonnes / need if need else inf)
                )
    usable = [scale for scale in scales if 0 < scale <= 1e6 and scale != current]
    return {key: min(usable, key=lambda scale: abs(log10(scale / (current or 1e-9))))} if usable else None


def _roundest_near(current: float, least: float, most: float) -> float:
    """A short decimal between `least` and `most`, as near `now` as may be."""
    rounding: Callable[[float], int] = ceil if current < least else floor
    edge = float(min(max(current, least), most))
    short = (rounding(round(edge * 10**digits, 9)) / 10**digits for digits in range(2, 7))
    return next((scale for scale in short if scale > 0 and least <= scale <= most), edge)


def _nearest_rate(network: Network, key: str, budget: Budget) -> Fix | None:
    """The nearest whole percent at which every tier is feasible. Collecting nothing is no remedy."""
    current = round(100 * getattr(network.scenario, key), 9)
    scrap = float(network.scrap.sum())
    below = range(ceil(current) - 1, 0 if key == "collection_rate" else -1, -1)
    above = range(floor(current) + 1, 101)
    for percent in (p for pair in zip_longest(below, above) for p in pair if p is not None):
        if key != "collection_rate" and (network.case.recycler_ids or network.scenario.recovery_standard):
            tiers = list(network.changed({key: percent / 100}).tiers.values())  # α and β also decide which have room
        else:
            tonnes = tonnage_limits(network.scenario.model_copy(update={key: percent / 100}), scrap)
            tiers = [replace(tier, **tonnes[name]) for name, tier in network.tiers.items()]
        if all(is_feasible(tier, budget) for tier in tiers):
            return {key: percent / 100}
    return None
