"""Giving a case the bundled materials table."""

from math import nan

from ..case import Case
from .assembly import assemble
from .bundle import contents_of
from .candidates import usual_materials
from .currency import converted_table


def with_usual_materials(case: Case) -> Case:
    """A case with a table of its own keeps it, and gains a price where a material of the same name has none.

    Prices in CNY are never relabelled, so a currency with no rate gets none.
    """
    usual, own, rate = usual_materials(), case.tables["materials"], case.exchange_rate
    usual = converted_table("materials", usual, rate) if rate else usual.assign(price_per_t=nan)
    if own.empty:
        return assemble(contents_of({"materials": usual}), case)
    prices = own["material"].str.casefold().map(usual.set_index("material")["price_per_t"])
    is_filled = own["price_per_t"].isna() & prices.notna()
    filled = own.assign(price_per_t=own["price_per_t"].fillna(prices), source=own["source"].mask(is_filled, "estimate"))
    return assemble(contents_of({"materials": filled}), case)
