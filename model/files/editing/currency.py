"""Putting a case into another currency. Money is converted by a rate, and never just relabelled."""

from collections import Counter
from collections.abc import Collection, Mapping
from dataclasses import replace
from math import isclose
from typing import Any

import pandas as pd
from babel.numbers import get_territory_currencies

from ...case import Case
from ...case.presets import MONEY_LEVERS
from ...case.schema import RATE_KEY, TABLES
from ...language.errors import InputError, Problem
from ...language.i18n import Listed, Text
from ...language.units import exact, rounded
from ...money import LEAST_RATE, MARKET_CARBON_PRICE, MOST_RATE, PRICES_CURRENCY, converted, is_yuan, same_currency
from ...paths import undated
from ...places.towns import nearest_towns
from ...scenario import MONEY_KEYS, Scenario
from ..case_reader.currencies import with_rate_checked
from .cost_books import SETTINGS, book_in_force, book_of, shipped_book
from .ownership import COST_COLUMNS, OUR_SOURCES, USERS_OWN, books_cells, cells_of, with_cells, with_rows

_MOST_ZONES = 0.75  # near a border, the nearest town may lie across it


def checked_rate(currency: str, rate: float | None) -> float:
    """CNY for one unit of the currency. Raises InputError if that is missing or cannot be."""
    if is_yuan(currency):
        if rate not in (None, 1):
            raise InputError(Text("A rate converts CNY into another currency. Name that currency, or give no rate."))
        return 1.0
    if rate is None:
        raise InputError(rate_wanted(currency))
    check_rate(rate)
    return rate


def check_rate(rate: float) -> None:
    if not LEAST_RATE <= rate <= MOST_RATE:
        message = Text("The rate cannot be {rate}. Give the CNY that one unit is worth, such as 7.8.", rate=f"{rate:g}")
        raise InputError(message)


def rate_wanted(currency: str) -> Text:
    return Text(
        "Money in {currency} needs a rate, because the default costs and prices are in CNY. Give the CNY that one "
        "{currency} is worth: as exchange_rate in the settings table, or with --rate.",
        currency=currency,
    )


def converted_table(name: str, table: pd.DataFrame, rate: float) -> pd.DataFrame:
    """Some or all columns of one of a case's tables, with the money divided by `rate`."""
    if name == "settings":
        values = [
            exact(converted(float(value), rate))
            if undated(key) in MONEY_KEYS and value.lower() not in ("", "none")
            else value
            for key, value in zip(table["key"], table["value"], strict=True)
        ]
        return table.assign(value=pd.Series(values, table.index, object))
    money = [column.name for column in TABLES[name].columns if column.kind == "money" and column.name in table]
    return table.assign(**{c: table[c].map(lambda amount: converted(amount, rate)).astype(float) for c in money})


def in_currency(case: Case, currency: str, rate: float | None, keep: Collection[str] = ()) -> Case:
    """The case with its money and every default converted, at `rate` CNY for one unit of `currency`.

    The tables in `keep` are in that currency already. So are the user's own figures, if the case names no currency.
    """
    if rate is None and currency == case.currency:
        return case
    rate = checked_rate(currency, rate)
    if (case.currency, case.exchange_rate) == (currency, rate):
        return case
    table = case.tables["settings"]
    rows = {"currency": (currency, USERS_OWN)} | ({} if is_yuan(currency) else {RATE_KEY: (exact(rate), USERS_OWN)})
    relabelled = with_rows(case.with_figures({"settings": table[table["key"] != RATE_KEY]}), rows)
    return with_rate_checked(without_yuan(_converted(case, relabelled, keep)))


def without_yuan(case: Case) -> Case:
    """Converts the figures that are still Shandong's in CNY, as in a template whose currency was typed over."""
    if (rate := case.exchange_rate) is None or rate == 1 or book_of(case):
        return case
    tables, warnings = dict(case.tables), list(case.warnings)
    for name, (is_ours, is_in_doubt) in _rows_in_yuan(case).items():
        if is_ours.any():
            columns = COST_COLUMNS.get(name, ["key", "value"])
            tables[name] = tables[name].copy()
            tables[name].loc[is_ours, columns] = converted_table(name, tables[name].loc[is_ours, columns], rate)
            message = Text(
                "Rows that still held Shandong's figures in CNY were converted to {currency}: {count}.",
                currency=case.currency,
                count=int(is_ours.sum()),
            )
            warnings.append(Problem(message, name))
        if is_in_doubt.any():
            message = Text(
                "One cost is yours and the other equals Shandong's in CNY. Both were taken as {currency}, so check "
                "them: {ids}.",
                currency=case.currency,
                ids=Listed(tables[name].loc[is_in_doubt, "id"]),
            )
            warnings.append(Problem(message, name))
    return replace(case, tables=tables, warnings=tuple({str(warning): warning for warning in warnings}.values()))


def _rows_in_yuan(case: Case) -> dict[str, tuple["pd.Series[bool]", "pd.Series[bool]"]]:
    """For each table, the rows in which all the money is Shandong's, and those in which only some is."""
    found, cells = {}, cells_of(case, shipped_book("china"), rate=1.0)
    for name in COST_COLUMNS:
        is_same = cells[cells["table"] == name].groupby("row")["is_books"]
        some, every = (one.reindex(case.tables[name].index, fill_value=False) for one in (is_same.any(), is_same.all()))
        found[name] = every, some & ~every
    usual = {(key, exact(getattr(Scenario(), key))) for key in MONEY_LEVERS}
    usual.add(("carbon_price", exact(MARKET_CARBON_PRICE)))
    table = case.tables["settings"]
    is_ours = table["source"].isin(OUR_SOURCES) & pd.MultiIndex.from_frame(table[["key", "value"]]).isin(usual)
    return found | {"settings": (is_ours, is_ours & False)}


def carried_settings(settings: Mapping[str, Any], currency: str, rate: float | None, case: Case) -> dict[str, Any]:
    """Settings made in one currency, for a case in any. Money that no rate can convert is left out."""
    if same_currency(currency, case.currency):
        return dict(settings)
    levers = {key: lever for key in settings if (lever := undated(key)) in MONEY_KEYS}
    kept = {key: value for key, value in settings.items() if key not in levers}
    if rate is None or case.exchange_rate is None:
        return kept
    money = {key: getattr(Scenario(**{lever: settings[key]}), lever) for key, lever in levers.items()}
    return kept | {key: value and converted(value, case.exchange_rate / rate) for key, value in money.items()}


def in_currency_worth(case: Case, currency: str, worth: float) -> Case:
    """The case in a currency of which one unit is `worth` this much of the case's own money."""
    if same_currency(currency, case.currency):
        raise InputError(Text("The case is in {currency} already. Name another currency.", currency=case.currency))
    if case.exchange_rate is None:
        raise InputError(_no_rate(case))
    if not is_yuan(currency):
        return in_currency(case, currency, rounded(worth * case.exchange_rate, 12))
    return in_currency(in_currency(case, case.currency, rounded(1 / worth, 12)), currency, None)


def local_currency(case: Case) -> str | None:
    """That of the country in which most zones lie, if the case is still in its cost book's and that is another."""
    if (book := book_of(case)) is None or not same_currency(book.currency, case.currency):
        return None
    [(country, count)] = Counter(town.country for town in nearest_towns(case.zones[["lat", "lon"]])).most_common(1)
    in_use = get_territory_currencies(country) if count >= _MOST_ZONES * len(case.zones) else []
    return in_use[0] if in_use and not any(same_currency(one, case.currency) for one in in_use) else None


def _no_rate(case: Case) -> Text:
    return Text(
        "The case is in {currency} and has no rate to convert from. First set its exchange_rate: the {yuan} "
        "that one {currency} is worth.",
        currency=case.currency,
        yuan=PRICES_CURRENCY,
    )


def following_currency(before: Case, after: Case) -> Case:
    """After an edit of the currency or its rate, converts the money that the edit left as it was."""
    if same_currency(before.currency, after.currency):
        if before.exchange_rate in (None, after.exchange_rate):
            return without_yuan(after)
        if after.exchange_rate is None:
            if _has_our_money(after):
                raise InputError(Problem(rate_wanted(after.currency), "settings", id=RATE_KEY))
            return after
    elif not is_yuan(after.currency) and after.settings.get(RATE_KEY) in (None, before.settings.get(RATE_KEY)):
        is_all_own = "currency" not in before.settings and not _has_our_money(after)
        if is_all_own:
            return after
        raise InputError(Problem(rate_wanted(after.currency), "settings", id="currency"))
    replaced = [name for name in TABLES if name != "settings" and not after.tables[name].equals(before.tables[name])]
    case = without_yuan(_converted(before, after, replaced))
    if case == after:
        return after
    message = Text(
        "Costs and prices were converted to {currency}, at {rate} CNY each. Check any that you had typed yourself.",
        currency=after.currency,
        rate=exact(after.exchange_rate or 1.0),
    )
    return replace(case, warnings=(*case.warnings, Problem(message, "settings")))


def _has_our_money(case: Case) -> bool:
    """Whether a default price or a proposed site is in use."""
    is_set = all(key in case.settings for key in MONEY_LEVERS)
    return not is_set or bool(case.sites["source"].isin(OUR_SOURCES).any())


def _converted(before: Case, after: Case, keep: Collection[str]) -> Case:
    """A new currency converts all the money. A corrected rate changes only what came from a book or a default."""
    is_same = same_currency(before.currency, after.currency)
    if before.exchange_rate is None or after.exchange_rate is None:
        if is_same:  # its figures are its own, and the rate now converts the defaults
            return after
        raise InputError(_no_rate(before))
    rate, book = after.exchange_rate / before.exchange_rate, book_in_force(before)
    was_as_booked = same_currency(book.currency, before.currency)
    if is_same and was_as_booked:  # no figure came through the rate
        return after
    converts_own = not is_same and "currency" in before.settings
    tables = dict(after.tables)
    for name in [name for name in TABLES if name not in keep and rate != 1 and (converts_own or name == "settings")]:
        table = tables[name]
        chosen = table["source"].isin(OUR_SOURCES) | converts_own
        if name == "settings":
            chosen &= table["value"] == table["key"].map(before.settings)
            chosen &= converts_own or not book_of(before) or ~table["key"].isin(SETTINGS)
        tables[name] = pd.concat([converted_table(name, table[chosen], rate), table[~chosen]]).sort_index()
    case = replace(after, tables=tables)
    if "cost_book" not in keep:
        if was_as_booked and book.exchange_rate != before.exchange_rate:  # the rate that the figures really went by
            book = book.with_lines({RATE_KEY: before.exchange_rate}, USERS_OWN)
        scale = book.rate_for(case) / book.rate_for(before) / (rate if converts_own else 1)
        book = book.with_lines({key: own * scale for key, own in book.typed_lines().items() if not isclose(scale, 1)})
        cells = books_cells(before)
        is_edited = (cells["table"] == "settings") & cells["row"].map(
            lambda key: before.settings.get(key) != after.settings.get(key)
        )
        case = case.with_figures({"cost_book": book.table} if book_of(before) else {})
        case = with_cells(case, cells[~cells["table"].isin(list(keep)) & ~is_edited], book)
    case.scenario()  # a price may have left its range
    return case
