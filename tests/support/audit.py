"""Checks a plan against the case's tables, sharing no arithmetic with the product."""

from collections import defaultdict
from math import acos, cos, isnan, radians, sin

from pytest import approx

from model.tiers import LEGS, TIERS


def road_km(a, b, detour):
    if (a["lat"], a["lon"]) == (b["lat"], b["lon"]):
        return 0
    lat, other, across = radians(a["lat"]), radians(b["lat"]), radians(a["lon"] - b["lon"])
    return 6371.0088 * acos(sin(lat) * sin(other) + cos(lat) * cos(other) * cos(across)) * detour


def assert_valid(case, plan, scrap=None, may_idle=False):
    """`scrap` gives each zone's tonnes, where they are not the table's. In a build-out, an open site `may_idle`."""
    s = plan.scenario
    zones = {row["id"]: row for row in case.zones.to_dict("records")}
    sites = {row["id"]: row for row in case.sites.to_dict("records")}
    lanes = {(row["from"], row["to"]): row for row in case.tables["lanes"].to_dict("records")}
    scrap = scrap or {
        z: r["scrap_mw"] * s.tonnes_per_mw if isnan(r["scrap_t"]) else r["scrap_t"] for z, r in zones.items()
    }
    slack = 1e-7 * sum(scrap.values()) + 1e-12

    sent, received = defaultdict(float), defaultdict(float)
    transport = tonne_km = 0
    for flow in plan.flows:
        start, end = (zones | sites)[flow.sender], sites[flow.receiver]
        assert flow.tonnes > 0 and (start.get("tier", "zone"), end["tier"]) in LEGS
        own = {key: value for key, value in lanes.get((flow.sender, flow.receiver), {}).items() if value == value}
        km = own.get("km", road_km(start, end, s.detour_factor))
        assert flow.km == approx(km, abs=1e-3)
        truck_km = km * (s.pickup_scale if flow.sender in zones else 1)
        assert flow.sender in sites or s.max_pickup_km is None or km <= s.max_pickup_km + 1e-6
        transport += flow.tonnes * own.get("cost_per_t", truck_km * s.freight_rate)
        tonne_km += flow.tonnes * truck_km
        sent[flow.sender, end["tier"]] += flow.tonnes
        received[flow.receiver] += flow.tonnes

    left = {zone: scrap[zone] - sent[zone, "collection"] for zone in zones}
    for zone in zones:
        spare = s.collection_rate * scrap[zone] - sent[zone, "collection"]
        assert spare >= -slack and (spare <= slack or s.collection == "chosen")
    assert plan.tonnes["uncollected"] == approx(sum(left.values()), abs=slack)
    assert sum(left.values()) <= (1 - s.collection_target) * sum(scrap.values()) + slack
    onward = {
        "collection": ("dismantling", s.dismantling_rate),
        "dismantling": ("remanufacturing", s.remanufacturing_rate),
    }
    for site, row in sites.items():
        inflow, scale = received[site], getattr(s, f"capacity_scale_{row['tier']}")
        if row["tier"] in onward:
            tier, share = onward[row["tier"]]
            assert sent[site, tier] == approx(share * inflow, abs=slack)
            assert sent[site, "disposal"] == approx((1 - share) * inflow, abs=slack)
        if site in plan.open[row["tier"]]:
            assert isnan(row["min_t"]) or inflow >= row["min_t"] * scale - slack
            assert isnan(row["max_t"]) or inflow <= row["max_t"] * scale + slack
            assert inflow > 0 or site in s.open_sites or s.plan or may_idle
        else:
            assert inflow == 0
    for tier, name in (("remanufacturing", "remanufactured"), ("disposal", "disposed")):
        assert plan.tonnes[name] == approx(sum(received[site] for site in plan.open[tier]), abs=slack)
    ends = plan.tonnes["uncollected"] + plan.tonnes["remanufactured"] + plan.tonnes["disposed"]
    assert ends == approx(sum(scrap.values())) == plan.tonnes["scrap"]

    assert set(s.open_sites) <= set(plan.sites) and not set(s.closed_sites) & set(plan.sites)
    for tier in TIERS:
        assert getattr(s, f"max_{tier}") is None or len(plan.open[tier]) <= getattr(s, f"max_{tier}")
    emissions = tonne_km * s.emission_factor / 1000
    assert plan.emissions_t == approx(emissions)
    assert s.emission_cap is None or emissions <= s.emission_cap * (1 + 1e-6) + 1e-9

    removal = 0
    for zone, row in zones.items():
        small = 0 if isnan(row["distributed_share"]) else row["distributed_share"]
        per_watt = s.removal_cost * (1 - small) + s.distributed_removal_cost * small
        removal += (scrap[zone] - left[zone] * (s.removal_basis == "collected")) / s.tonnes_per_mw * 1e6 * per_watt
    scales = defaultdict(lambda: 1, dict.fromkeys(("dismantling", "remanufacturing"), s.processing_cost_scale))
    costs = {
        "fixed": sum(sites[site]["fixed_cost"] + _yearly(sites[site]["build_cost"], s) for site in plan.sites)
        * s.fixed_cost_scale,
        "removal": removal,
        "transport": transport,
        "processing": sum(received[site] * row["unit_cost"] * scales[row["tier"]] for site, row in sites.items()),
        "carbon": emissions * s.carbon_price,
    }
    into = {tier: sum(received[site] for site in plan.open[tier]) for tier in TIERS}
    others = _other_terms(case, s, left, into)
    noise = 1e-6 + 1e-12 * max(map(abs, (costs | others).values()), default=0) + 1e-9 * sum(scrap.values())
    assert plan.costs == approx(costs | (others if s.collection == "chosen" else {}), rel=1e-7, abs=noise)
    net = costs["fixed"] + costs["transport"] + costs["processing"] + others["landfill"] + others["revenue"]
    no_recycling = _other_terms(case, s, scrap, dict.fromkeys(TIERS, 0))["landfill"]
    public = -(others["tax"] + others["subsidy"] + others["credit"])
    found = plan.balance
    assert (found.net_cost, found.no_recycling_cost, found.public_cost) == approx(
        (net, no_recycling, public), 1e-6, noise
    )
    assert plan.bound <= plan.total and (plan.status != "optimal" or plan.gap <= 1e-6)


def _yearly(build_cost, s):
    return 0 if isnan(build_cost) else build_cost / sum((1 + s.discount_rate) ** -k for k in range(s.site_life))


def _fee(case, s, zone):
    if not isnan(zone["landfill_cost"]):
        return zone["landfill_cost"]
    landfills = case.sites.query("tier == 'disposal'").to_dict("records")
    _, nearest = min((road_km(zone, site, 1), site["unit_cost"]) for site in landfills)
    return nearest if s.landfill_cost is None else s.landfill_cost


def _other_terms(case, s, left, into):
    """The terms that the paper leaves out."""
    fees = {zone["id"]: _fee(case, s, zone) * s.landfill_cost_scale for zone in case.zones.to_dict("records")}
    table = case.tables["materials"]
    share = table["crystalline_share"] * (1 - s.thin_film_share) + table["thin_film_share"] * s.thin_film_share
    recovered = into["remanufacturing"] * share * table["recovery_yield"]
    saved = (recovered * table["avoided_kg_per_kg"]).sum() - into["dismantling"] * s.treatment_emissions / 1000
    return {
        "landfill": sum(fees[zone] * tonnes for zone, tonnes in left.items()),
        "tax": s.landfill_tax * (sum(left.values()) + into["disposal"]),
        "subsidy": -s.recycling_subsidy * into["dismantling"],
        "credit": -s.carbon_credit * saved if len(table) else 0,
        "revenue": -(recovered * table["price_per_t"]).sum() * s.material_price_scale,
    }
