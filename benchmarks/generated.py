"""Seeded cases."""

from pathlib import Path

import numpy as np
import pandas as pd

from model import Case
from model.files.bundle import read_uploads
from model.files.editing.candidates import with_proposed_sites
from model.tiers import LEGS, ZONE

_REGION_TONNES = 400_000


def write_case(folder: Path, counts: dict[str, int], seed: int) -> int:
    """Lanes cost what they like, and only collection and dismantling cost anything to open. Gives the row count."""
    random = np.random.default_rng(seed)
    ids = {tier: [f"{tier[:4]}{at}" for at in range(count)] for tier, count in counts.items()}

    def places(tier: str) -> pd.DataFrame:
        size = counts[tier]
        return pd.DataFrame(
            {"id": ids[tier], "lat": random.uniform(35, 37, size), "lon": random.uniform(116, 120, size)}
        )

    zones = places(ZONE).assign(scrap_t=random.integers(50, 350, counts[ZONE]))
    sites = []
    for tier in list(counts)[1:]:
        table = places(tier).assign(tier=tier, fixed_cost=0.0, unit_cost=0.0, max_t=np.nan)
        if tier in ("collection", "dismantling"):
            room = (random.uniform(0.5, 1.5, len(table)) * 5 * zones["scrap_t"].sum() / len(table)).round()
            table = table.assign(max_t=room, fixed_cost=(room * random.uniform(15, 30, len(table))).round())
        sites.append(table)
    lanes = pd.concat(
        pd.MultiIndex.from_product([ids[a], ids[b]], names=["from", "to"]).to_frame(index=False) for a, b in LEGS
    )
    lanes["cost_per_t"] = random.integers(5, 100, len(lanes))
    settings = {"dismantling_rate": 1, "remanufacturing_rate": 1, "carbon_price": 0, "removal_cost": 0}
    tables = {"zones": zones, "sites": pd.concat(sites), "lanes": lanes}
    tables["settings"] = pd.DataFrame(settings.items(), columns=["key", "value"])
    folder.mkdir()
    for name, table in tables.items():
        table.round(4).to_csv(folder / f"{name}.csv", index=False)
    return sum(map(len, tables.values()))


def open_region(zone_count: int, seed: int) -> Case:
    """As an import leaves it, with proposed sites: uneven zones in clusters, over some 2,000 by 1,500 km."""
    random = np.random.default_rng(seed)
    centres = random.uniform((28, 98), (40, 116), (12, 2))
    lat, lon = (centres[random.integers(len(centres), size=zone_count)] + random.normal(0, 1.2, (zone_count, 2))).T
    sizes = random.lognormal(0, 1, zone_count)
    zones = pd.DataFrame({"id": [f"z{at}" for at in range(zone_count)], "lat": lat, "lon": lon})
    zones["scrap_t"] = _REGION_TONNES * sizes / sizes.sum()
    return with_proposed_sites(read_uploads([("zones.csv", zones.round(4).to_csv(index=False).encode())]))
