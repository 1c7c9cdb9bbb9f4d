"""The figures that a case still borrows from Shandong, and putting the user's own in their place."""

from collections.abc import Mapping
from dataclasses import dataclass

import numpy as np
import pandas as pd

from ...case import Case
from ...case.presets import MONEY_LEVERS
from ...language.errors import InputError, Problem
from ...language.i18n import Text
from ...money import converted
from ...scenario import LEVERS
from ...tiers import TIERS
from ..assembly import assemble
from ..bundle import contents_of
from ..cells.numbers import BadNumberError, decimal_marks, read_number
from .candidates import usual_figures, usual_materials
from .edits import USERS_OWN, with_settings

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


def with_own_figures(case: Case, typed: Mapping[Assumption, str]) -> Case:
    """Each figure is read like a file's cell, and goes into every row that held the assumption."""
    tables: dict[str, pd.DataFrame] = {}
    settings = {}
    for assumed, text in typed.items():
        if not text.strip():
            continue
        is_share = assumed.table == "settings" and LEVERS[assumed.subject].kind == "share"
        marks = decimal_marks(typed.values(), "number")
        try:
            value = read_number(text, "share" if is_share else "money", marks, True)
        except BadNumberError as error:
            raise InputError(Problem(error.message, assumed.table, id=assumed.subject)) from None
        if not np.isfinite(value):
            raise InputError(Problem(Text("Type a number, or leave it empty."), assumed.table, id=assumed.subject))
        if assumed.table == "settings":
            settings[assumed.subject] = value
        else:
            table = tables.setdefault(assumed.table, case.tables[assumed.table].copy())
            table.loc[list(assumed.rows), assumed.column] = value
            table.loc[list(assumed.rows), "source"] = USERS_OWN
    return with_settings(assemble(contents_of(tables), case) if tables else case, settings)
