"""Giving a case a book's costs. A figure that the user typed stays."""

from collections.abc import Callable, Iterable, Mapping
from dataclasses import replace
from functools import cache, partial
from math import isclose, isnan, nan

import pandas as pd

from ...case import Case
from ...case.schema import RATE_KEY
from ...language.errors import InputError, Problem
from ...language.i18n import Listed, Text
from ...language.units import rounded
from ...money import PRICES_CURRENCY, same_currency
from ...places.borders import us_states_at
from ...scenario import LEVERS, MONEY_KEYS, as_text, default_settings
from ..assembly import assemble
from ..bundle import contents_of
from ..loading import DATA_FOLDER
from .candidates import usual_materials
from .cost_books import BOOKS, PRICES, SETTINGS, CostBook, book_of, shipped_book
from .currency import OUR_SOURCES, in_currency
from .edits import USERS_OWN

PROCESSES = {"bulk": Text("Bulk: glass and metals"), "high_value": Text("High value: silicon and silver too")}
LINE_TONNES = 10_000  # a year, through the dismantling line whose cost a book gives
_FIXED_SHARE = 0.25  # of that line's cost
_DISMANTLING_SHARE = 0.75  # of its fixed cost, and of the rest

Offer = Callable[[CostBook], list[float]]  # what a book has for each row of a column, or NaN


def line_cost(fixed: Mapping[str, float], unit: Mapping[str, float], beta: float) -> float:
    """The cost of recycling a tonne in one line, from each tier's costs."""
    yearly = fixed["dismantling"] + fixed["remanufacturing"]
    return yearly / LINE_TONNES + unit["dismantling"] + beta * unit["remanufacturing"]


def site_costs(book: CostBook) -> dict[str, dict[str, float]]:
    """The `fixed_cost` and `unit_cost` of each tier. No source splits a plant's cost so: the rule is an assumption."""
    given = {key: figure.central for key, figure in book.figures.items()}
    cost, beta = given["recycling_cost"], given["remanufacturing_rate"]
    yearly, per_tonne = _FIXED_SHARE * LINE_TONNES * cost, (1 - _FIXED_SHARE) * cost
    by_rule = {
        "fixed_cost": (_DISMANTLING_SHARE * yearly, (1 - _DISMANTLING_SHARE) * yearly),
        "unit_cost": (_DISMANTLING_SHARE * per_tonne, (1 - _DISMANTLING_SHARE) * per_tonne / (beta or 1)),
    }
    plant = {
        column: {
            tier: given.get(f"{tier}_{column}", usual)
            for tier, usual in zip(("dismantling", "remanufacturing"), pair, strict=True)
        }
        for column, pair in by_rule.items()
    }
    scale = cost / (line_cost(plant["fixed_cost"], plant["unit_cost"], beta) or 1)
    others = {
        "fixed_cost": {"collection": given["collection_fixed_cost"], "disposal": given.get("disposal_fixed_cost", 0.0)},
        "unit_cost": {"collection": given["collection_unit_cost"], "disposal": given["landfill_cost"]},
    }
    return {
        column: others[column] | {tier: rounded(scale * c) for tier, c in plant[column].items()} for column in plant
    }


def with_book(case: Case, book: CostBook, process: str | None = None) -> Case:
    """The case in the book's currency, with the book's figure wherever it held one of pvloop's own."""
    notes = []
    if "currency" not in case.settings and not same_currency(book.currency, PRICES_CURRENCY):
        notes.append(Problem(Text("The case named no currency, so its own figures were converted from CNY.")))
        case = _with_rows(case, {"currency": (PRICES_CURRENCY, "assumption")})
    earlier = [*map(shipped_book, BOOKS), *filter(None, [book_of(case)])]
    replacing = _Replacing(case, book, earlier)
    rate = case.exchange_rate if same_currency(book.currency, case.currency) else None
    priced = in_currency(case, book.currency, rate or book.exchange_rate)
    tables = {
        "sites": replacing.sites(priced.sites),
        "zones": replacing.zones(priced.zones),
        "materials": replacing.materials(priced.tables["materials"]),
        "settings": _with_rows(priced, replacing.settings()).tables["settings"],
        "cost_book": book.table,
    }
    if replacing.kept:
        notes.append(Problem(Text("Your own figures were kept: {figures}.", figures=Listed(replacing.kept))))
    costed = assemble(contents_of(tables), priced)
    costed = with_process(costed, process or (None if "CN" in book.countries else "bulk"), is_asked=bool(process))
    return replace(costed, warnings=(*costed.warnings, *notes))


def _with_rows(case: Case, rows: Mapping[str, tuple[object, str]]) -> Case:
    """The case with these settings, each with its source, and no check."""
    table = case.tables["settings"]
    added = pd.DataFrame(
        [(key, as_text(value), source) for key, (value, source) in rows.items()], columns=table.columns[:3]
    )
    settings = pd.concat([table[~table["key"].isin(list(rows))], added], ignore_index=True).fillna("")
    return replace(case, tables={**case.tables, "settings": settings})


@cache
def _yields() -> pd.DataFrame:
    """The share of each material that each process recovers, and that the bundled table does."""
    processes = pd.read_csv(DATA_FOLDER / "processes.csv", index_col="material", encoding="utf-8")
    return processes.assign(usual=usual_materials().set_index("material")["recovery_yield"])


def with_process(case: Case, process: str | None, is_asked: bool = True) -> Case:
    """The case with a process's yields, or with None the bundled ones. Unless it was asked for, the user's own stay."""
    if process is not None and process not in PROCESSES:
        raise InputError(
            Text(
                "{flag} cannot be “{value}”. Use {choices}.", flag="--process", value=process, choices=Listed(PROCESSES)
            )
        )
    table = case.tables["materials"]
    if table.empty:
        raise InputError(Text("A process sets what is recovered, and this case has no materials table. Add one first."))
    known = _yields().reindex(table["material"].str.casefold()).set_axis(table.index)
    is_ours = known.eq(table["recovery_yield"], axis="index").any(axis="columns") | is_asked
    yields = known[process or "usual"].where(is_ours).fillna(table["recovery_yield"])
    if yields.equals(table["recovery_yield"]):
        return case
    return assemble(contents_of({"materials": table.assign(recovery_yield=yields)}), case)


class _Replacing:
    """A cell is pvloop's own if it is blank, or holds what some book would have put there."""

    def __init__(self, case: Case, book: CostBook, earlier: Iterable[CostBook]) -> None:
        self._case, self._book, self._earlier = case, book, list(earlier)
        self.kept: dict[str, None] = {}

    def _is_ours(self, held: float, offered: Iterable[float]) -> bool:
        return isnan(held) or any(isclose(held, amount, rel_tol=1e-5) for amount in offered)

    def _column(self, name: str, table: pd.DataFrame, column: str, offer: Offer) -> pd.DataFrame:
        before = self._case.tables[name].reindex(table.index)
        offers = zip(
            *([book.money_for(self._case, amount) for amount in offer(book)] for book in self._earlier), strict=True
        )
        is_ours = pd.Series(list(map(self._is_ours, before[column], offers)), table.index, bool)
        is_ours &= before[column].isna() | before["source"].isin([*OUR_SOURCES, USERS_OWN]) | (name == "zones")
        if not is_ours.all():
            self.kept[column] = None
        return table.assign(**{column: table[column].mask(is_ours, pd.Series(offer(self._book), table.index, float))})

    def sites(self, table: pd.DataFrame) -> pd.DataFrame:
        def offer(column: str, book: CostBook) -> list[float]:
            usual = table["tier"].map(site_costs(book)[column])
            by_state = pd.Series(_state_fees(table, book), table.index, float)
            return by_state.where((table["tier"] == "disposal") & (column == "unit_cost")).fillna(usual).tolist()

        for column in ("fixed_cost", "unit_cost"):
            table = self._column("sites", table, column, partial(offer, column))
        return table

    def zones(self, table: pd.DataFrame) -> pd.DataFrame:
        return self._column("zones", table, "landfill_cost", partial(_state_fees, table))

    def materials(self, table: pd.DataFrame) -> pd.DataFrame:
        table = usual_materials() if table.empty else table
        keys = [f"price_{material.casefold()}" for material in table["material"]]

        def offer(book: CostBook) -> list[float]:
            return [book.figures[key].central if key in PRICES else nan for key in keys]

        return self._column("materials", table, "price_per_t", offer)

    def settings(self) -> dict[str, tuple[object, str]]:
        case, book = self._case, self._book
        sources = dict(zip(case.tables["settings"]["key"], case.tables["settings"]["source"], strict=True))
        rows: dict[str, tuple[object, str]] = {"currency": (book.currency, "")}
        if not (same_currency(book.currency, case.currency) and case.exchange_rate):
            rows[RATE_KEY] = (book.exchange_rate, book.figures[RATE_KEY].label)
        for key in SETTINGS:
            held, usual = (
                getattr(s, key) for s in (case.default_scenario, default_settings(case.exchange_rate or 1.0))
            )
            offered = [
                b.money_for(case, b.figures[key].central) if key in MONEY_KEYS else b.figures[key].central
                for b in self._earlier
            ]
            is_ours = held is None or self._is_ours(held, [*offered, nan if usual is None else usual])
            if key not in case.settings or (is_ours and sources[key] != USERS_OWN):
                rows[key] = (book.figures[key].central, book.figures[key].label)
            else:
                self.kept[str(LEVERS[key].label)] = None
        usual = default_settings(book.exchange_rate)
        others = {"distances": "roads", "storage_cost": rounded(usual.storage_cost, 2)}
        return rows | {key: (value, "assumption") for key, value in others.items() if key not in case.settings}


def _state_fees(places: pd.DataFrame, book: CostBook) -> list[float]:
    """The landfill fee in each place's state, or NaN where the book has none."""
    if not any(key.startswith("landfill_cost ") for key in book.figures):
        return [nan] * len(places)
    keys = (f"landfill_cost {state}" for state in us_states_at(places[["lat", "lon"]].to_numpy(float)))
    return [book.figures[key].central if key in book.figures else nan for key in keys]
