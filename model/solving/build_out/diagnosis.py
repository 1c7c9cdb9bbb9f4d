"""Why a build-out has no plan, and in which year. No fix is offered until a whole schedule has been found for it."""

from bisect import bisect_left
from collections.abc import Iterator, Mapping
from contextlib import suppress
from itertools import islice
from typing import Any

import numpy as np

from ...formulation.horizon import Horizon
from ...formulation.plan import NoPlan
from ...language.errors import InputError
from ...language.i18n import Text
from ...language.units import tonnes
from ...paths import undated
from ...scenario import LEVERS, Scenario
from ...tiers import TIER_LABELS, TIERS
from .. import tuning
from ..budget import Budget, OutOfTimeError
from ..diagnosis.fixes import Fix
from ..diagnosis.reasons import target_reason, tier_reasons
from ..heuristic.siting import fewest_sites
from ..solve import solve_network
from .min_uptime import repair_tier, repair_uptime
from .nesting import first_search

_MOST_FIXES = 4
_MOST_JOINED = 4  # remedies for different years, in one fix
_CHECK_SECONDS = 0.5


def plain_reasons(horizon: Horizon, budget: Budget) -> list[Text]:
    """Those that the tiers' capacities and minimums give. Raises OutOfTimeError if undecided."""
    if beyond := horizon.out_of_reach:
        reasons = [target_reason(horizon.scenarios[beyond[0]])]
        return in_year(horizon, beyond[0], reasons) if horizon.scenario.points else reasons
    if failing := _misfit_years(horizon, budget):
        network = horizon.networks[failing[0]]
        reasons = [
            reason
            for name, tier in network.tiers.items()
            if fewest_sites(tier, budget) is None
            for reason in tier_reasons(network, name)
        ]
        more = Text(
            "Years with no plan of their own: {count}, of which the last is {year}.",
            count=len(failing),
            year=str(horizon.years[failing[-1]]),
        )
        return in_year(horizon, failing[0], reasons) + [more] * (len(failing) > 1)
    return [reason for name in TIERS if (reason := _life_reason(horizon, name, budget))]


def in_year(horizon: Horizon, at: int, reasons: list[Text]) -> list[Text]:
    return [Text("In {year}: {reason}", year=str(horizon.years[at]), reason=reason) for reason in reasons]


def _misfit_years(horizon: Horizon, budget: Budget) -> list[int]:
    return [
        at
        for at, network in enumerate(horizon.networks)
        if any(fewest_sites(tier, budget) is None for tier in network.tiers.values())
    ]


def _life_reason(horizon: Horizon, name: str, budget: Budget) -> Text | None:
    tiers, life = [network.tiers[name] for network in horizon.networks], horizon.scenario.site_life
    fewest = np.zeros((len(tiers), len(tiers[0].ids)), dtype=bool)
    for is_open, tier in zip(fewest, tiers, strict=True):
        is_open[fewest_sites(tier, budget)] = True

    def fails_by(at: int) -> bool:
        return repair_tier(tiers[: at + 1], fewest[: at + 1], life, budget) is None

    if not fails_by(len(tiers) - 1):
        return None
    at = bisect_left(range(len(tiers)), True, key=fails_by)
    facts = {
        "year": str(horizon.years[at]),
        "tier": TIER_LABELS[name],
        "tonnes": tonnes(tiers[at].most_tonnes),
        "life": life,
    }
    if (tiers[at - 1].may_open & ~tiers[at].may_open).any():
        return Text(
            "In {year}: the recovery standard closes sites that earlier years need, and a site stays open for "
            "{life} years.",
            **facts,
        )
    if tiers[at].most_tonnes < tiers[at - 1].most_tonnes:
        return Text(
            "In {year}: {tier} gets only {tonnes}. The sites that earlier years need stay open for {life} years, and "
            "need more than that to run.",
            **facts,
        )
    return Text(
        "In {year}: {tier} must take {tonnes}. The sites that suit earlier years stay open for {life} years, and no "
        "set of sites that includes them fits the limits.",
        **facts,
    )


def joint_reason(horizon: Horizon, budget: Budget) -> Text:
    """For years that each have a plan, but that HiGHS has proven to have none together."""
    from .milp import years_brancher  # Pyomo is slow to import

    def fails_by(at: int) -> bool:
        with suppress(OutOfTimeError):
            return (
                years_brancher(horizon, budget, at + 1).branch(None, [], 1.0, budget.part(tuning.ONE_SOLVE_SHARE)).bound
                == np.inf
            )
        return False

    at = bisect_left(range(len(horizon) - 1), True, key=fails_by)
    return Text(
        "By {year}, the sites that must stay open for {life} years cannot all be fed within the emission cap and the "
        "open lanes.",
        year=str(horizon.years[at]),
        life=horizon.scenario.site_life,
    )


def find_fixes(horizon: Horizon, budget: Budget) -> list[Fix]:
    """Changes to the years and the lives, and the one-year solver's own remedies for the years that fail."""
    fixes = list(_timing_fixes(horizon, budget.part(tuning.TIMING_FIXES_SHARE)))
    for fix in _year_fixes(horizon, budget):
        if (
            whole := _completed(horizon, fix, _MOST_JOINED - 1, budget.part(tuning.JOINED_FIX_SHARE))
        ) and whole not in fixes:
            fixes.append(whole)
    return sorted(fixes, key=len)[:_MOST_FIXES]


def _completed(horizon: Horizon, fix: Fix, depth: int, budget: Budget) -> Fix | None:
    """The fix, with whatever the other years then need."""
    if budget.is_spent or (changed := _changed(horizon, fix)) is None:
        return None
    if _has_schedule(changed, budget):
        return fix
    for more in islice(_year_fixes(changed, budget), 1 if depth else 0):
        if whole := _completed(horizon, fix | more, depth - 1, budget.part(tuning.JOINED_FIX_SHARE)):
            return whole
    return next((fix | more for more in _timing_fixes(changed, budget)), None)


def _year_fixes(horizon: Horizon, budget: Budget) -> Iterator[Fix]:
    """For the busiest of the years that have no plan even by themselves."""
    failing: list[int] = []
    with suppress(OutOfTimeError):
        failing = horizon.out_of_reach or _misfit_years(horizon, budget)
        if not failing and (search := first_search(horizon, [], _check(budget))) and search.best is not None:
            failing = search.broken_years(search.best)
    for alike in sorted({horizon.first_alike[at] for at in failing}, key=lambda at: -horizon.handled[at].sum()):
        if budget.is_spent:
            return
        if isinstance(
            result := solve_network(horizon.networks[alike], [], budget.part(tuning.ONE_SOLVE_SHARE)), NoPlan
        ):
            yield from (_along_paths(horizon.scenario, horizon.scenarios[alike], fix) for fix in result.fixes)
            return


def _along_paths(scenario: Scenario, failing: Scenario, fix: Mapping[str, Any]) -> Fix:
    """One year's fix for all the years. Where it lowers a setting that has a path, no year stays above it."""
    whole: Fix = {}
    for key, value in fix.items():
        own = [key, *(point for point in scenario.points if undated(point) == key)]
        if key not in scenario.paths or value is None or failing.value(key) is None:
            whole |= dict.fromkeys(own, value)
        else:
            limit = min if value < failing.value(key) else max
            known = {point: now for point in own if (now := scenario.value(point)) is not None}
            whole |= {point: value for point, now in known.items() if limit(now, value) != now}
    return whole


def _timing_fixes(horizon: Horizon, budget: Budget) -> Iterator[Fix]:
    """For each of these levers, the nearest value that gives a schedule."""
    scenario, years = horizon.scenario, horizon.years
    most_wait = 0 if scenario.is_chosen else int(LEVERS["max_wait"].most)
    nearest_first = {
        "max_wait": range(scenario.max_wait + 1, min(len(years) + 10, most_wait + 1)),
        "site_life": range(min(scenario.site_life, len(years)) - 1, 0, -1),
        "first_year": years[1:],
        "last_year": years[-2::-1],
    }
    for at, (key, values) in enumerate(nearest_first.items()):
        share = budget.part(1 / (len(nearest_first) - at))
        for value in values:
            if share.is_spent:
                break
            changed = _changed(horizon, {key: value})
            if changed and changed.handled.any() and _has_schedule(changed, share):
                yield {key: value}
                break


def _changed(horizon: Horizon, fix: Fix) -> Horizon | None:
    with suppress(InputError):
        return horizon.changed(fix)
    return None


def _has_schedule(horizon: Horizon, budget: Budget) -> bool:
    """False too if time runs out, so that no fix is offered on a guess."""
    with suppress(OutOfTimeError):
        if horizon.out_of_reach or _misfit_years(horizon, budget):
            return False
        if not any(network.rules for network in horizon.searched):
            nothing = np.zeros((len(horizon), len(horizon.searched[0].site_ids)), dtype=bool)
            return repair_uptime(horizon, nothing, budget) is not None  # sites that hold the tonnes then have flows
        search = first_search(horizon, [], _check(budget))
        return search is not None and search.cost < np.inf
    return False


def _check(budget: Budget) -> Budget:
    return Budget.of(min(_CHECK_SECONDS, budget.seconds_left), budget.is_cancelled)
