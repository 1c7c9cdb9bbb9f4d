"""Giving a case a book's costs. A figure that the user typed stays."""

from dataclasses import replace
from math import ceil
from typing import Any

import numpy as np
import pandas as pd

from ...case import Case, limits
from ...case.checks import possible_lanes
from ...case.installs import with_weights
from ...case.schema import PROCESS, PROCESS_EMISSIONS, RATE_KEY, TABLES, YIELD_PREFIX
from ...language.errors import InputError, Problem
from ...language.i18n import Listed, Text
from ...language.units import rounded
from ...money import PRICES_CURRENCY, same_currency
from ...places.geography import great_circle_km
from ...scenario import LEVERS, default_settings
from ..assembly import assemble
from ..bundle import contents_of
from .cost_books import SETTINGS, TYPED, CostBook, book_in_force, book_of, high_value_extra
from .currency import in_currency, rate_wanted
from .edits import with_usual_materials
from .ownership import OUR_SOURCES, USERS_OWN, books_cells, cells_of, setting_sources, source_in, with_cells, with_rows
from .processes import BULK, HIGH_VALUE, PROCESSES, usual_yields

BOTH = "both"
PROCESS_CHOICES = PROCESSES | {BOTH: Text("Bulk or high-value: the plan chooses")}


def with_book(case: Case, book: CostBook, process: str | None = None) -> Case:
    """The case in the book's currency, with the book's figure in each cell that was blank or an earlier book's."""
    notes = []
    if "currency" not in case.settings and not same_currency(book.currency, PRICES_CURRENCY):
        notes.append(Problem(Text("The case named no currency, so its own figures were converted from CNY.")))
        case = with_rows(case, {"currency": (PRICES_CURRENCY, "assumption")})
    rate = case.exchange_rate if same_currency(book.currency, case.currency) else None
    priced = in_currency(case, book.currency, rate or book.exchange_rate)
    priced = with_usual_materials(priced) if priced.tables["materials"].empty else priced
    earlier = book_in_force(priced)
    book = book.with_lines({key: earlier.money_for(priced, own) for key, own in earlier.typed_lines().items()}, TYPED)
    cells = cells_of(priced, book)
    is_free = cells.index.isin(books_cells(priced).index) | cells["held"].isna()
    is_free |= (cells["table"] == "settings") & cells["row"].isin(_left_to_defaults(priced))
    is_setting = cells["table"] == "settings"
    rows: dict[str, tuple[object, str]] = {"currency": (book.currency, "")}
    rows |= {} if rate else {RATE_KEY: (book.exchange_rate, book.figures[RATE_KEY].label)}
    rows |= {key: (book.figures[key].central, source_in(book, key)) for key in cells["row"][is_free & is_setting]}
    others = {"distances": "roads", "storage_cost": rounded(default_settings(book.exchange_rate).storage_cost, 2)}
    rows |= {key: (value, "assumption") for key, value in others.items() if key not in case.settings}
    filled = with_rows(with_cells(priced, cells[is_free & ~is_setting], book), rows)
    was_blank = priced.tables["materials"]["price_per_t"].isna() & filled.tables["materials"]["price_per_t"].notna()
    materials = filled.tables["materials"].assign(source=lambda table: table["source"].mask(was_blank, "estimate"))
    kept = [LEVERS[row].label if name == "settings" else TABLES[name].label for name, _, row in cells.index[~is_free]]
    if kept or book.typed_lines():
        figures = Listed(dict.fromkeys([*kept, *([Text("The five figures")] if book.typed_lines() else [])]))
        notes.append(Problem(Text("Your own figures were kept: {figures}.", figures=figures)))
    costed = assemble(contents_of({}), filled.with_figures({"materials": materials, "cost_book": book.table}))
    costed = with_process(costed, process or (None if "CN" in book.countries else "bulk"), is_asked=bool(process))
    return replace(costed, warnings=(*costed.warnings, *notes))


def _left_to_defaults(case: Case) -> list[str]:
    """The book's settings that the case does not give, or gives as the paper did."""
    usual, own, sources = default_settings(case.exchange_rate or 1.0), case.default_scenario, setting_sources(case)
    is_paper = {key: not book_of(case) and getattr(own, key) == getattr(usual, key) for key in SETTINGS}
    return [key for key in SETTINGS if key not in sources or (is_paper[key] and sources[key] != USERS_OWN)]


def with_process(case: Case, process: str | None, is_asked: bool = True) -> Case:
    """The case with a process's yields, or with None the bundled ones. Unless it was asked for, the user's own stay."""
    if process is not None and process not in PROCESS_CHOICES:
        choices = Listed(PROCESS_CHOICES)
        raise InputError(
            Text("{flag} cannot be “{value}”. Use {choices}.", flag="--process", value=process, choices=choices)
        )
    table = case.tables["materials"]
    if table.empty:
        raise InputError(Text("A process sets what is recovered, and this case has no materials table. Add one first."))
    if process == BOTH:
        return _with_both_processes(with_process(case, BULK, is_asked=False))
    if is_asked and any(case.process_of.get(site) for site in case.tier_of):
        message = Text(
            "This case's sites already name their processes. Edit the column process of the sites table instead."
        )
        raise InputError(message)
    known = _known_yields(table).drop(columns="share")
    is_ours = known.eq(table["recovery_yield"], axis="index").any(axis="columns") | is_asked
    yields = known[process or "usual"].where(is_ours).fillna(table["recovery_yield"])
    if yields.equals(table["recovery_yield"]):
        return case
    return assemble(contents_of({"materials": table.assign(recovery_yield=yields)}), case)


def _known_yields(materials: pd.DataFrame) -> pd.DataFrame:
    return usual_yields().reindex(materials["material"].str.casefold()).set_axis(materials.index)


def _with_both_processes(case: Case) -> Case:
    """Each remanufacturing site that names no process is bulk, and gains a twin of high value at its place."""
    materials, sites = case.tables["materials"], case.sites.drop(index=(crowded_out := _crowded_out(case)))
    added = {YIELD_PREFIX + name: _known_yields(materials)[name] for name in PROCESSES if name not in case.processes}
    if case.exchange_rate is None:
        raise InputError(rate_wanted(case.currency))
    if not case.processes:  # the user's own text under these names must not come to count
        own = {column.name: f"{column.name} (note)" for column in (PROCESS, PROCESS_EMISSIONS)}
        sites = sites.rename(columns=own)
    materials = materials.rename(columns={name: f"{name} (note)" for name in added}).assign(**added)
    is_plain = sites["id"].map(case.process_of) == ""
    named = sites[PROCESS.name] if PROCESS.name in sites else pd.Series("", sites.index, object)
    book = book_in_force(case)
    twins = sites[is_plain].assign(id=lambda table: table["id"].str.removesuffix("-remanufacturing") + "-high-value")
    for column, extra in high_value_extra(book).items():
        twins[column] += book.money_for(case, extra)
    sites = pd.concat(
        [sites.assign(process=named.mask(is_plain, BULK)), twins.assign(process=HIGH_VALUE)], ignore_index=True
    )
    tables = {"sites": sites, "materials": materials}
    if book_of(case):  # so that the assumption can be seen and edited
        lines = ("high_value_cost", "bulk_capital", "high_value_capital")
        tables["cost_book"] = book.with_lines({key: book.figures[key].central for key in lines}).table
    both = assemble(contents_of({}), case.with_figures(tables))
    message = Text(
        "To keep the case within its limits, plants can be built only at the places with most scrap. {count} proposed "
        "remanufacturing sites were left out.",
        count=len(crowded_out),
    )
    return replace(both, warnings=(*both.warnings, *[Problem(message, "sites")] * bool(crowded_out)))


def _crowded_out(case: Case) -> list[Any]:
    """The rows of the proposed sites that must go to make room for the others' twins: those with least scrap nearby."""
    plain = case.sites[case.sites["id"].map(case.process_of) == ""]
    spare_lanes = limits.MOST_LANES - possible_lanes(case.zones, case.sites)
    room = min(limits.MOST_SITES - len(case.sites), spare_lanes // len(case.ids["dismantling"]))
    if room >= len(plain):
        return []
    zones = with_weights(case.zones, case.tables["installs"])
    scrap = zones["scrap_t"].fillna(zones["scrap_mw"] * case.default_scenario.tonnes_per_mw)
    nearest = great_circle_km(zones[["lat", "lon"]], plain[["lat", "lon"]]).argmin(axis=1)
    nearby = pd.Series(np.bincount(nearest, scrap, len(plain)), plain.index)
    return list(nearby[plain["source"].isin(OUR_SOURCES)].nsmallest(ceil((len(plain) - room) / 2)).index)
