"""Checks that span cells, rows or tables."""

from math import inf

import numpy as np
import pandas as pd

from ..language.errors import suggestion
from ..language.i18n import Text
from ..language.units import exact, figure
from ..places.geography import great_circle_km
from ..scenario import Scenario
from ..tiers import LEGS, TIERS, ZONE
from .findings import Findings, rows_of
from .schema import TABLES

_OTHER_REGION_KM = 400
WORLD_SCRAP_T = 100e6  # all modules installed by 2024 weigh about 150 million tonnes


def possible_lanes(zones: pd.DataFrame, sites: pd.DataFrame) -> int:
    count = {ZONE: len(zones)} | {tier: int((sites["tier"] == tier).sum()) for tier in TIERS}
    return sum(count[sender] * count[receiver] for sender, receiver in LEGS)


def check_duplicates(name: str, table: pd.DataFrame, findings: Findings) -> None:
    first_seen: dict[tuple[object, ...], int] = {}
    columns = [c for c in TABLES[name].key if (name, c) != ("installs", "zone") or (table[c] != "").any()]
    for row, *key in rows_of(table, *columns):
        if "" in key or inf in key:
            continue
        if tuple(key) in first_seen:
            label = " → ".join(exact(part) if isinstance(part, float) else part for part in key)
            if name == "sites" and label.rpartition("-")[2] in TIERS:  # an id made from the name
                label = str(table.at[row, "name"] or table.at[row, "name_zh"] or label)
            message = Text("It also appears in row {row}. Change or delete one of the two.", row=first_seen[tuple(key)])
            findings.refuse(message, name, row, label)
        first_seen.setdefault(tuple(key), row)


def check_zones(zones: pd.DataFrame, findings: Findings, needs_scrap: bool = True) -> None:
    if zones.empty:
        findings.refuse(Text("There are no zones. Add a row for each place that has scrap."), "zones")
    given = zones[["scrap_mw", "scrap_t"]].replace(inf, 0).sum()
    if (tonnes := given["scrap_t"] + given["scrap_mw"] * Scenario().tonnes_per_mw) > WORLD_SCRAP_T:
        message = Text(
            "The scrap adds up to {total} t, more than the world's in any year. Check the unit.", total=figure(tonnes)
        )
        findings.warn(message, "zones")
    for row, zone, mw, weight in rows_of(zones, "id", "scrap_mw", "scrap_t"):
        if needs_scrap and np.isnan(mw) and np.isnan(weight):
            findings.refuse(
                Text("The scrap is blank. Fill in scrap_mw or scrap_t, with 0 for none."), "zones", row, zone
            )
        elif mw < inf and weight < inf:
            findings.refuse(Text("Both scrap_mw and scrap_t are given. Keep one."), "zones", row, zone)


def check_sites(sites: pd.DataFrame, zones: pd.DataFrame | None, findings: Findings) -> None:
    zone_ids = set() if zones is None else set(zones["id"])
    for row, site, least, most in rows_of(sites, "id", "min_t", "max_t"):
        if most < least < inf:
            message = Text(
                "min_t {least} is above max_t {most}. Lower min_t or raise max_t.",
                least=figure(least),
                most=figure(most),
            )
            findings.refuse(message, "sites", row, site)
        if site and site in zone_ids:
            findings.refuse(Text("A zone has this id too. Give the site another."), "sites", row, site)
        _check_listable(site, "sites", row, findings)
    for tier in TIERS:
        if not (sites["tier"] == tier).any():
            findings.refuse(Text("No site has the tier {tier}. Add at least one.", tier=tier), "sites")


def _check_listable(site: str, table: str, row: int, findings: Findings) -> None:
    if "," in site or "，" in site or site == "none":
        message = Text("A site's id cannot hold a comma or be “none”, because lists of sites use those. Change it.")
        findings.refuse(message, table, row, site)


def check_recyclers(recyclers: pd.DataFrame, other_ids: set[str], findings: Findings) -> None:
    """A recycler may lie anywhere on earth, so its position is not held against the region's."""
    for row, recycler, lat, lon in rows_of(recyclers, "id", "lat", "lon"):
        if recycler and recycler in other_ids:
            message = Text("A zone or a site has this id too. Give the recycler another.")
            findings.refuse(message, "recyclers", row, recycler)
        if 90 < abs(lat) < inf or 180 < abs(lon) < inf:
            message = Text(
                "lat {lat} and lon {lon} are no place on earth. Check that they are in degrees, and not swapped.",
                lat=exact(lat),
                lon=exact(lon),
            )
            findings.refuse(message, "recyclers", row, recycler)
        _check_listable(recycler, "recyclers", row, findings)


def resolve_plans(plans: pd.DataFrame, sites: pd.DataFrame, findings: Findings) -> pd.DataFrame:
    """The plans with each site's id in its own letter case."""
    ids = {site.casefold(): site for site in sites["id"]} | {site: site for site in sites["id"]}
    resolved = [ids.get(site) or ids.get(site.casefold()) or site for site in plans["site"]]
    unknown = [
        (row, plan, site)
        for row, plan, site in zip(plans.index, plans["plan"], resolved, strict=True)
        if site and site not in ids
    ]
    for count, (row, plan, site) in enumerate(unknown):
        remedy = suggestion(site, sites["id"] if count < 20 else [], Text("Use an id from the sites table."))
        findings.refuse(Text("“{value}” is not a site. {remedy}", value=site, remedy=remedy), "plans", row, plan)
    return plans.assign(site=pd.Series(resolved, plans.index, object))


def check_materials(materials: pd.DataFrame, findings: Findings) -> None:
    for column in ("crystalline_share", "thin_film_share"):
        if 1.001 < (total := materials[column].sum()) < inf:
            message = Text(
                "{column} adds up to {total}. Shares of one module add up to 1 at most.",
                column=column,
                total=figure(total),
            )
            findings.refuse(message, "materials")


def check_same_region(zones: pd.DataFrame, sites: pd.DataFrame, findings: Findings) -> None:
    """As when the template's zones are replaced and its sites forgotten."""
    if findings.problems:
        return
    if (km := great_circle_km(zones[["lat", "lon"]], sites[["lat", "lon"]]).min()) > _OTHER_REGION_KM:
        message = Text(
            "No site lies within {km} km of any zone. Put in this region's sites, or delete them all to have "
            "candidates proposed.",
            km=figure(int(km)),
        )
        findings.warn(message, "sites")
