"""The figures that a case still borrows from Shandong."""

from dataclasses import dataclass

import numpy as np

from ...case import Case
from ...case.presets import MONEY_LEVERS
from ...money import converted
from ...tiers import TIERS
from .candidates import usual_figures, usual_materials
from .edits import USERS_OWN

DEFAULTS_THAT_MATTER = (
    *MONEY_LEVERS,
    "collection_rate",
    "dismantling_rate",
    "remanufacturing_rate",
    "tonnes_per_mw",
    "emission_factor",
    "detour_factor",
)
# A row becomes the user's own when one cell is edited, and its other cells may still be ours.
_MAY_BE_OURS = ("assumption", "estimate", USERS_OWN)


@dataclass(frozen=True)
class Assumption:
    table: str
    subject: str  # a tier, a material or the key of a setting
    column: str
    value: float
    rows: tuple[int, ...] = ()


def assumptions(case: Case) -> list[Assumption]:
    """None for a case with a cost book, which says what it assumes."""
    if len(case.tables["cost_book"]):
        return []
    settings = [
        Assumption("settings", key, "value", getattr(case.default_scenario, key))
        for key in DEFAULTS_THAT_MATTER
        if key not in case.settings
    ]
    return [*borrowed_money(case), *settings]


def borrowed_money(case: Case) -> list[Assumption]:
    """Sites' costs and materials' prices that equal Shandong's, at the case's rate."""
    costs = usual_figures()[["fixed_cost", "unit_cost"]]
    usual = [("sites", "tier", tier, str(column), costs[column][tier]) for tier in TIERS for column in costs]
    prices = usual_materials().set_index("material")["price_per_t"].dropna()
    usual += [("materials", "material", str(material), "price_per_t", price) for material, price in prices.items()]
    found = []
    for name, key, subject, column, yuan in usual:
        table, value = case.tables[name], converted(float(yuan), case.exchange_rate or 1.0)
        is_same = np.isclose(table[column].to_numpy(), value, rtol=1e-5, atol=0)
        rows = table.index[is_same & (table[key] == subject) & table["source"].isin(_MAY_BE_OURS)]
        if len(rows):
            found.append(Assumption(name, subject, column, value, tuple(rows)))
    return found
