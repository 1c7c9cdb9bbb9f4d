"""Money that is marked as being in another currency than the case's. A sign is dropped on reading, not converted."""

import re
import unicodedata
from collections.abc import Iterable, Iterator, Mapping
from dataclasses import replace
from functools import cache

from babel import Locale
from babel.numbers import get_currency_symbol

from ...case import Case
from ...case.plausibility import lane_warnings, rate_warnings
from ...case.schema import RATE_KEY, SETTING_SPELLINGS, TABLES, plain
from ...language.errors import Problem
from ...language.i18n import Listed, Text
from ...money import is_yuan
from ...scenario import MONEY_KEYS
from ..cells.units import noted_units
from ..editing.cost_books import BOOKS, book_of, shipped_book
from ..formats.sheet import Sheet, cell_text
from .headers import find_header, split_unit

_MARK = re.compile(r"[¥$€£]|人民币|美元|欧元|元|(?<![A-Za-z])(?:[A-Z]{3}|(?i:yuan|cny|rmb|usd|eur|gbp))(?![A-Za-z])")
_NAMES = {"人民币": "CNY", "RMB": "CNY", "YUAN": "CNY", "美元": "USD", "欧元": "EUR", "€": "EUR"}
_SIGNS = {"¥": "Yuan|Yen", "元": "Yuan|Taiwan|Hong Kong", "$": "Dollar|Peso", "£": "Pound"}

Marked = tuple[int | None, str]  # a row's number, and a heading or cell that may name a currency


def reading_warnings(case: Case, sheets: Mapping[str | None, list[Sheet]]) -> list[Problem]:
    """All that a finished case's distances and money leave in doubt. `sheets` are those that it was read from."""
    warnings = [*lane_warnings(case), *_rate_warnings(case)]
    for table in TABLES.keys() - {"cost_book"}:
        for sheet in (sheet for sheet in sheets.get(table, ()) if not sheet.is_ours):
            warnings += _foreign(_money_in(sheet, table), case.currency, sheet.name)
    if book := book_of(case):
        cells = book.table.loc[book.table["key"].isin(book.figures), ["low", "central", "high"]]
        warnings += _foreign(((None, text) for text in cells.to_numpy().ravel()), book.currency, "cost_book")
    return sorted(warnings, key=lambda warning: warning.table)


def with_rate_checked(case: Case) -> Case:
    """For a case whose rate was set after it was read. A warning about its earlier rate goes."""
    others = [warning for warning in case.warnings if warning.id != RATE_KEY]
    return replace(case, warnings=(*others, *_rate_warnings(case)))


def _rate_warnings(case: Case) -> list[Problem]:
    if case.exchange_rate is None or is_yuan(case.currency):
        return []
    return rate_warnings(case, {book.currency: book.exchange_rate for book in map(shipped_book, BOOKS)})


@cache
def _meanings(mark: str) -> frozenset[str]:
    """The codes of the currencies that a sign, a word or a code can stand for."""
    names = {str(code): str(name) for code, name in Locale("en").currencies.items()}
    mark = _NAMES.get(mark.upper(), mark.upper())
    if mark in _SIGNS:
        return frozenset(c for c in names if re.search(_SIGNS[mark], names[c]) or mark in get_currency_symbol(c, "en"))
    return frozenset({mark} & names.keys())


def _money_in(sheet: Sheet, table: str) -> Iterator[Marked]:
    position, headings = find_header(sheet, TABLES[table]) or (-1, [])
    if table == "settings":
        for number, cells in sheet.rows:
            name, unit = split_unit(key := cell_text(cells[0]))
            if unit and plain(SETTING_SPELLINGS.get(plain(name), name)) in map(plain, MONEY_KEYS):
                yield number, key
        return
    columns = [at for at, heading in enumerate(headings) if heading.column and heading.column.kind == "money"]
    if columns:
        yield from ((None, unit) for unit in noted_units(sheet.rows[:position]))
        for number, cells in sheet.rows[position:]:
            yield from ((number, cells[at]) for at in columns if at < len(cells) and isinstance(cells[at], str))


def _foreign(marked: Iterable[Marked], currency: str, table: str) -> list[Problem]:
    own, found = _meanings(currency), dict[str, int | None]()
    for row, text in marked if own else ():
        marks = [] if text.isdecimal() else _MARK.findall(unicodedata.normalize("NFKC", text[:100]))
        if any(_meanings(mark) and not _meanings(mark) & own for mark in marks):
            found.setdefault(text[:60], row)
    if not found:
        return []
    message = Text(
        "These name another currency, but were counted as {currency} without being converted: {values}. Convert the "
        "figures and take out the sign, or correct the currency.",
        currency=currency,
        values=Listed((f"“{text}”" for text in found), 5),
    )
    return [Problem(message, table, next(iter(found.values())))]
