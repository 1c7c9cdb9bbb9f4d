"""The few figures that decide a region's answer, read from a case's tables and put into its book."""

import unicodedata
from collections.abc import Mapping
from dataclasses import dataclass, replace
from math import inf

import pandas as pd

from ...case import Case
from ...language.errors import InputError, Problem
from ...language.i18n import Listed, Text
from ...language.units import figure, rounded
from ...money import same_currency
from ..assembly import assemble
from ..bundle import contents_of
from ..cells.numbers import BadNumberError, decimal_marks, read_number
from .cost_books import PRICES, TYPED, book_in_force, book_of, line_cost
from .edits import with_settings
from .ownership import books_cells, cells_of, rebooked
from .processes import HIGH_VALUE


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
_SETTINGS = ("freight_rate", "landfill_cost")
_SIGNS = {"$": "USD AUD CAD NZD SGD HKD TWD MXN CLP COP ARS", "€": "EUR", "£": "GBP", "¥": "CNY JPY"}
_SIGNS |= dict.fromkeys(("元", "CNY", "RMB", "USD", "EUR"), "")


def key_figures(case: Case) -> dict[str, float]:
    """Each figure as the case has it, for its typical site and zone. Recycling and sales are for a tonne dismantled."""
    scenario, costs = case.default_scenario, ["fixed_cost", "unit_cost"]
    usual = case.sites[case.sites["id"].map(case.process_of) != HIGH_VALUE]
    following = usual[usual.index.isin(books_cells(case).query("table == 'sites'")["row"])]
    typical = following.groupby("tier")[costs].median().combine_first(case.sites.groupby("tier")[costs].median())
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


def _lines_followed(case: Case, key: str) -> set[str]:
    """The lines of the book that this figure stands for, and that some cell still follows."""
    lines = set(books_cells(case)["line"])
    return lines & set(PRICES) if key == "sales" else {line for line in lines if line.partition(" ")[0] == key}


def _sales_at(case: Case, prices: Mapping[str, float]) -> float:
    """With these lines' prices in place of the book's. The user's own prices stay."""
    cells = books_cells(case).query("table == 'materials'").set_index("row")
    table = case.tables["materials"]
    return _sales(case, cells["line"].map(prices).reindex(table.index).astype(float).fillna(table["price_per_t"]))


def published_ranges(case: Case) -> dict[str, tuple[float, float, float]]:
    """The low, central and high value of each figure in the case's book, if it has one."""
    if (book := book_of(case)) is None:
        return {}

    def value(key: str, end: int) -> float:
        if key == "sales":
            return _sales_at(case, {line: book.money_for(case, float(book.figures[line][end])) for line in PRICES})
        return book.money_for(case, float(book.figures[key][end]))

    return {key: (value(key, 0), value(key, 1), value(key, 2)) for key in KEY_FIGURES}


def movable_figures(case: Case) -> list[str]:
    """Those that some cell follows, so that a change to them acts."""
    return [key for key in KEY_FIGURES if _lines_followed(case, key)]


def open_ranges(case: Case) -> dict[str, tuple[float, float, float]]:
    """The published ranges of the figures that are still the book's. The user's own, and a state's fee, are known."""
    typed, has_own_fees = book_in_force(case).typed_lines().keys(), case.zones["landfill_cost"].notna().any()
    return {
        key: ends
        for key, ends in published_ranges(case).items()
        if ends[1] and _lines_followed(case, key) - typed and not (key == "landfill_cost" and has_own_fees)
    }


def at_range_end(case: Case, is_cheap: bool) -> Case:
    """The case with each open figure at the end of its range that most favours recycling, or least."""
    ends = {
        key: high if KEY_FIGURES[key].helps_recycling == is_cheap else low
        for key, (low, _, high) in open_ranges(case).items()
    }
    if ends and HIGH_VALUE in case.process_of.values():
        book = book_in_force(case)
        extra = book.figures["high_value_cost"]
        ends["high_value_cost"] = book.money_for(case, extra.low if is_cheap else extra.high)
    return with_book_figures(case, ends)


def with_book_figures(case: Case, figures: Mapping[str, float]) -> Case:
    """The case with these figures in its book, and so in every cell that follows it. Prices keep their proportions."""
    if not figures:
        return case
    book = book_in_force(case)
    lines = {key: value * book.rate_for(case) for key, value in figures.items() if key != "sales"}
    if "sales" in figures:
        own, now = _sales_at(case, dict.fromkeys(PRICES, 0.0)), _sales_at(case, {})
        scale = max(0.0, figures["sales"] - own) / (now - own) if now > own else 1.0
        lines |= {line: book.figures[line].central * scale for line in _lines_followed(case, "sales")}
    return rebooked(case, book.with_lines({key: rounded(value, 10) for key, value in lines.items()}, TYPED))


def read_key_figures(typed: Mapping[str, str], currency: str = "") -> dict[str, float]:
    """The figures that are filled in, each read like a file's cell. A sign of another currency is refused."""
    marks, figures = decimal_marks(typed.values(), "money"), {}
    for key, text in typed.items():
        if text.strip():
            # The form writes thousands as 100,000. Only a freight rate is small enough to have three decimals.
            is_small = key == "freight_rate"
            own_marks = marks or ({"."} if "," in text and not is_small else set())
            try:
                _check_currency(text, currency)
                figures[key] = read_number(text, "money", own_marks, is_small)
            except BadNumberError as error:
                raise InputError(Problem(error.message, str(KEY_FIGURES[key].label))) from None
    return figures


def _check_currency(text: str, currency: str) -> None:
    written = unicodedata.normalize("NFKC", text).upper()
    for sign, codes in _SIGNS.items() if currency else ():
        if sign in written and not any(same_currency(code, currency) for code in (sign, *codes.split())):
            message = Text(
                "“{value}” is not in {currency}. Convert it, and type the number alone.",
                value=text[:60],
                currency=currency,
            )
            raise BadNumberError(message)


def with_key_figures(case: Case, figures: Mapping[str, float]) -> Case:
    """The case with the user's figures in place of the book's. What they typed into the tables stays, and is named."""
    least = {"sales": _sales_at(case, dict.fromkeys(PRICES, 0.0))}
    for key, value in figures.items():
        if not 0 <= value < inf:
            fault = Text("Type a number of 0 or more, or leave it empty.")
        elif key not in (*movable_figures(case), *_SETTINGS) or (
            key == "sales" and key_figures(case)[key] <= least[key]
        ):
            fault = Text(
                "This would change nothing, as no row takes it from a cost book. Edit the tables below instead."
            )
        elif value < least.get(key, 0):
            fault = Text("Your own prices already come to {money}. Type more, or edit them.", money=figure(least[key]))
        else:
            continue
        raise InputError(Problem(fault, str(KEY_FIGURES[key].label)))
    in_book = {key: value for key, value in figures.items() if key != "freight_rate" and key in movable_figures(case)}
    changed = assemble(contents_of({}), with_book_figures(case, in_book))
    changed = with_settings(changed, {key: figures[key] for key in _SETTINGS if key in figures})
    cells = (
        cells_of(changed, book_in_force(changed)).query("not is_books and table != 'settings'").dropna(subset="held")
    )
    lines = cells["line"].fillna("landfill_cost").str.replace(r"^price_.*", "sales", regex=True).str.split().str[0]
    kept = [
        changed.tables[table].at[row, "material" if table == "materials" else "id"]
        for table, _, row in cells.index[lines.isin(list(figures))]
    ]
    message = Text("These keep the figures that you gave them: {rows}.", rows=Listed(dict.fromkeys(kept)))
    return replace(changed, warnings=(*changed.warnings, *[Problem(message)] * bool(kept)))
