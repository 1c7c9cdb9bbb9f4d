"""Choosing rows: those that the user asks for, and of those the solar plants that are running.

Words only give a column its first ticks. Whatever they miss still shows among the splits.
"""

import re
from collections.abc import Callable, Mapping, Sequence
from dataclasses import replace
from unicodedata import normalize

from ...case.schema import plain
from ...language.errors import InputError, suggestion
from ...language.i18n import Listed, Text
from ...places.countries import country_named
from ...places.gazetteer import not_a_country
from ..cells.dates import read_period, this_month
from ..cells.words import words
from ..formats.sheet import cell_text
from . import vocabulary as says
from .amounts import units_by_row
from .columns import holds_figures
from .options import WORLD, which_rows
from .rows import Rows
from .table import PublishedTable

MOST_KINDS = 60  # a column with more values holds names, not fuels
_LITTLE = 0.02  # of the capacity


def filtered(table: PublishedTable, where: Mapping[str, Sequence[str]]) -> PublishedTable:
    for typed, values in where.items():
        heading = table.heading(typed)
        texts = table.texts(heading)
        present = set(texts)
        kept: set[str] = set()
        for value in map(cell_text, [values] if isinstance(values, str | int | float) else values):
            same = {text for text in present if text.casefold() == normalize("NFC", value).casefold()}
            if not (same := same or {text for text in present if plain(text) == plain(value) != ""}):
                known = table.distinct(heading)
                remedy = suggestion(value, known, Text("Use one of {choices}.", choices=Listed(known, 30)))
                named = {"value": value, "heading": heading, "remedy": remedy}
                raise InputError(table.problem(Text("No row has “{value}” under “{heading}”. {remedy}", **named)))
            kept |= same
        if kept:
            rows = [row for row, text in zip(table.rows, texts, strict=True) if text in kept]
            before = {**table.unfiltered, heading: table.distinct(heading, MOST_KINDS)}
            table = replace(table, rows=rows, unfiltered=before, whole=table.whole or table)
    return table


def keep_measured(rows: Rows) -> None:
    """A long table may hold generation or emissions in the same column as capacity."""
    units = units_by_row(rows.table)
    if units is not None and (heading := str(units.name)) not in rows.table.unfiltered:
        others = dict.fromkeys(filter(None, rows.table.texts(heading)[units.isna()]))
        rows.frame.loc[rows.texts(heading).isin(others), "amount"] = float("nan")
        reason = Text("Another measure, by “{heading}”: {values}.", heading=heading, values=Listed(others, 5))
        rows.untick(heading, others.__contains__, reason)


def _values(rows: Rows, heading: str) -> list[str]:
    """Those of the rows that are left, if they are few. Figures say nothing, unless the heading does."""
    is_named = says.is_status(heading) or says.is_fuel_itself(heading)
    is_few = len(set(rows.table.sample(heading))) <= MOST_KINDS and (is_named or not holds_figures(rows.table, heading))
    return [text for text in rows.texts(heading).value_counts().index[:MOST_KINDS] if text] if is_few else []


def _repeats(rows: Rows, heading: str) -> bool:
    return rows.texts(heading).nunique() < len(rows.frame)


def _names_a_fuel(text: str) -> bool:
    """In a word or two, unlike a firm that has Gas or Solar in its name."""
    return len(parts := words(text).split()) in (1, 2) and (says.is_generator(text) or all(map(says.is_solar, parts)))


def _is_plainly_solar(text: str) -> bool:
    """Other words beside "solar" may name a hybrid, in a language that is not known."""
    signs = (says.is_solar, says.is_kind_of_module, says.is_thermal, says.is_storage)
    others = [word for word in words(text).split() if not any(sign(word) for sign in signs)]
    return _is_solar(text) and len(others) + bool(others and re.search("[+&/]", text)) < 2


def _is_solar(text: str) -> bool:
    return says.is_photovoltaic(text) and not says.is_generator(text)


def _is_other_fuel(text: str) -> bool:
    return not _is_solar(text) and (says.is_other_fuel(text) or says.is_thermal(text))


def keep_solar(rows: Rows) -> None:
    """A column is one of fuels by its values. Once one has picked out solar, the next only takes out mirrors."""
    asides = (says.is_other_fuel, says.is_secondary, says.is_status)
    columns = {h: _values(rows, h) for h in rows.columns.free if not any(aside(h) for aside in asides)}
    columns = {h: values for h, values in columns.items() if says.is_fuel_itself(h) or not says.place_score(h)}
    fuels = [h for h, values in columns.items() if any(map(_is_plainly_solar, values))]
    fuels = [h for h in fuels if any(map(_is_other_fuel, columns[h]))]
    known = {h: rows.having(h, lambda text: _is_solar(text) or _is_other_fuel(text)).mean() for h in fuels}
    fuels = sorted((heading for heading in fuels if known[heading] > 0.25), key=lambda heading: -known[heading])
    signs = {h: sum(map(_names_a_fuel, values)) for h, values in columns.items()}
    unsure = [h for h in columns if says.is_fuel_itself(h) or (signs[h] and signs[h] + _repeats(rows, h) > 1)]
    is_chosen = bool({*fuels, *unsure} & {*rows.table.unfiltered})
    for heading in [heading for heading in fuels if heading not in rows.table.unfiltered]:
        before, is_first = _values(rows, heading), heading == fuels[0] and not is_chosen
        reason = Text("Not solar PV, by “{heading}”.", heading=heading)
        rows.untick(heading, (lambda text: not _is_solar(text)) if is_first else _is_other_fuel, reason)
        kept = _values(rows, heading)
        if others := [text for text in before if text not in kept]:
            told = {"values": Listed(kept), "heading": heading, "others": Listed(others)}
            rows.warn(Text("Only solar was kept under “{heading}”: {values}. Left out: {others}.", **told))
        if is_first:
            _doubt(rows, heading, _is_plainly_solar)
    if not fuels and not is_chosen and unsure:
        if rows.having(unsure[0], lambda text: not text or _is_other_fuel(text)).all():
            rows.untick(unsure[0], bool, Text("Not solar PV, by “{heading}”.", heading=unsure[0]))
        for heading in unsure:
            _doubt(rows, heading, lambda text: _is_plainly_solar(text) or says.is_kind_of_module(text))
    if mixed := [t for h in (*fuels, *unsure) for t in _values(rows, h) if says.is_thermal(t) and says.is_solar(t)]:
        rows.warn(Text("“{value}” counts solar thermal plants too, which have no modules.", value=mixed[0][:60]))


def _doubt(rows: Rows, heading: str, is_wanted: Callable[[str], bool]) -> None:
    """Asks about a fuel or a status in words that are not known, unless they make little difference."""
    rows.unticked.setdefault(heading, lambda text: False)
    is_unknown = rows.having(heading, lambda text: bool(text) and not is_wanted(text))
    amounts, values = rows.frame["amount"], _values(rows, heading)
    if not is_unknown.any() or len(values) < 2:
        return
    named = {"heading": heading, "values": Listed(rows.texts(heading)[is_unknown].unique(), 5)}
    if amounts[is_unknown].sum() > _LITTLE * amounts.sum():
        question = Text(
            "Under “{heading}”, these may not be solar PV plants in operation: {values}. Which rows should count?",
            **named,
        )
        raise which_rows(question, heading, values)
    rows.warn(Text("These were counted under “{heading}”, and may not be solar PV in operation: {values}.", **named))


def _is_of_statuses(rows: Rows, heading: str) -> bool:
    """By its heading or, whatever that says, by its values. A letter or two may be the code of anything."""
    is_hinted = bool(re.search("status|状态", heading.lower()))
    values = [t for t in _values(rows, heading) if (len(t) > 2 or is_hinted or not t.isascii())]
    signs = [sum(map(sign, values)) for sign in (says.is_running, says.is_not_running)]
    is_kind = any(signs) and (is_hinted or (_repeats(rows, heading) and not any(map(says.is_share_of_whole, values))))
    is_told = all(signs) or (is_kind and says.place_score(heading) < 2)
    return says.is_status(heading) or (is_told and (is_hinted or 4 * sum(signs) >= len(values)))


def keep_running(rows: Rows) -> None:
    """Leaves out plants that are planned or retired. A status that the user has chosen stands."""
    before, day_zero = rows.table.unfiltered, rows.table.source.formatting.day_zero
    chosen = [heading for heading in before if says.is_status(heading) or any(map(says.is_running, before[heading]))]
    picked = [text for heading in chosen if heading in rows.table.headings for text in _values(rows, heading)]
    rows.wants_unbuilt = any(map(says.is_not_running, picked))
    if not picked and (headings := [h for h in rows.columns.free if h not in before and _is_of_statuses(rows, h)]):
        heading = max(headings, key=lambda h: (rows.having(h, says.is_running).sum(), -len(h)))
        values = Listed((text for text in _values(rows, heading) if says.is_not_running(text)), 5)
        reason = Text("Not in operation, by “{heading}”: {values}.", heading=heading, values=values)
        rows.untick(heading, says.is_not_running, reason)
        _doubt(rows, heading, says.is_running)

    for heading in filter(says.is_end_of_life, rows.columns.free):
        if heading not in before and not rows.wants_unbuilt:
            reason = Text("Already retired, by “{heading}”.", heading=heading)
            rows.untick(heading, lambda text: (read_period(text, day_zero) or this_month()) < this_month(), reason)


def keep_country(rows: Rows, country: str | None) -> str | None:
    """The one country that the rows lie in, if the user or a column says so."""
    if country == WORLD:
        return None
    code = country and country_named(country, True)
    if country and not code:
        raise not_a_country(country)
    for heading in rows.columns.free:
        if not (says.is_country_heading(heading) or (code and _names_countries(rows, heading, code))):
            continue
        codes = {country_named(text, True) for text in rows.texts(heading).unique()} - {None}
        if code:
            reason = Text("In another country, by “{heading}”.", heading=heading)
            rows.untick(heading, lambda text: country_named(text, True) not in (None, code), reason)
        elif len(codes) == 1:
            return codes.pop()
        elif codes:
            message = Text(
                "The rows lie in {count} countries, and get one network. To plan for one, filter by “{heading}”.",
                count=len(codes),
                heading=heading,
            )
            rows.warn(message)
            break
    return code or None


def _names_countries(rows: Rows, heading: str, code: str) -> bool:
    """Whatever its heading, whether a column holds this country among others, and little else."""
    found = [country_named(text, True) for text in {cell_text(cell) for cell in rows.table.sample(heading)}]
    return not says.is_state_heading(heading) and code in found and found.count(None) <= len(found) / 5
