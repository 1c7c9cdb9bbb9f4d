"""Making an edit of a saved case's cost book act.

A saved book says, beside each figure, which one the other tables were filled in from. So an edit of the book can be
told from an edit of those tables.
"""

from dataclasses import replace

import pandas as pd

from ...case import Case
from ...language.errors import Problem
from ...language.i18n import Listed, Text
from ...language.units import exact
from .cost_books import BOOKS, SALE_PRICE, TYPED, CostBook, book_of, shipped_book, usual_lines
from .ownership import USERS_OWN, books_cells, cells_of, rebooked

IN_TABLES = "in_tables"


def as_saved(case: Case) -> dict[str, pd.DataFrame]:
    """The case's tables, with that record in its book."""
    if (book := book_of(case)) is None:
        return dict(case.tables)
    recorded = book.table["key"].map({key: f"[{exact(figure.central)}]" for key, figure in book.figures.items()})
    return {**case.tables, "cost_book": book.table.assign(**{IN_TABLES: recorded.fillna("").astype(object)})}


def following_book(case: Case, earlier: CostBook | None = None) -> Case:
    """The case as it was read, with each edited figure of its book in the cells that follow from it.

    A file with no record is compared with the `earlier` book of its case, or with the shipped book of the same name.
    """
    table = case.tables["cost_book"]
    case = case.with_figures({"cost_book": table.drop(columns=IN_TABLES, errors="ignore")})
    if (book := book_of(case)) is None:
        return case
    record = _record(table)
    earlier = earlier or next((one for one in map(shipped_book, BOOKS) if one.name.plain == book.name.plain), None)
    known = record or ({key: figure.central for key, figure in earlier.figures.items()} if earlier else {})
    known = {key: figure.central for key, figure in usual_lines(book).items()} | known
    if not (edited := [key for key, figure in book.figures.items() if known.get(key) != figure.central]):
        return case
    before = book.with_lines({key: known[key] for key in edited if key in known})
    acted = rebooked(case.with_figures({"cost_book": before.table}), book)
    if record:  # the published source no longer speaks for these
        own = {key: book.figures[key].central for key in edited if book.figures[key].label != TYPED}
        acted = acted.with_figures({"cost_book": book.with_lines(own, USERS_OWN).table})
    idle = set(cells_of(acted, book)["line"]) - set(books_cells(acted)["line"])
    edited = [key for key in edited if not key.endswith("_capital") and key != SALE_PRICE]  # these fill no cell
    has_no_effect = record and all(
        acted.tables[name].equals(case.tables[name]) for name in set(case.tables) - {"cost_book"}
    )
    if not (unused := [key for key in edited if key in idle or has_no_effect]):
        return acted
    message = Text(
        "These lines change nothing, because the other tables hold figures of your own, or need none: {keys}.",
        keys=Listed(unused),
    )
    return replace(acted, warnings=(*acted.warnings, Problem(message, "cost_book")))


def _record(table: pd.DataFrame) -> dict[str, float]:
    """Its figures are in brackets, so that no spreadsheet takes them for numbers and rounds them."""
    if IN_TABLES not in table:
        return {}
    figures = pd.to_numeric(table[IN_TABLES].str.strip("[]"), errors="coerce")
    return {key: float(text.strip("[]")) for key, text in table.loc[figures.notna(), ["key", IN_TABLES]].to_numpy()}
