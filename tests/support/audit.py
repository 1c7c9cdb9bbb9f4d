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
    firms = {row["id"]: row | {"tier": "dismantling"} for row in case.tables["recyclers"].to_dict("records")}
    lanes = {(row["from"], row["to"]): row for row in case.tables["lanes"].to_dict("records")}
    scrap = scrap or {
        z: r["scrap_mw"] * s.tonnes_per_mw if isnan(r["scrap_t"]) else r["scrap_t"] for z, r in zones.items()
    }
    slack = 1e-7 * sum(scrap.values()) + 1e-12

    sent, received = defaultdict(float), defaultdict(float)
    transport = tonne_km = 0
    for flow in plan.flows:
        start, end = (zones | sites)[flow.sender], (sites | firms)[flow.receiver]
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
    alpha, beta, contracted = s.dismantling_rate, s.remanufacturing_rate, sum(received[firm] for firm in firms)
    for firm, row in firms.items():
        assert not received[firm] > row["max_t"] + slack
        assert not received[firm] or not (row["first_year"] > s.year or firm in s.closed_sites)
    into = {tier: sum(received[site] for site in plan.open[tier]) for tier in TIERS}
    for tier, share in (("dismantling", 1), ("remanufacturing", beta), ("disposal", 1 - beta)):
        into[tier] += share * contracted
    treated = [(sites[site], received[site]) for site in plan.open["remanufacturing"]]
    treated += [(row, beta * received[firm]) for firm, row in firms.items() if received[firm]]
    recovered = sum(tonnes * _recovered(case, s, row).sum() for row, tonnes in treated)
    if len(case.tables["materials"]):
        assert all(alpha * beta * _recovered(case, s, row).sum() >= s.recovery_standard - 1e-9 for row, _ in treated)
        assert plan.tonnes["residue"] == approx(into["remanufacturing"] - recovered, abs=slack)
    expected = (into["remanufacturing"], into["disposal"], contracted, recovered, s.sold_share * sum(left.values()))
    keys = ("remanufactured", "disposed", "to_recyclers", "recovered", "sold")
    assert [plan.tonnes[key] for key in keys] == approx(expected, abs=slack)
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
    fees = sum(received[firm] * row["gate_fee"] for firm, row in firms.items())
    has_choices = bool(firms) or any(_yields(case, row) != "recovery_yield" for row in sites.values())
    costs |= {"gate_fees": fees} if has_choices else {}
    others = _other_terms(case, s, left, into, treated)
    noise = 1e-6 + 1e-12 * max(map(abs, (costs | others).values()), default=0) + 1e-9 * sum(scrap.values())
    assert plan.costs == approx(
        costs | (others if s.collection == "chosen" or has_choices else {}), rel=1e-7, abs=noise
    )
    net = costs["fixed"] + costs["transport"] + costs["processing"] + fees + others["landfill"] + others["revenue"]
    no_recycling = _other_terms(case, s, scrap, dict.fromkeys(TIERS, 0), [])["landfill"]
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


def _yields(case, row):
    column = f"yield_{row.get('process')}"
    return column if column in case.tables["materials"] else "recovery_yield"


def _recovered(case, s, row):
    """Of each material, from a tonne remanufactured at this site or recycler."""
    table = case.tables["materials"]
    share = table["crystalline_share"] * (1 - s.thin_film_share) + table["thin_film_share"] * s.thin_film_share
    return share * table[_yields(case, row)].fillna(table["recovery_yield"])


def _other_terms(case, s, left, into, treated):
    """The terms that the paper leaves out. `treated` is each site and recycler, with the tonnes remanufactured."""
    fees = {zone["id"]: _fee(case, s, zone) * s.landfill_cost_scale for zone in case.zones.to_dict("records")}
    table, dumped = case.tables["materials"], 1 - s.sold_share
    saved, sales, residue = -into["dismantling"] * s.treatment_emissions / 1000, 0, 0
    for row, tonnes in treated if len(table) else ():
        recovered, own = tonnes * _recovered(case, s, row), row.get("treatment_emissions")
        saved += (recovered * table["avoided_kg_per_kg"]).sum() - (
            tonnes * own / 1000 if isinstance(own, float) and own > 0 else 0
        )
        sales += 0 if "gate_fee" in row else (recovered * table["price_per_t"]).sum()
        residue += tonnes - recovered.sum()
    return {
        "landfill": sum((dumped * fees[zone] - s.sold_share * s.sale_price) * tonnes for zone, tonnes in left.items()),
        "tax": s.landfill_tax * (dumped * sum(left.values()) + into["disposal"] + s.residue_landfilled * residue),
        "subsidy": -s.recycling_subsidy * into["dismantling"],
        "credit": -s.carbon_credit * saved if len(table) else 0,
        "revenue": -sales * s.material_price_scale,
    }
