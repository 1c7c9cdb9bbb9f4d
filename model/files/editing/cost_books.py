"""A region's costs, each with its range and its basis. A book is a plain table, and a case keeps a copy of its own."""

import io
import re
from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from functools import cache, lru_cache
from math import isfinite, isnan
from pathlib import Path
from typing import NamedTuple

import pandas as pd
from babel.numbers import is_currency

from ...case import Case
from ...case.findings import Findings
from ...case.limits import check_file_size
from ...case.schema import COST_BOOK, LARGEST_AMOUNT, RATE_KEY
from ...language.errors import InputError, Problem, suggestion
from ...language.i18n import Listed, Name, Text
from ...language.units import exact, rounded
from ...money import LEAST_RATE, MOST_RATE, converted, same_currency
from ...scenario import LEVERS
from ..case_reader.reading import read_table
from ..cells.numbers import BadNumberError, decimal_marks, read_number
from ..formats.csv_files import read_csv

BOOK_FOLDER = Path(__file__).parents[3] / "data" / "costs"
BOOKS = ("china", "us", "europe", "australia")
PRICES = {f"price_{name}": name for name in ("glass", "aluminium", "copper", "silicon", "silver")}
SETTINGS = (
    *("freight_rate", "landfill_cost", "carbon_price", "removal_cost"),
    *("dismantling_rate", "remanufacturing_rate", "tonnes_per_mw", "emission_factor", "pickup_scale"),
)
_NEEDED = ("currency", RATE_KEY, "recycling_cost", "collection_fixed_cost", "collection_unit_cost", *PRICES, *SETTINGS)
_WORDS = ("name", "name_zh", "countries", "currency")
_SITE_COSTS = (
    *("dismantling_fixed_cost", "dismantling_unit_cost", "remanufacturing_fixed_cost", "remanufacturing_unit_cost"),
    "disposal_fixed_cost",
)
_STATE_FEE = re.compile(r"landfill_cost US-[A-Z]{2}")
TYPED = "typed"  # the label of a line that the user gave as one of the five figures. Its range no longer applies
UNDATED = "undated"  # the price year of a figure that is assumed, or whose source gives none
LINE_TONNES = 10_000  # a year, through the dismantling line whose cost a book gives
_FIXED_SHARE = 0.25  # of that line's cost
_DISMANTLING_SHARE = 0.75  # of its fixed cost, and of the rest


class Figure(NamedTuple):
    low: float
    central: float
    high: float
    label: str = "assumption"
    basis: str = ""
    price_year: str = ""  # a year, a span of years, or UNDATED


# The lines that a book may leave out, each with the CNY that a unit of its figures is worth.
_USUAL_LINES = {
    "high_value_cost": (
        Figure(190, 400, 800, basis="What high value costs more than bulk, a tonne. No source costs both on one basis"),
        7.19,
    ),
    "bulk_capital": (Figure(270, 500, 2400, "estimate", "For a yearly tonne, from the plants announced"), 8.13),
    "high_value_capital": (Figure(1200, 2400, 4800, "estimate", "For a yearly tonne. Range assumed"), 8.13),
}
SALE_PRICE = "sale_price"  # what informal buyers pay, in a book that knows of any


@dataclass(frozen=True)
class CostBook:
    name: Name
    currency: str
    countries: tuple[str, ...]
    figures: Mapping[str, Figure]
    table: pd.DataFrame = field(repr=False, compare=False)

    @property
    def exchange_rate(self) -> float:
        return self.figures[RATE_KEY].central

    def rate_for(self, case: Case) -> float:
        """What one unit of the case's money is worth in the book's."""
        is_same = same_currency(self.currency, case.currency)
        return 1.0 if is_same or case.exchange_rate is None else case.exchange_rate / self.exchange_rate

    def money_for(self, case: Case, amount: float) -> float:
        """One of the book's amounts, in the case's currency."""
        return converted(amount, self.rate_for(case))

    def typed_lines(self) -> dict[str, float]:
        return {key: figure.central for key, figure in self.figures.items() if figure.label == TYPED}

    def with_lines(self, centrals: Mapping[str, float], label: str | None = None) -> "CostBook":
        """The book with these central values, and with this label on them if one is given."""
        table, figures = self.table.copy(), dict(self.figures)
        for key, central in centrals.items():
            figures[key] = figures[key]._replace(central=central, label=label or figures[key].label)
            if key not in set(table["key"]):
                row = (
                    dict.fromkeys(table, "")
                    | dict.fromkeys(Figure._fields[:3], "0")
                    | {"key": key, "basis": figures[key].basis, "price_year": figures[key].price_year}
                )
                table = pd.concat([table, pd.DataFrame([row], dtype=object)], ignore_index=True)
            table.loc[table["key"] == key, "source"] = figures[key].label
        for end in ("low", "central", "high") if centrals else ():  # all anew, as the book may have had decimal commas
            written = table["key"].map({key: exact(getattr(figure, end)) for key, figure in figures.items()})
            table[end] = written.where(written.notna() & (table[end] != ""), table[end]).astype(object)
        return replace(self, figures=figures, table=table)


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
    digits = 7 if book.figures["recycling_cost"].label == TYPED else 3
    others = {
        "fixed_cost": {"collection": given["collection_fixed_cost"], "disposal": given.get("disposal_fixed_cost", 0.0)},
        "unit_cost": {"collection": given["collection_unit_cost"], "disposal": given["landfill_cost"]},
    }
    return {
        column: others[column] | {tier: rounded(scale * c, digits) for tier, c in plant[column].items()}
        for column in plant
    }


def high_value_extra(book: CostBook) -> dict[str, float]:
    """What that process adds to the `fixed_cost` and `unit_cost` of a remanufacturing site, by the same rule."""
    cost, beta = (book.figures[key].central for key in ("high_value_cost", "remanufacturing_rate"))
    split = {"fixed_cost": _FIXED_SHARE * LINE_TONNES * cost, "unit_cost": (1 - _FIXED_SHARE) * cost / (beta or 1)}
    return {column: rounded(extra) for column, extra in split.items()}


def find_book(source: str) -> CostBook:
    """A book that ships with pvloop by its name, or the user's by its path."""
    if source.lower() in BOOKS:
        return shipped_book(source.lower())
    try:
        check_file_size(source, (file := Path(source)).stat().st_size)
        return read_book(file.name, file.read_bytes())
    except OSError:
        remedy = suggestion(source, BOOKS, Text("Give a path, or one of {names}.", names=Listed(BOOKS)))
        raise InputError(Text("There is no cost book called {name}. {remedy}", name=source, remedy=remedy)) from None


@cache
def shipped_book(name: str) -> CostBook:
    return read_book(f"{name}.csv", (BOOK_FOLDER / f"{name}.csv").read_bytes())


def read_book(file: str, content: bytes) -> CostBook:
    """Raises InputError, naming the line of each fault."""
    findings = Findings()
    table = read_table(read_csv(file, io.BytesIO(content), [], lambda name: None), COST_BOOK, findings)
    if table is None or (book := checked_book(table, file, findings)) is None:
        raise InputError(*findings.problems)
    return book


@lru_cache(maxsize=16)
def book_of(case: Case) -> CostBook | None:
    """The book that the case's costs started from, if any."""
    table = case.tables["cost_book"]
    return checked_book(table, "cost_book", Findings()) if len(table) else None


def book_in_force(case: Case) -> CostBook:
    """A case with no book has China's, which lists the costs of the bundled Shandong."""
    return book_of(case) or shipped_book("china")


def checked_book(table: pd.DataFrame, file: str, findings: Findings) -> CostBook | None:
    """None if it has faults, which go into `findings`."""
    known, problems = (*_NEEDED, *_WORDS, *_SITE_COSTS, *_USUAL_LINES, SALE_PRICE), []
    marks = decimal_marks(
        table.loc[~table["key"].isin(_WORDS), ["low", "central", "high"]].to_numpy().ravel(), "number"
    )
    words, figures = dict[str, str](), dict[str, Figure]()
    for line, row in zip(table.index, table.to_dict("records"), strict=True):
        key, fault = row["key"], None
        if not key:
            fault = Text("This line names no figure. If it holds units or a note, delete it.")
        elif key in words or key in figures:
            fault = Text("{key} is given twice. Keep one line.", key=key)
        elif key in _WORDS:
            words[key] = row["central"]
            if key == "currency" and not is_currency(row["central"].upper()):
                fault = Text(
                    "“{value}” is not a currency. Use its three-letter code, such as EUR.", value=row["central"]
                )
        elif key in known or _STATE_FEE.fullmatch(key):
            try:
                low, central, high = (read_number(row[end], "money", marks, True) for end in ("low", "central", "high"))
                low, high = (central if isnan(end) else end for end in (low, high))
                figures[key] = Figure(low, central, high, row["source"] or "user", row["basis"], row["price_year"])
                fault = _fault(key, figures[key])
            except BadNumberError as error:
                figures[key], fault = Figure(0, 0, 0), error.message
        else:
            remedy = suggestion(key, known, Text("Delete the line."))
            fault = Text("{key} is not a figure of a cost book. {remedy}", key=key, remedy=remedy)
        if fault:
            problems.append(Problem(fault, file, line, key))
    for key in (key for key in _NEEDED if key not in words and key not in figures):
        problems.append(Problem(Text("The line {key} is missing. Copy it from a book that has it.", key=key), file))
    findings.problems += problems
    if problems:
        return None
    name = Name(words.get("name") or Path(file).stem, words.get("name_zh", ""))
    book = CostBook(name, words["currency"].upper(), tuple(words.get("countries", "").split()), figures, table)
    return replace(book, figures=usual_lines(book) | figures)


def usual_lines(book: CostBook) -> dict[str, Figure]:
    """Those that it may leave out, in its currency."""
    lines = {}
    for key, (usual, rate) in _USUAL_LINES.items():
        low, central, high = (rounded(amount * rate / book.exchange_rate) for amount in usual[:3])
        lines[key] = Figure(low, central, high, usual.label, usual.basis, UNDATED)
    return lines


def _fault(key: str, figure: Figure) -> Text | None:
    least, most = (LEVERS[key].least, LEVERS[key].most) if key in LEVERS else (0, LARGEST_AMOUNT)
    least, most = (LEAST_RATE, MOST_RATE) if key == RATE_KEY else (least, most)
    if not all(isfinite(value) and least <= value <= most for value in figure[:3]):
        return Text("Use a number from {least} to {most}.", least=f"{least:g}", most=f"{most:g}")
    if not figure.low <= figure.central <= figure.high and figure.label != TYPED:
        return Text("Its low, central and high values must rise in that order. Widen the range, or leave it empty.")
    return None
