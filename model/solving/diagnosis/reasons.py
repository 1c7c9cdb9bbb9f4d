"""Why a scenario has no plan, with the numbers."""

import numpy as np

from ...formulation.materials import below_standard, recovery_rates
from ...formulation.network import Network, recycler_capacities
from ...formulation.tier import Tier
from ...language.i18n import Listed, Text
from ...language.units import emissions, figure, percent, tonnes
from ...scenario import Scenario
from ...tiers import PICKUP, TIER_LABELS, ZONE
from ..bounds import onward_costs
from ..cleanest import Cleanest
from ..heuristic.routing import Routing


def tier_reasons(network: Network, name: str) -> list[Text]:
    """Why no set of the tier's sites fits."""
    case, scenario, tier = network.case, network.scenario, network.to_build(name)
    barred, reasons = below_standard(case, scenario, network.modules), []
    if barred.intersection(network.tiers[name].ids):
        reasons.append(standard_reason(network, barred))
    if forced := sorted(barred.intersection(np.compress(tier.must_open, tier.ids))):
        return [*reasons, Text("That includes {sites}, which must open.", sites=_names(network, forced))]
    if case.recycler_ids and name == "dismantling":
        message = Text(
            "The recyclers that exist can take {room} of the {tonnes} to be recycled in {year}.",
            room=tonnes(recycler_capacities(case, scenario, barred).sum()),
            tonnes=tonnes(network.tiers[name].least_tonnes),
            year=str(scenario.year),
        )
        reasons += [message] * bool(tier.least_tonnes)
    return reasons + _misfit_reasons(name, tier)


def standard_reason(network: Network, barred: set[str]) -> Text:
    rates = recovery_rates(network.case, network.scenario, network.modules)
    return Text(
        "The recovery standard of {standard} closes {sites}, where at most {rate} of the mass collected is recovered.",
        standard=percent(network.scenario.recovery_standard, 4),
        sites=_names(network, [site for site in network.case.process_of if site in barred]),
        rate=percent(max(rates[network.case.process_of[site]] for site in barred)),
    )


def _misfit_reasons(name: str, tier: Tier) -> list[Text]:
    facts = {"tier": TIER_LABELS[name], "tonnes": tonnes(tier.most_tonnes)}
    needed = facts | {"tonnes": tonnes(tier.least_tonnes)}
    forced = int(tier.must_open.sum())
    forced_need = tier.min_t[tier.must_open].sum()
    capacities = np.append(tier.max_t[tier.must_open], np.sort(tier.max_t[tier.may_open & ~tier.must_open])[::-1])
    count = int(min(max(tier.limit, forced), len(capacities)))
    held = capacities[:count].sum()
    reasons = []
    if forced > tier.limit:
        reasons.append(
            Text(
                "{tier} has {count} sites forced open, but its limit is {limit}.",
                **facts,
                count=forced,
                limit=tier.limit,
            )
        )
    if not tier.can_feed(forced_need):
        reasons.append(
            Text(
                "{tier} gets {tonnes}, but its sites forced open need at least {need}.",
                **facts,
                need=tonnes(forced_need),
            )
        )
    if not tier.has_room(held):
        reasons.append(_too_little_room(needed, count, len(capacities), held))
    if reasons:
        return reasons
    smallest = tier.min_t[tier.may_open].min()
    if smallest > tier.most_tonnes:
        return [
            Text(
                "{tier} gets only {tonnes}, too little for any site: the smallest needs {need}.",
                **facts,
                need=tonnes(smallest),
            )
        ]
    return [
        Text(
            "{tier} must take {tonnes}. Every set of sites that holds that much needs more than that to run.", **needed
        )
    ]


def _too_little_room(facts: dict[str, object], count: int, available: int, held: float) -> Text:
    if count == 0:
        return Text("{tier} must take {tonnes}, but no site may open.", **facts)
    if count == 1:
        return Text("{tier} must take {tonnes}, but one site holds at most {held}.", **facts, held=tonnes(held))
    if count == available:
        return Text(
            "{tier} must take {tonnes}, but all {count} sites that may open hold only {held}.",
            **facts,
            count=count,
            held=tonnes(held),
        )
    return Text(
        "{tier} must take {tonnes}, but {count} sites hold at most {held}.", **facts, count=count, held=tonnes(held)
    )


def lane_reasons(network: Network, nearest: Routing | None) -> list[Text]:
    """Why closed lanes leave no plan. `nearest` uses them least."""
    onward = onward_costs(network)
    zones = np.flatnonzero(np.isinf(onward[ZONE]) & (network.supply > 0))
    if not len(zones):
        stranded = [
            network.ids(leg[0])[nearest.places[leg[0]][row]]
            for leg in network.used_legs
            if nearest
            for row in np.flatnonzero(
                (nearest.flows[leg] * network.closed[leg][np.ix_(*(nearest.places[end] for end in leg))]).any(axis=1)
            )
        ]
        stranded = [place for place in stranded if place not in network.case.recycler_ids]
        message = Text(
            "Within these limits, closed lanes cut {places} off from sites with room. Reopen a lane, or ease a limit.",
            places=_names(network, stranded),
        )
        return [message]
    reasons = [
        Text(
            "Closed lanes cut off {places}: no route leads through sites that may open. Reopen a lane, or add a site.",
            places=_names(network, [network.zone_ids[at] for at in zones]),
        )
    ]
    reached = {ZONE: np.isin(np.arange(len(network.zone_ids)), zones)}
    for a, b in network.used_legs:
        ways = ~network.closed[a, b] & network.tiers[b].usable
        reached[b] = ways[reached[a]].any(axis=0) & np.isinf(onward[b])
        if ends := [network.ids(a)[at] for at in np.flatnonzero(reached[a] & ~ways.any(axis=1))]:
            reasons.append(
                Text("{tier} cannot be reached from {places}.", tier=TIER_LABELS[b], places=_names(network, ends))
            )
    return reasons


def _names(network: Network, ids: list[str]) -> Listed:
    return Listed(dict.fromkeys(network.case.names[place] for place in ids))


def cap_reason(least: Cleanest, cap: float) -> Text:
    floor = emissions(least.emissions_t if least.is_proven else least.bound)
    return Text("Haulage must emit at least {least}, but the cap is {cap}.", least=floor, cap=emissions(cap))


def target_reason(scenario: Scenario) -> Text:
    return Text(
        "The target is to collect {target}, but at most {rate} can be collected (τ).",
        target=percent(scenario.collection_target, 4),
        rate=percent(scenario.collection_rate, 4),
    )


def choice_reasons(network: Network) -> list[Text]:
    """Why no tonnage between the least and the most has a plan, though each tier by itself can take some."""
    centres, is_cut_off = network.tiers["collection"], np.isinf(onward_costs(network)[ZONE])
    span = {"least": tonnes(centres.least_tonnes), "most": tonnes(centres.most_tonnes)}
    if not centres.has_room(reached := network.supply[~is_cut_off].sum()):
        message = Text(
            "The target needs {least}, but only {reached} has a route through sites that may open.",
            **span,
            reached=tonnes(reached),
        )
        return [message, *lane_reasons(network, None)]
    message = Text(
        "No tonnage from {least} to {most} suits all four tiers at once, given their sites' minimums, capacities and "
        "open lanes.",
        **span,
    )
    return [message]


def pickup_reason(network: Network) -> Text:
    """Why there is no plan, where a longer pickup would give one."""
    most = figure(network.scenario.max_pickup_km or 0)
    is_served = (~network.closed[PICKUP] & network.tiers["collection"].usable).any(axis=1) | (network.supply == 0)
    if unserved := [network.zone_ids[at] for at in np.flatnonzero(~is_served)]:
        return Text(
            "No collection centre may open within {km} km of {places}.", km=most, places=_names(network, unserved)
        )
    return Text(
        "With pickups of at most {km} km, the collection centres cannot take the scrap within their limits.", km=most
    )
