"""The hash by which a stored scenario or result knows its case. It must never change for the same data."""

import hashlib
import json
from collections.abc import Mapping
from typing import Any

import pandas as pd

from ..language.units import exact
from .schema import TABLES

# These count even when empty. Never add to them: a later table or column counts only once it is filled in.
_FIRST_COLUMNS = {
    "zones": ("id", "name", "name_zh", "lat", "lon", "scrap_mw", "scrap_t", "distributed_share", "source"),
    "sites": ("id", "tier", "name", "name_zh", "lat", "lon", "fixed_cost", "unit_cost", "min_t", "max_t", "source"),
    "lanes": ("from", "to", "km", "cost_per_t", "source"),
    "settings": ("key", "value", "source"),
    "plans": ("plan", "site", "source"),
    "installs": ("year", "cumulative_mw", "source"),
    "materials": (
        "material",
        "name_zh",
        "crystalline_share",
        "thin_film_share",
        "recovery_yield",
        "avoided_kg_per_kg",
        "source",
    ),
}


def fingerprint_of(tables: Mapping[str, pd.DataFrame], outline: dict[str, Any] | None) -> str:
    digest = hashlib.sha256(json.dumps(outline, sort_keys=True).encode())
    for name, table in sorted(tables.items()):
        if name in _FIRST_COLUMNS or not table.empty:
            kept = table.drop(columns=_unused_additions(name, table))
            content = _with_extras_as_text(name, kept).to_csv(index=False, lineterminator="\n")
            digest.update(f"{name}\n{content}".encode())
    return digest.hexdigest()[:16]


def _with_extras_as_text(name: str, table: pd.DataFrame) -> pd.DataFrame:
    """An extra column hashes the same whether or not it is read as numbers."""
    extras = [column for column in table.select_dtypes(float).columns if TABLES[name].column(column) is None]
    return table.assign(**{column: table[column].map(exact, na_action="ignore") for column in extras})


def _unused_additions(name: str, table: pd.DataFrame) -> list[str]:
    added = {column.name for column in TABLES[name].columns}.difference(_FIRST_COLUMNS.get(name, ()))
    return [column for column in table.columns if column in added and _is_blank(table[column])]


def _is_blank(cells: "pd.Series[Any]") -> bool:
    return bool((cells.isna() | (cells == "")).all())
