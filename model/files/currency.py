"""Putting a case into another currency. Money is converted by a rate, and never just relabelled."""

from collections.abc import Collection
from dataclasses import replace

import pandas as pd

from ..case import Case
from ..case.schema import RATE_KEY, TABLES
from ..language.errors import InputError, Problem
from ..language.i18n import Text
from ..language.units import exact
from ..scenario import MONEY_KEYS, PRICES_CURRENCY, converted, is_yuan

LEAST_RATE, MOST_RATE = 1e-6, 1e6
_OUR_SOURCES = ("paper", "open data", "estimate", "assumption", "placeholder")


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
            exact(converted(float(value), rate)) if key in MONEY_KEYS and value.lower() not in ("", "none") else value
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
    rows = {"currency": currency} | ({} if is_yuan(currency) else {RATE_KEY: exact(float(rate))})
    if (case.currency, case.exchange_rate) == (currency, rate):
        return case
    table = case.tables["settings"]
    added = pd.DataFrame({"key": list(rows), "value": list(rows.values()), "source": "user"}, dtype=object)
    settings = pd.concat([table[~table["key"].isin(["currency", RATE_KEY])], added], ignore_index=True).fillna("")
    return _converted(case, replace(case, tables={**case.tables, "settings": settings}), keep)


def following_currency(before: Case, after: Case) -> Case:
    """After an edit of the currency or its rate, converts the money that the edit left as it was."""
    if _same_currency(before, after):
        if before.exchange_rate in (None, after.exchange_rate) or after.exchange_rate is None:
            return after
    elif not is_yuan(after.currency) and after.settings.get(RATE_KEY) in (None, before.settings.get(RATE_KEY)):
        is_all_own = "currency" not in before.settings and not _has_our_money(after)
        if is_all_own:
            return after
        raise InputError(Problem(rate_wanted(after.currency), "settings", id="currency"))
    replaced = [name for name in TABLES if name != "settings" and not after.tables[name].equals(before.tables[name])]
    case = _converted(before, after, replaced)
    if case == after:
        return after
    message = Text(
        "Costs and prices were converted to {currency}, at {rate} CNY each. Check any that you had typed yourself.",
        currency=after.currency,
        rate=exact(after.exchange_rate or 1.0),
    )
    return replace(case, warnings=(*case.warnings, Problem(message, "settings")))


def _same_currency(one: Case, other: Case) -> bool:
    return one.currency.upper() == other.currency.upper() or (is_yuan(one.currency) and is_yuan(other.currency))


def _has_our_money(case: Case) -> bool:
    """Whether a default price or a proposed site is in use."""
    is_set = all(key in case.settings for key in ("carbon_price", "freight_rate", "removal_cost"))
    return not is_set or bool(case.sites["source"].isin(_OUR_SOURCES).any())


def _converted(before: Case, after: Case, keep: Collection[str]) -> Case:
    is_same = _same_currency(before, after)
    if before.exchange_rate is None or after.exchange_rate is None:
        if is_same:  # its figures are its own, and the rate now converts the defaults
            return after
        raise InputError(
            Text(
                "The case is in {currency} and has no rate to convert from. First set its exchange_rate: the {yuan} "
                "that one {currency} is worth.",
                currency=before.currency,
                yuan=PRICES_CURRENCY,
            )
        )
    rate = after.exchange_rate / before.exchange_rate
    converts_own = not is_same and "currency" in before.settings
    tables = dict(after.tables)
    for name in [name for name in TABLES if name not in keep and rate != 1]:
        table = tables[name]
        chosen = table["source"].isin(_OUR_SOURCES) | converts_own
        if name == "settings":
            chosen &= table["value"] == table["key"].map(before.settings)
        tables[name] = pd.concat([converted_table(name, table[chosen], rate), table[~chosen]]).sort_index()
    case = replace(after, tables=tables)
    case.scenario()  # a price may have left its range
    return case
