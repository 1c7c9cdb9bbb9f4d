"""A case's key figures, each beside its published range."""

from dataclasses import dataclass

from ...case import Case
from ...files.editing.cost_books import SALE_PRICE, book_in_force
from ...files.editing.key_figures import KEY_FIGURES, key_figures, published_ranges
from ...files.editing.processes import BULK, HIGH_VALUE
from ...language.i18n import _
from ...language.units import Amount, figure, rounded, titled
from ...lever import unit_text


@dataclass(frozen=True)
class FigureRow:
    key: str
    title: str
    now: str
    published: str


def bulk_note(case: Case) -> str:
    if not {BULK, HIGH_VALUE} <= set(case.process_of.values()):
        return ""
    return _("The figures for recycling and sales are a bulk plant's. A high-value plant costs more and sells more.")


def figure_rows(case: Case) -> list[FigureRow]:
    ranges = {
        key: _("Published: {low} to {high}", low=figure(rounded(low)), high=figure(rounded(high)))
        for key, (low, _central, high) in published_ranges(case).items()
    }
    return [
        FigureRow(
            key,
            titled(KEY_FIGURES[key].label, unit_text(KEY_FIGURES[key].unit, case.currency)),
            figure(rounded(value)),
            ranges.get(key, ""),
        )
        for key, value in key_figures(case).items()
    ]


def suggested_sale_price(case: Case) -> float:
    book = book_in_force(case)
    return book.money_for(case, book.figures[SALE_PRICE].central) if SALE_PRICE in book.figures else 0.0


def sale_price_note(case: Case) -> str:
    if not suggested_sale_price(case):
        return ""
    book = book_in_force(case)
    line = book.figures[SALE_PRICE]
    low, high = (Amount(book.money_for(case, end), case.currency) for end in (line.low, line.high))
    return _(
        "In {book}, buyers are reported to pay {low} to {high} a tonne. Whole modules fetch the most.",
        book=book.name,
        low=low,
        high=high,
    )
