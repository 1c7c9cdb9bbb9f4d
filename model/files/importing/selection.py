"""Choosing rows: those that the user asks for, and of those the solar plants that are running."""

from collections import Counter
from collections.abc import Callable, Collection, Mapping, Sequence
from dataclasses import replace

import pandas as pd

from ...case.schema import plain
from ...language.errors import InputError, suggestion
from ...language.i18n import Listed, Text
from ...language.units import figure
from ..cells.dates import read_period, this_month
from ..formats.sheet import cell_text
from . import vocabulary as says
from .amounts import units_by_row
from .countries import country_named
from .options import WORLD, OpenQuestion
from .rows import Rows
from .table import PublishedTable

_MOST_KINDS = 60  # a column with more values holds names, not fuels
_LITTLE = 0.02  # of the capacity


def filtered(table: PublishedTable, where: Mapping[str, Sequence[str]]) -> PublishedTable:
    for typed, values in where.items():
        heading = table.heading(typed)
        texts = table.texts(heading)
        present = set(texts)
        kept: set[str] = set()
        for value in map(cell_text, [values] if isinstance(values, str | int | float) else values):
            same = {text for text in present if text.casefold() == value.casefold()}
            if not (same := same or {text for text in present if plain(text) == plain(value) != ""}):
                known = table.distinct(heading)
                remedy = suggestion(value, known, Text("Use one of {choices}.", choices=Listed(known, 30)))
                message = Text(
                    "No row has “{value}” under “{heading}”. {remedy}", value=value, heading=heading, remedy=remedy
                )
                raise InputError(table.problem(message))
            kept |= same
        if kept:
            rows = [row for row, text in zip(table.rows, texts, strict=True) if text in kept]
            table = replace(table, rows=rows, unfiltered={**table.unfiltered, heading: table.distinct(heading, 60)})
    return table


def keep_measured(rows: Rows, chosen: Collection[str]) -> None:
    """A long table may hold generation or emissions in the same column as capacity."""
    units = units_by_row(rows.table)
    if units is not None and (heading := str(units.name)) not in chosen:
        texts = rows.texts(heading)
        is_other = units.loc[texts.index].isna() & (texts != "")
        rows.frame.loc[is_other, "amount"] = float("nan")
        values = Listed(texts[is_other].unique(), 5)
        rows.leave_out(is_other, Text("Another measure, by “{heading}”: {values}.", heading=heading, values=values))


def keep_solar(rows: Rows, free: Sequence[str], chosen: Collection[str]) -> None:
    """`chosen` are the headings that the user filters by, whose word stands."""
    fuels, unsure = {}, []
    for heading in free:
        is_aside = says.is_other_fuel(heading) or says.is_secondary(heading) or says.is_status(heading)
        if not is_aside and (says.is_fuel_heading(heading) or _is_of_kinds(rows.table, heading)):
            counts = Counter(rows.texts(heading))
            solar, others = _count(counts, says.is_photovoltaic), _count(counts, _is_other_fuel)
            if others and solar and 4 * (solar + others) > len(rows.frame):
                fuels[heading] = solar + others
            elif says.is_fuel_itself(heading) or (others and says.is_fuel_heading(heading)):
                unsure.append(heading)
    for rank, heading in enumerate(sorted(fuels, key=lambda heading: -fuels[heading])):
        if heading not in chosen:
            # A second column, such as the technology, only tells mirrors from modules.
            is_other = _where(rows, heading, _is_mirrors if rank else lambda text: not says.is_photovoltaic(text))
            if is_other.any():
                kept = Listed(rows.texts(heading)[~is_other].unique())
                rows.leave_out(is_other, Text("Not solar PV, by “{heading}”.", heading=heading))
                rows.warn(Text("Only solar was kept: {values}, under “{heading}”.", values=kept, heading=heading))
    if not fuels and unsure and not set(unsure) & set(chosen):
        heading = unsure[0]
        if _where(rows, heading, lambda text: not text or _is_other_fuel(text)).all():
            rows.leave_out(_where(rows, heading, bool), Text("Not solar PV, by “{heading}”.", heading=heading))
        _doubt(rows, heading, lambda text: says.is_photovoltaic(text) or says.is_kind_of_module(text))
    for heading in (*fuels, *unsure):
        if mixed := [text for text in rows.texts(heading).unique() if says.is_thermal(text) and says.is_solar(text)]:
            message = Text("“{value}” counts solar thermal plants too, which have no modules.", value=mixed[0][:60])
            rows.warn(message)
            break


def _doubt(rows: Rows, heading: str, is_wanted: Callable[[str], bool]) -> None:
    """Asks about a fuel or a status in words that are not known, unless they make little difference."""
    texts, amounts = rows.texts(heading), rows.frame["amount"]
    is_unknown = _where(rows, heading, lambda text: bool(text) and not is_wanted(text))
    values = list(texts[texts != ""].value_counts().index)
    if not is_unknown.any() or len(values) < 2:
        return
    unknown = Listed(texts[is_unknown].unique(), 5)
    if amounts[is_unknown].sum() > _LITTLE * amounts.sum() and len(values) <= _MOST_KINDS:
        question = Text(
            "Under “{heading}”, these may not be solar PV plants in operation: {values}. Which rows should count?",
            heading=heading,
            values=unknown,
        )
        raise OpenQuestion(question, "where", values, heading, (Text("Repeat --where to keep several."),))
    message = Text(
        "Rows counted that may not be solar plants in operation: {rows}. Under “{heading}” they say: {values}.",
        values=unknown,
        heading=heading,
        rows=figure(is_unknown.sum()),
    )
    rows.warn(message)


def _is_mirrors(text: str) -> bool:
    return says.is_thermal(text) and not says.is_photovoltaic(text)


def _is_other_fuel(text: str) -> bool:
    return not says.is_photovoltaic(text) and (says.is_other_fuel(text) or says.is_thermal(text))


def _is_of_kinds(table: PublishedTable, heading: str) -> bool:
    """Whatever its heading, a column with a few short values of which one is solar."""
    kinds = {cell_text(cell) for cell in table.sample(heading)}
    is_name = says.place_score(heading) or says.is_plant_heading(heading)
    return not is_name and len(kinds) < _MOST_KINDS and any(len(kind) < 25 and says.is_solar(kind) for kind in kinds)


def keep_running(rows: Rows, free: Sequence[str], chosen: Collection[str]) -> None:
    """Leaves out plants that are planned or retired. A status that the user has chosen stands."""
    headings = list(filter(says.is_status, free))
    picked = [text for heading in headings if heading in chosen for text in rows.texts(heading).unique()]
    if headings and not picked:
        heading = max(headings, key=lambda h: (_count(Counter(rows.texts(h)), says.is_running), says.is_the_status(h)))
        stopped = _where(rows, heading, says.is_not_running)
        values = Listed(rows.texts(heading)[stopped].unique(), 5)
        rows.leave_out(stopped, Text("Not in operation, by “{heading}”: {values}.", heading=heading, values=values))
        if says.is_the_status(heading) or _where(rows, heading, says.is_running).any():
            _doubt(rows, heading, says.is_running)
    rows.wants_unbuilt = any(map(says.is_not_running, picked))

    def is_past(text: str) -> bool:
        return (
            period := read_period(text, rows.table.source.formatting.day_zero)
        ) is not None and period < this_month()

    for heading in filter(says.is_end_of_life, free):
        if heading not in chosen and not rows.wants_unbuilt:
            rows.leave_out(_where(rows, heading, is_past), Text("Already retired, by “{heading}”.", heading=heading))


def keep_country(rows: Rows, free: Sequence[str], country: str | None) -> str | None:
    """The one country that the rows lie in, if the user or a column says so."""
    if country == WORLD:
        return None
    code = country and country_named(country, True)
    if country and not code:
        raise InputError(
            Text("“{value}” is not a country. Use its two-letter code, such as CN or US.", value=country[:60])
        )
    for heading in [h for h in free if says.is_country_heading(h) or (code and _names_countries(rows, h, code))]:
        texts = rows.texts(heading)
        codes = texts.map({text: country_named(text, True) for text in texts.unique()})
        if code and codes.notna().any():
            rows.leave_out(
                codes.notna() & (codes != code), Text("In another country, by “{heading}”.", heading=heading)
            )
        elif codes.nunique() == 1:
            return str(codes.dropna().iloc[0])
        elif codes.nunique() > 1:
            message = Text(
                "The rows lie in {count} countries, and get one network. To plan for one, filter by “{heading}”.",
                count=codes.nunique(),
                heading=heading,
            )
            rows.warn(message)
            break
    return code or None


def _names_countries(rows: Rows, heading: str, code: str) -> bool:
    """Whatever its heading, whether a column holds this country among others, and little else."""
    found = [country_named(text, True) for text in {cell_text(cell) for cell in rows.table.sample(heading)}]
    return not says.is_state_heading(heading) and code in found and found.count(None) <= len(found) / 5


def _count(counts: Counter[str], fits: Callable[[str], bool]) -> int:
    return sum(count for text, count in counts.most_common(_MOST_KINDS) if fits(text))


def _where(rows: Rows, heading: str, fits: Callable[[str], bool]) -> "pd.Series[bool]":
    """A totals row with nothing in the column stays, to be checked."""
    texts = rows.texts(heading)
    return texts.isin([text for text in texts.unique() if fits(text)]) & ~(rows.frame["is_total"] & (texts == ""))
