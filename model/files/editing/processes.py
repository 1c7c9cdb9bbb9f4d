"""The two processes that pvloop knows, and what a cost book implies for each."""

from functools import cache

import pandas as pd

from ...language.i18n import Text
from ...language.units import rounded
from .cost_books import BOOK_FOLDER, CostBook

BULK, HIGH_VALUE = "bulk", "high_value"
PROCESSES = {BULK: Text("Bulk: glass and metals"), HIGH_VALUE: Text("High value: silicon and silver too")}
PROCESS_NAMES = {BULK: Text("bulk"), HIGH_VALUE: Text("high-value")}  # as in “a bulk plant”
_DATA = BOOK_FOLDER.parent


@cache
def usual_yields() -> pd.DataFrame:
    """For each material of the bundled table, its `share` of a module, and its yield by each process and as `usual`."""
    materials = pd.read_csv(_DATA / "shandong" / "materials.csv", index_col="material", encoding="utf-8-sig")
    processes = pd.read_csv(_DATA / "processes.csv", index_col="material", encoding="utf-8")
    return processes.assign(usual=materials["recovery_yield"], share=materials["crystalline_share"])


def assumed_gate_fee(book: CostBook, process: str) -> float:
    """The book's cost of recycling a tonne, less what a usual module's materials sell for."""
    given, yields = {key: figure.central for key, figure in book.figures.items()}, usual_yields()
    is_high = process == HIGH_VALUE
    prices = [given[f"price_{material}"] for material in yields.index]
    sales = given["remanufacturing_rate"] * (yields["share"] * yields[HIGH_VALUE if is_high else BULK] @ prices)
    return rounded(given["recycling_cost"] + is_high * given["high_value_cost"] - sales)
