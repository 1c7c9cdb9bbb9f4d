"""The few figures that decide a region's answer, read from a case's tables and put back into all their rows."""

from collections.abc import Mapping
from dataclasses import dataclass
from math import inf, isclose

import pandas as pd

from ...case import Case
from ...language.errors import InputError, Problem
from ...language.i18n import Text
from ...language.units import rounded
from ..assembly import assemble
from ..bundle import contents_of
from ..cells.numbers import BadNumberError, decimal_marks, read_number
from .cost_books import PRICES, book_of
from .costing import line_cost
from .edits import USERS_OWN, with_settings


@dataclass(frozen=True)
class KeyFigure:
    label: Text
    unit: Text  # holds {currency}
    helps_recycling: bool = False  # when it is high


_A_TONNE = Text("{currency}/t")
KEY_FIGURES = {
    "recycling_cost": KeyFigure(Text("Recycling a tonne"), _A_TONNE),
    "landfill_cost": KeyFigure(Text("Landfill fee"), _A_TONNE, helps_recycling=True),
    "freight_rate": KeyFigure(Text("Freight rate"), Text("{currency}/t·km")),
    "collection_fixed_cost": KeyFigure(Text("A collection centre"), Text("{currency}/year")),
    "sales": KeyFigure(Text("Sales from a tonne"), _A_TONNE, helps_recycling=True),
}
_PLANT = ("dismantling", "remanufacturing")
_SAME = 0.01  # a figure this near the book's is the book's, rounded


def key_figures(case: Case) -> dict[str, float]:
    """Each figure as the case has it, for its typical site and zone. Recycling and sales are for a tonne dismantled."""
    scenario, typical = case.default_scenario, case.sites.groupby("tier")[["fixed_cost", "unit_cost"]].median()
    fixed, unit = ({str(tier): cost for tier, cost in typical[column].items()} for column in typical)
    fee = unit["disposal"] if scenario.landfill_cost is None else scenario.landfill_cost
    return {
        "recycling_cost": line_cost(fixed, unit, scenario.remanufacturing_rate),
        "landfill_cost": float(case.zones["landfill_cost"].fillna(fee).median()),
        "freight_rate": scenario.freight_rate,
        "collection_fixed_cost": fixed["collection"],
        "sales": _sales(case, case.tables["materials"]["price_per_t"]),
    }


def _sales(case: Case, prices: "pd.Series[float]") -> float:
    table, scenario = case.tables["materials"], case.default_scenario
    thin_film = scenario.thin_film_share
    shares = table["crystalline_share"] * (1 - thin_film) + table["thin_film_share"] * thin_film
    return float(scenario.remanufacturing_rate * (shares * table["recovery_yield"] * prices).sum())


def published_ranges(case: Case) -> dict[str, tuple[float, float, float]]:
    """The low, central and high value of each figure in the case's book, if it has one."""
    if (book := book_of(case)) is None:
        return {}
    keys = "price_" + case.tables["materials"]["material"].astype(str).str.casefold()

    def value(key: str, end: int) -> float:
        if key == "sales":
            amount = _sales(case, keys.map({price: book.figures[price][end] for price in PRICES}).astype(float))
        else:
            amount = float(book.figures[key][end])
        return book.money_for(case, amount)

    return {key: (value(key, 0), value(key, 1), value(key, 2)) for key in KEY_FIGURES}


def open_ranges(case: Case) -> dict[str, tuple[float, float, float]]:
    """The published ranges of the figures that are still the book's. The user's own, and a state's fee, are known."""
    now, has_state_fees = key_figures(case), case.zones["landfill_cost"].notna().any()
    return {
        key: ends
        for key, ends in published_ranges(case).items()
        if ends[1] and isclose(now[key], ends[1], rel_tol=_SAME) and not (key == "landfill_cost" and has_state_fees)
    }


def at_range_end(case: Case, is_cheap: bool) -> Case:
    """The case with each open figure at the end of its range that most favours recycling, or least."""
    ends = {
        key: high if KEY_FIGURES[key].helps_recycling == is_cheap else low
        for key, (low, _, high) in open_ranges(case).items()
    }
    return with_key_figures(case, ends)


def read_key_figures(typed: Mapping[str, str]) -> dict[str, float]:
    """The figures that are filled in, each read like a file's cell."""
    marks, figures = decimal_marks(typed.values(), "money"), {}
    for key, text in typed.items():
        if text.strip():
            try:
                figures[key] = read_number(text, "money", marks, True)
            except BadNumberError as error:
                raise InputError(Problem(error.message, str(KEY_FIGURES[key].label))) from None
    return figures


def with_key_figures(case: Case, figures: Mapping[str, float]) -> Case:
    """Sites and materials keep their proportions to each other. What changes is marked as the user's own."""
    now, tables = key_figures(case), {name: case.tables[name].copy() for name in ("sites", "zones", "materials")}
    sites, zones, materials = tables.values()

    def scale(key: str, table: pd.DataFrame, rows: "pd.Series[bool]", columns: list[str]) -> None:
        if now[key] <= 0 and len(columns) == 1 and table is sites:
            table.loc[rows, columns] = figures[key]
        elif now[key] <= 0:
            message = Text("The case's tables give this no value to scale. Type it into them below.")
            raise InputError(Problem(message, str(KEY_FIGURES[key].label)))
        else:
            table.loc[rows, columns] = (table.loc[rows, columns] * figures[key] / now[key]).map(lambda x: rounded(x, 4))
        table.loc[rows, "source"] = USERS_OWN

    for key, value in figures.items():
        if not 0 <= value < inf:
            raise InputError(
                Problem(Text("Type a number of 0 or more, or leave it empty."), str(KEY_FIGURES[key].label))
            )
    if "recycling_cost" in figures:
        scale("recycling_cost", sites, sites["tier"].isin(_PLANT), ["fixed_cost", "unit_cost"])
    if "collection_fixed_cost" in figures:
        scale("collection_fixed_cost", sites, sites["tier"] == "collection", ["fixed_cost"])
    if "sales" in figures:
        scale("sales", materials, materials["price_per_t"].notna(), ["price_per_t"])
    if "landfill_cost" in figures:
        sites.loc[sites["tier"] == "disposal", ["unit_cost", "source"]] = (figures["landfill_cost"], USERS_OWN)
        zones["landfill_cost"] = float("nan")
    settings = {key: figures[key] for key in ("freight_rate", "landfill_cost") if key in figures}
    return with_settings(assemble(contents_of(tables), case), settings)
