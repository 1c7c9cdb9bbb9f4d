"""The command that makes a case from a published table."""

from pathlib import Path
from typing import Any

import click

from ..api import import_case
from ..files.editing.cost_books import book_of
from ..files.editing.edits import with_settings
from ..files.importing import DATE_ORDERS, DEFAULT_ZONES, FIGURES, ROLES, SHAPES, UNITS, ImportResult
from ..files.writing import save_case
from ..language.errors import InputError
from ..language.i18n import Listed, Text, _, sentences
from ..language.units import figure
from ..report.importing import country_share_line, import_finding, recyclers_line, split_lines, warning_lines
from ..report.plan.decision import recyclers_note
from ..report.plan.provenance import caveat
from .cost_options import costs_option, process_option, recyclers_option, vintages_option
from .options import Choices, case_options, json_option, print_json, warn

_COLUMN_HELP = f"Roles: {', '.join(ROLES)}. Repeat capacity to add several columns."


@click.command("import")
@click.argument("file", type=click.Path(path_type=Path))
@click.argument("out", type=click.Path(path_type=Path))
@click.option("--column", "columns", multiple=True, metavar="ROLE=HEADING", help=_COLUMN_HELP)
@click.option("--where", multiple=True, metavar="HEADING=VALUE", help="Keep only these rows. Repeatable.")
@click.option("--sheet", metavar="NAME", help="The sheet that holds the table.")
@click.option("--unit", metavar="|".join(UNITS), help="The unit of the figures.")
@click.option("--figures", metavar="|".join(FIGURES), help="What the figures are.")
@click.option("--built", type=int, metavar="YEAR", help="The year of plants that have none.")
@click.option("--dates", metavar="|".join(DATE_ORDERS), help="Which end of a date such as 14-03-11 is the year.")
@click.option("--zones", type=int, metavar="N", help=f"At most this many zones. Default for plants: {DEFAULT_ZONES}.")
@click.option("--country", metavar="CODE", help="The country that the places lie in, or world if they are countries.")
@click.option("--accept-total", is_flag=True, help="Go on even if the total is more than the whole country had.")
@click.option("--earlier", metavar="country", help="Date what stood by the first year along the country's history.")
@click.option("--add-to", metavar="CASE", help="Add the capacity to this case's zones, as rooftops to solar farms.")
@click.option("--currency", metavar="CODE", help="Convert the default costs into this currency. It needs --rate.")
@click.option("--rate", type=float, metavar="CNY", help="What one unit of the currency is worth in CNY.")
@costs_option
@process_option
@recyclers_option
@vintages_option
@click.option("--name", metavar="TEXT", help="The region's name.")
@json_option
@case_options
def import_(
    file: Path,
    out: Path,
    columns: tuple[str, ...],
    where: tuple[str, ...],
    as_json: bool,
    choices: Choices,
    **given: Any,
) -> None:
    if out.exists() and file.exists() and out.samefile(file):
        raise InputError(Text("The case would overwrite the table. Give it another name."))
    roles, values = _grouped(columns, "--column", "ROLE=HEADING"), _grouped(where, "--where", "HEADING=VALUE")
    result = import_case(file, columns=roles, where=values, **given)
    case = result.case
    save_case(with_settings(case, choices.scenario(case).differences(case.default_scenario)), out)
    if as_json:
        print_json(result.to_dict())
        return
    last = [import_finding(result, is_added=True)] if given["add_to"] else _about_costs(result)
    if given["recyclers"] and case.recycler_ids:
        last.append(sentences(recyclers_line(case), recyclers_note(case)))
    for line in (*_account(result), *last):
        click.echo(line)
    for warning in warning_lines(result):
        warn(warning)
    click.echo(_("Saved {file}.", file=out))


def _grouped(pairs: tuple[str, ...], flag: str, form: str) -> dict[str, list[str]]:
    grouped: dict[str, list[str]] = {}
    for pair in pairs:
        key, equals, value = pair.partition("=")
        if not equals:
            raise InputError(Text("“{value}” has no = sign. Write {flag} {form}.", value=pair, flag=flag, form=form))
        grouped.setdefault(key.strip(), []).append(value.strip())
    return grouped


def _account(result: ImportResult) -> list[str]:
    lines = [_("Read as {shape}, with figures in {unit}.", shape=SHAPES[result.shape], unit=result.unit)]
    lines += [f"  {ROLES[role]}: {heading}" for role, heading in result.columns.items()]
    if result.shape == "yearbook":
        lines.append(f"  {FIGURES[result.figures]}")
    lines.append(_("Rows used: {rows}. Zones: {zones}.", rows=figure(result.rows_used), zones=result.zones))
    if result.last_year:
        lines.append(_("Capacity in {year}: {mw} MW.", year=result.last_year, mw=figure(result.capacity_mw, 7)))
        by_year = (f"{year}: {figure(mw, 4)}" for year, mw in result.capacity_by_year.items() if mw)
        lines.append(_("By year: {capacities}.", capacities=Listed(by_year, 99)))
    lines += filter(None, [country_share_line(result), *split_lines(result)])
    lines += [
        _("Rows left out: {rows} ({mw} MW). {reason}", rows=figure(out.rows), mw=figure(out.mw), reason=out.reason)
        for out in result.left_out
    ]
    return lines


def _about_costs(result: ImportResult) -> list[str]:
    if book_of(result.case):
        return [caveat(result.case)]
    fitting = (
        _("For this region's own costs, add --costs {book}.", book=result.fitting_book)
        if result.fitting_book
        else _("No cost book covers this region. With --costs, one can stand in for it.")
    )
    return [
        _("The sites, costs and prices are assumptions taken from Shandong. Replace them with your own."),
        fitting,
    ]
