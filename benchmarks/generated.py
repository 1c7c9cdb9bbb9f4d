"""Seeded cases."""

from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd

from model import Case, import_case, load_case
from model.files.bundle import read_uploads
from model.files.editing.additions import AUTO, with_recyclers
from model.files.editing.candidates import with_proposed_sites
from model.files.editing.cost_books import shipped_book
from model.files.editing.costing import BOTH, with_book, with_process
from model.files.writing import save_case
from model.tiers import LEGS, ZONE
from tests.support.paths import SHARED

_REGION_TONNES = 400_000
_US_REGISTER = SHARED / "real" / "uspvdb_v3_0_20250430.csv"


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
    """As the Data page leaves an import: uneven zones in clusters, over some 2,000 by 1,500 km of the United States."""
    random = np.random.default_rng(seed)
    centres = random.uniform((32, -104), (44, -86), (12, 2))
    lat, lon = (centres[random.integers(len(centres), size=zone_count)] + random.normal(0, 1.2, (zone_count, 2))).T
    sizes = random.lognormal(0, 1, zone_count)
    zones = pd.DataFrame({"id": [f"z{at}" for at in range(zone_count)], "lat": lat, "lon": lon})
    zones["scrap_t"] = _REGION_TONNES * sizes / sizes.sum()
    proposed = with_proposed_sites(read_uploads([("zones.csv", zones.round(4).to_csv(index=False).encode())]))
    return as_imported(proposed, "us")


def as_imported(case: Case, book: str) -> Case:
    """As the Data page leaves a region: with a cost book, its roads, both processes and the recyclers in reach."""
    return with_recyclers(with_book(case, shipped_book(book), BOTH), AUTO)


def state_sized_region(folder: Path) -> Path:
    """About as large as North Carolina, with about as many plants."""
    return _imported_plants(folder / "state", 750, (34.3, 36.5), (-82, -76), zones=50, size=1.8)


def even_region(folder: Path) -> Path:
    """300 zones with no clusters, which is the hardest kind to prove."""
    return _imported_plants(folder / "even", 10_000, (33, 41), (-104, -84), zones=300, size=1.0)


def _imported_plants(
    out: Path, count: int, lat: tuple[float, float], lon: tuple[float, float], zones: int, size: float
) -> Path:
    random = np.random.default_rng(1)
    plants: dict[str, Any] = {"lat": random.uniform(*lat, count), "lon": random.uniform(*lon, count)}
    plants |= {"capacity_mw": random.lognormal(size, 1, count), "year": random.integers(2012, 2025, count) * 1.0}
    pd.DataFrame(plants).round(4).astype({"year": int}).to_csv(file := out.with_suffix(".csv"), index=False)
    save_case(import_case(file, zones=zones, costs=AUTO, accept_total=True).case, out)
    return out


def north_carolina(folder: Path) -> tuple[str, Path]:
    """Its name and its case, with a cost book. Without the public register, a drawn state stands in."""
    if not _US_REGISTER.exists():
        return "A drawn state", state_sized_region(folder)
    save_case(import_case(_US_REGISTER, where={"p_state": "NC"}, costs=AUTO).case, out := folder / "nc")
    return "North Carolina", out


def with_alternatives(source: Path, folder: Path) -> Path:
    """The case with both processes and the recyclers within reach."""
    save_case(with_recyclers(with_process(load_case(source), BOTH), AUTO), out := folder / f"{source.name}-both")
    return out
