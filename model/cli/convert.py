"""The command that writes a case in another form."""

from pathlib import Path

import click

from ..files.cells.yearly import yearly_figures
from ..files.editing.additions import with_additions
from ..files.editing.candidates import with_proposed_sites
from ..files.editing.costing import with_book, with_process
from ..files.editing.currency import in_currency
from ..files.editing.edits import with_settings, with_usual_materials
from ..files.editing.planned import with_planned_capacity
from ..files.importing.building import chosen_book, with_coverage_warning
from ..files.loading import find_contents
from ..files.template import TEMPLATE, template_case
from ..files.writing import save_case
from ..language.i18n import _
from .check import load_or_explain, refuse_published
from .cost_options import costs_option, process_option, recyclers_option, vintages_option
from .options import Choices, case_options, warn


@click.command()
@click.argument("source", metavar="CASE")
@click.argument("out", type=click.Path(path_type=Path))
@click.option("--propose-sites", "proposes", is_flag=True, help="With no sites table, put candidates at every zone.")
@click.option("--add-materials", is_flag=True, help="Add the bundled materials table, or its prices where blank.")
@click.option("--currency", metavar="CODE", help="Convert the money into this currency. It needs --rate.")
@click.option("--rate", type=float, metavar="CNY", help="What one unit of the currency is worth in CNY.")
@costs_option
@process_option
@recyclers_option
@vintages_option
@click.option("--planned", metavar="YEAR=MW,...", help="All the capacity planned by the end of later years.")
@case_options
def convert(
    source: str,
    out: Path,
    proposes: bool,
    add_materials: bool,
    currency: str | None,
    rate: float | None,
    costs: str | None,
    process: str | None,
    recyclers: str | None,
    vintages: bool,
    planned: str | None,
    choices: Choices,
) -> None:
    if source == TEMPLATE and not Path(source).exists():
        case = template_case()
    elif proposes:
        refuse_published(source)
        case = with_proposed_sites(find_contents(source), currency, rate)
    else:
        case = load_or_explain(source)
    if costs:
        book = chosen_book(case.zones, costs)
        case = with_coverage_warning(with_book(case, book, process), book)
    if currency or rate is not None:
        case = in_currency(case, currency or case.currency, rate)
    if add_materials:
        case = with_usual_materials(case)
    if process and not costs:
        case = with_process(case, process)
    case = with_additions(case, recyclers, vintages)
    for warning in case.warnings:
        warn(warning)
    if planned is not None:
        case = with_planned_capacity(case, yearly_figures(planned))
    save_case(with_settings(case, choices.scenario(case).differences(case.default_scenario)), out)
    click.echo(_("Saved {file}.", file=out))
