"""Whose each figure of a case is. Nothing else decides that.

A row's `source` says whether pvloop put it there. A cell of such a row is the book's for as long as it holds what the
book gives, because a spreadsheet lets people type over a cell and leave the source as it was. All else is the user's.
"""

from collections.abc import Iterator, Mapping
from functools import lru_cache
from math import nan
from typing import Any

import numpy as np
import pandas as pd

from ...case import Case
from ...money import converted
from ...places.borders import us_states_at
from ...scenario import MONEY_KEYS, as_text
from .cost_books import PRICES, SETTINGS, TYPED, CostBook, book_in_force, high_value_extra, site_costs
from .processes import BULK, HIGH_VALUE, assumed_gate_fee

USERS_OWN = "user"
FROM_BOOK = "cost book"
OUR_SOURCES = ("paper", "open data", "estimate", "assumption", "placeholder", FROM_BOOK)
COST_COLUMNS = {
    "sites": ["fixed_cost", "unit_cost"],
    "recyclers": ["gate_fee"],
    "materials": ["price_per_t"],
}  # that the source speaks for

Cells = pd.DataFrame  # a row for each cell that a book can fill: see `cells_of`


def cells_of(case: Case, book: CostBook, rate: float | None = None) -> Cells:
    """Each cell by its table, column and row, with the book's `line` that it follows from.

    `held` is what the case has there, and `offered` what the book gives, at `rate` or else at the case's own.
    """
    parts = [
        pd.DataFrame({"table": table, "column": column, "row": rows, **figures})
        for table, column, rows, figures in _columns(case, book)
    ]
    cells = pd.concat(parts, ignore_index=True).astype({"held": float, "offered": float, "may_be_books": bool})
    rate = book.rate_for(case) if rate is None else rate
    is_money = (cells["table"] != "settings") | cells["row"].isin(MONEY_KEYS)
    in_currency = {amount: converted(amount, rate) for amount in set(cells["offered"].dropna())}
    cells["offered"] = cells["offered"].mask(is_money, cells["offered"].map(in_currency))
    cells["is_books"] = cells.pop("may_be_books") & _is_same(cells["held"], cells["offered"])
    return cells.set_index(["table", "column", "row"], drop=False).rename_axis([None] * 3)


@lru_cache(maxsize=16)
def books_cells(case: Case) -> Cells:
    """The cells that follow the case's book."""
    cells = cells_of(case, book_in_force(case))
    return cells[cells["is_books"]]


def with_cells(case: Case, cells: Cells, book: CostBook) -> Case:
    """The case with what this book offers in these cells, which must still be there."""
    offers = cells_of(case, book)
    offers = offers[offers.index.isin(cells.index) & ~_is_same(offers["held"], offers["offered"])]
    tables = {name: case.tables[name].copy() for name in set(offers["table"]) - {"settings"}}
    for (name, column), part in offers[offers["table"] != "settings"].groupby(["table", "column"]):
        tables[name].loc[list(part["row"]), column] = part["offered"].to_numpy()
    changed = offers[offers["table"] == "settings"]
    settings = {
        key: (value, source_in(book, key)) for key, value in zip(changed["row"], changed["offered"], strict=True)
    }
    return with_rows(case.with_figures(tables), settings)


def rebooked(case: Case, book: CostBook) -> Case:
    """The case with this as its book, in every cell that followed the one that it had."""
    return with_cells(case.with_figures({"cost_book": book.table}), books_cells(case), book)


def source_in(book: CostBook, key: str) -> str:
    return label if (label := book.figures[key].label) in OUR_SOURCES else FROM_BOOK


def with_rows(case: Case, rows: Mapping[str, tuple[object, str]]) -> Case:
    """The case with these settings, each with its source, and no check."""
    if not rows:
        return case
    table = case.tables["settings"]
    added = [(key, as_text(value), source) for key, (value, source) in rows.items()]
    kept = table[~table["key"].isin(list(rows))]
    settings = pd.concat([kept, pd.DataFrame(added, columns=table.columns[:3], dtype=object)], ignore_index=True)
    return case.with_figures({"settings": settings.fillna("")})


def setting_sources(case: Case) -> dict[str, str]:
    """For each setting that the case gives."""
    table = case.tables["settings"]
    return {key: source for key, source in zip(table["key"], table["source"], strict=True) if key in case.settings}


def _is_same(held: "pd.Series[float]", offered: "pd.Series[float]") -> Any:
    return np.isclose(held, offered, rtol=1e-5, atol=0)


def _columns(case: Case, book: CostBook) -> Iterator[tuple[str, str, Any, dict[str, Any]]]:
    sites, zones, materials = (case.tables[name] for name in ("sites", "zones", "materials"))
    centrals = {key: figure.central for key, figure in book.figures.items()}

    def of(name: str, column: str, lines: Any, offered: Any) -> tuple[str, str, Any, dict[str, Any]]:
        table = case.tables[name]
        may_be = table["source"].isin(OUR_SOURCES) | (name not in COST_COLUMNS)
        return (
            name,
            column,
            table.index,
            {"line": lines, "held": table[column], "offered": offered, "may_be_books": may_be},
        )

    is_plant, is_disposal = sites["tier"].isin(["dismantling", "remanufacturing"]), sites["tier"] == "disposal"
    for column, by_tier in site_costs(book).items():
        lines, offered = (sites["tier"] + f"_{column}").mask(is_plant, "recycling_cost"), sites["tier"].map(by_tier)
        if column == "unit_cost":
            lines = lines.mask(is_disposal, _state_lines(sites, book).fillna("landfill_cost"))
            offered = offered.mask(is_disposal, lines.map(centrals))
        is_high = sites["id"].map(case.process_of) == HIGH_VALUE
        yield of("sites", column, lines, offered + is_high * high_value_extra(book)[column])
    if case.recycler_ids:
        fees = {process: assumed_gate_fee(book, process) for process in (BULK, HIGH_VALUE)}
        yield of("recyclers", "gate_fee", "recycling_cost", case.recyclers["process"].map(fees).fillna(fees[BULK]))
    yield of("zones", "landfill_cost", lines := _state_lines(zones, book), lines.map(centrals))
    lines = "price_" + materials["material"].astype(str).str.casefold()
    yield of("materials", "price_per_t", lines, lines.map({key: centrals[key] for key in PRICES}))
    held, sources = [getattr(case.default_scenario, key) for key in SETTINGS], setting_sources(case)
    figures = {
        "line": SETTINGS,
        "held": [nan if value is None else value for value in held],
        "offered": [centrals[key] for key in SETTINGS],
        "may_be_books": [sources.get(key) != USERS_OWN for key in SETTINGS],
    }
    yield "settings", "value", SETTINGS, figures


def _state_lines(places: pd.DataFrame, book: CostBook) -> "pd.Series[Any]":
    """The book's line for the landfill fee in each place's state, if it has one. A fee that was typed replaces all."""
    lines = pd.Series(None, places.index, object)
    if book.figures["landfill_cost"].label == TYPED or not any(
        key.startswith("landfill_cost ") for key in book.figures
    ):
        return lines
    lines[:] = [f"landfill_cost {state}" for state in us_states_at(places[["lat", "lon"]].to_numpy(float))]
    return lines.where(lines.isin(list(book.figures)))
