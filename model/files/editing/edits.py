"""A case with one table edited. The edit passes the same checks as a file."""

from collections.abc import Mapping
from math import nan
from typing import Any

import pandas as pd

from ...case import Case
from ...language.errors import Problem
from ...language.i18n import Text, current_language
from ...scenario import as_text
from ..assembly import assemble
from ..bundle import contents_of
from ..case_reader.closures import CLOSED, CLOSED_ZH, as_written
from ..formats.sheet import cell_text
from .candidates import usual_materials
from .currency import converted_table, following_currency
from .ownership import COST_COLUMNS, OUR_SOURCES, USERS_OWN

_WHERE = ["id", "lat", "lon"]
_REFERENCES = {"lanes": ["from", "to"], "plans": ["site"], "installs": ["zone"]}


def as_typed(table: pd.DataFrame) -> pd.DataFrame:
    """All cells as text, so that an editor passes on 12,5 or 80% to be read like a file's cell."""
    return as_written(table, CLOSED_ZH if current_language() == "zh" else CLOSED).map(cell_text).astype(object)


def _with_old_numbers(before: pd.DataFrame, after: pd.DataFrame) -> pd.DataFrame:
    """An untouched cell is a number again, so that a decimal comma typed elsewhere cannot cast doubt on it."""
    old = before.select_dtypes(float).reindex(after.index)
    typed = after[old.columns].astype(object)
    restored = typed.mask(as_typed(typed) == as_typed(old), old)
    return after.assign(**{name: restored[name] for name in old.columns})


def edited(case: Case, name: str, table: pd.DataFrame) -> Case:
    """`table` keeps the index of the rows that it had. Lanes, plans and installs follow a renamed or removed place."""
    before = case.tables[name]
    table = _with_old_numbers(before, table)
    tables = {name: _marked(before, table, COST_COLUMNS.get(name))}
    warnings = []
    if name in ("zones", "sites", "recyclers"):
        # An editor may give a new row the index of a removed one, so a renamed place must also stand where it stood.
        ids = {(row, lat, lon): cell_text(place) for row, place, lat, lon in table[_WHERE].itertuples()}
        still_there = set(ids.values())
        gone = {
            place: ids.get((row, lat, lon)) or None
            for row, place, lat, lon in before[_WHERE].itertuples()
            if place not in still_there
        }
        for other, columns in _REFERENCES.items():
            rows = case.tables[other].copy()
            rows[columns] = rows[columns].map(lambda place: gone.get(place, place))
            tables[other] = rows.dropna(subset=columns)
            if lost := len(rows) - len(tables[other]):
                warnings.append(Problem(Text("Rows that name a removed place go too: {count}.", count=lost), other))
    contents = contents_of(tables)
    contents.warnings += warnings
    return following_currency(case, assemble(contents, case))


def with_settings(case: Case, changes: Mapping[str, Any]) -> Case:
    """The case with these as its own settings."""
    if not changes:
        return case
    table = case.tables["settings"]
    rows = [{"key": key, "value": as_text(value) or "none", "source": USERS_OWN} for key, value in changes.items()]
    settings = pd.concat([table[~table["key"].isin(list(changes))], pd.DataFrame(rows)], ignore_index=True)
    return following_currency(case, assemble(contents_of({"settings": settings}), case))


def _marked(before: pd.DataFrame, after: pd.DataFrame, costs: list[str] | None) -> pd.DataFrame:
    """A new or changed row is the user's own, unless they gave it a source.

    An assumed row whose `costs` were left alone stays assumed, so that those go on following the book.
    """
    old_rows = set(as_typed(before.drop(columns="source")).itertuples(index=False, name=None))
    old_sources = before["source"].to_dict()
    if costs:
        is_left = (as_typed(after[costs]) == as_typed(before[costs].reindex(after.index))).all(axis="columns")
        old_rows |= set(
            as_typed(after[is_left & after["source"].isin(OUR_SOURCES)].drop(columns="source")).itertuples(
                index=False, name=None
            )
        )
    texts = as_typed(after.drop(columns="source")).itertuples(index=False, name=None)
    sources = [
        USERS_OWN if any(cells) and cells not in old_rows and source in ("", old_sources.get(row)) else source
        for cells, (row, source) in zip(texts, after["source"].map(cell_text).items(), strict=True)
    ]
    return after.assign(source=sources)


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
