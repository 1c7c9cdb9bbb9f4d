"""An import's preview: what was found, in words and tables."""

from dataclasses import replace

import pandas as pd
from babel import Locale

from ..case import Case
from ..files.formats.sheet import cell_text
from ..files.importing import ImportResult, OpenQuestion, PublishedTable, Split
from ..language.errors import Problem
from ..language.i18n import Listed, Text, _, current_language
from ..language.units import figure, percent, titled, tonnes, with_unit
from ..places.countries import country_name
from .figures import Figure, axis, literal, new_figure
from .plan.tables import zone_scrap
from .style import ACCENT

_EXAMPLE_ROWS = 200
_FIRST_ROWS = 20
_NOT_COUNTRIES = {"EU", "EZ", "QO", "UN", "XA", "XB", "ZZ"}


def megawatts(mw: float) -> str:
    """To a tenth, so that it can be checked against the publisher's own total."""
    return with_unit(f"{mw:,.1f}".removesuffix(".0") if mw >= 10 else figure(mw), "MW")


def import_finding(result: ImportResult, is_added: bool = False) -> str:
    zones = figure(result.zones)
    if is_added:
        both = result.case.tables["installs"].groupby("year")["cumulative_mw"].sum().iloc[-1]
        named = {"mw": megawatts(result.capacity_mw), "name": result.case.name, "total": megawatts(both)}
        return _("The table adds {mw} to the {zones} zones of {name}, which then have {total}.", zones=zones, **named)
    if result.shape == "scrap":
        scrap = tonnes(sum(zone_scrap(result.case, result.case.default_scenario).values()))
        return _("A scrap list: {scrap} a year in {zones} places.", scrap=scrap, zones=zones)
    mw = megawatts(result.capacity_mw)
    if result.shape == "plants":
        plants = figure(result.rows_used)
        return _(
            "A plant list: {plants} solar plants with {mw}, gathered into {zones} zones.",
            plants=plants,
            mw=mw,
            zones=zones,
        )
    return _("A yearbook: {zones} places with {mw} in {year}.", zones=zones, mw=mw, year=result.last_year)


def country_share_line(result: ImportResult) -> str:
    """Blank for a scrap list, and for a country with no published figures."""
    if not (found := result.country_share):
        return ""
    return _(
        "The capacity in {year} is {share} of the national total ({country}: {mw} in {known}, according to IRENA).",
        year=found.table_year,
        share=percent(found.share, 2),
        mw=megawatts(found.mw),
        country=Listed(map(country_name, found.countries)),
        known=found.year,
    )


def value_name(value: str) -> str:
    return value[:80] or _("(blank)")


def split_title(split: Split) -> str:
    if split.is_doubtful:
        return _("“{heading}” was not understood. Check that all of these should count", heading=split.column)
    return _("“{heading}”", heading=split.column)


def split_labels(split: Split) -> dict[str, str]:
    """For each value, its name and its MW."""
    return {one.value: _("{name}: {mw}", name=value_name(one.value), mw=megawatts(one.mw)) for one in split.values}


def split_lines(result: ImportResult) -> list[str]:
    """For the command, with a mark on each value that counts."""
    lines = [_("How the capacity splits. [x] marks what was counted; to change it, use --where HEADING=VALUE.")]
    for split in result.splits:
        labels = split_labels(split)
        lines += [
            f"  {split_title(split)}",
            *(f"    [{'x' if v.counted else ' '}] {labels[v.value]}" for v in split.values),
        ]
    return lines if result.splits else []


def capacity_chart(result: ImportResult, height: int) -> Figure:
    """The running total by year, in which a wrong reading shows as a leap."""
    years, mw = list(result.capacity_by_year), list(result.capacity_by_year.values())
    bars = {
        "type": "bar",
        "x": years,
        "y": mw,
        "marker": {"color": ACCENT},
        "hovertext": [f"{year}: {megawatts(total)}" for year, total in result.capacity_by_year.items()],
        "hoverinfo": "text",
    }
    x_axis = axis(tickformat="d", dtick=len(years) // 8 + 1, showgrid=False)
    title = {"text": literal(titled(_("Capacity installed by each year"), "MW")), "font": {"size": 13}, "x": 0}
    return new_figure([bars], height, xaxis=x_axis, yaxis=axis(), title=title)


def import_news(file: str, result: ImportResult, is_added: bool = False) -> Text:
    if is_added:
        return Text("The capacity in {file} was added to the case.", file=file)
    return Text(
        "Imported from {file}: {zones} zones, with {sites} proposed sites.",
        file=file,
        zones=result.zones,
        sites=len(result.case.sites),
    )


def question_hints(question: OpenQuestion) -> list[Text]:
    """Without those that name a flag: on a page, each flag is a choice in sight."""
    return [hint for hint in question.hints if "--" not in hint.template]


def left_out_lines(result: ImportResult) -> list[str]:
    return [
        _("{reason} (rows: {rows}; {mw})", reason=left.reason, rows=figure(left.rows), mw=megawatts(left.mw))
        if left.mw
        else _("{reason} (rows: {rows})", reason=left.reason, rows=figure(left.rows))
        for left in result.left_out
    ]


def recyclers_line(case: Case) -> str:
    names = Listed((case.names[recycler] for recycler in case.recycler_ids), 12)
    return _("The plan may use these recyclers: {names}.", names=names) if case.recycler_ids else ""


def warning_lines(result: ImportResult) -> list[str]:
    """The visitor knows the file, but not the case's tables. Proposed sites only repeat their zones' warnings."""
    lines: list[object] = []
    for warning in result.warnings:
        if warning not in result.case.warnings:
            is_of_row = warning.row is not None
            lines.append(
                _("Row {row}: {text}", row=warning.row, text=warning.message) if is_of_row else warning.message
            )
        elif warning.table != "sites":
            place = Listed(result.case.names.get(part, part) for part in warning.id.split(" → "))
            lines.append(Problem(warning.message, str(place)))
    return list(dict.fromkeys(map(str, lines)))


def column_labels(table: PublishedTable) -> dict[str, str]:
    """Each heading with a few of its cells, as publishers' headings are often codes."""
    some = replace(table, rows=table.rows[:: len(table.rows) // _EXAMPLE_ROWS + 1])
    labels = {}
    for heading in table.headings:
        cells = list(dict.fromkeys(text[:20] for cell in some.cells(heading) if (text := cell_text(cell))))
        examples = Listed(cells[:3])
        labels[heading] = f"{heading} · {examples}{'…' if len(cells) > 3 else ''}" if cells else heading
    return labels


def first_rows(table: PublishedTable) -> pd.DataFrame:
    top = replace(table, rows=table.rows[:_FIRST_ROWS])
    return pd.DataFrame({heading: top.texts(heading) for heading in table.headings})


def country_names() -> dict[str, str]:
    """By ISO code."""
    names = sorted((name, str(code)) for code, name in Locale(current_language()).territories.items())
    return {code: name for name, code in names if code.isalpha() and code not in _NOT_COUNTRIES}
