"""Commands that work on a case's files."""

from contextlib import suppress
from pathlib import Path

import click

from ..case import Case
from ..case.limits import MB
from ..files.editing.candidates import with_proposed_sites
from ..files.editing.costing import with_book, with_process
from ..files.editing.currency import in_currency
from ..files.editing.edits import with_settings, with_usual_materials
from ..files.importing import is_published
from ..files.importing.building import chosen_book, with_coverage_warning
from ..files.importing.table import MOST_TEXT_MB
from ..files.loading import find_contents, load_case
from ..files.template import TEMPLATE, template_case
from ..files.writing import save_case
from ..language.errors import InputError, Problem
from ..language.i18n import Text, _
from ..report.plan.provenance import closed_note, default_notes, open_assumptions
from .cost_options import costs_option, process_option
from .options import Choices, case_options, json_option, print_json, warn


@click.command()
@click.argument("source", metavar="CASE")
@json_option
@case_options
def check(source: str, as_json: bool, choices: Choices) -> None:
    """List every problem in a case."""
    case = _load(source)
    choices.scenario(case)
    remedy = _("pvloop convert --costs gives the case a region's own costs.") if open_assumptions(case) else ""
    notes = [note for note in (closed_note(case), *default_notes(case), remedy) if note]
    if as_json:
        warnings = [warning.to_dict() for warning in case.warnings]
        print_json(
            {
                "status": "ok",
                "zones": len(case.zones),
                "sites": len(case.sites),
                "problems": [],
                "warnings": warnings,
                "notes": notes,
            }
        )
        return
    click.echo(
        _(
            "{name}: {zones} zones and {sites} sites, with no problems.",
            name=case.name,
            zones=len(case.zones),
            sites=len(case.sites),
        )
    )
    for warning in case.warnings:
        click.echo(_("Warning: {message}", message=warning))
    for note in notes:
        click.echo(note)


@click.command()
@click.argument("source", metavar="CASE")
@click.argument("out", type=click.Path(path_type=Path))
@click.option("--propose-sites", "proposes", is_flag=True, help="With no sites table, put candidates at every zone.")
@click.option("--add-materials", is_flag=True, help="Add the bundled materials table, or its prices where blank.")
@click.option("--currency", metavar="CODE", help="Convert the money into this currency. It needs --rate.")
@click.option("--rate", type=float, metavar="CNY", help="What one unit of the currency is worth in CNY.")
@costs_option
@process_option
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
    choices: Choices,
) -> None:
    """Write a case as .xlsx, .zip or a folder. The CASE "template" is a small one to type over."""
    if source == TEMPLATE and not Path(source).exists():
        case = template_case()
    elif proposes:
        _refuse_published(source)
        case = with_proposed_sites(find_contents(source), currency, rate)
    else:
        case = _load(source)
    if costs:
        book = chosen_book(case.zones, costs)
        case = with_coverage_warning(with_book(case, book, process), book)
    if currency or rate is not None:
        case = in_currency(case, currency or case.currency, rate)
    if add_materials:
        case = with_usual_materials(case)
    if process and not costs:
        case = with_process(case, process)
    for warning in case.warnings:
        warn(warning)
    save_case(with_settings(case, choices.scenario(case).differences(case.default_scenario)), out)
    click.echo(_("Saved {file}.", file=out))


def _load(source: str) -> Case:
    try:
        return load_case(source)
    except InputError:
        _refuse_published(source)
        raise


def _refuse_published(source: str) -> None:
    """Read as a case, a plant list would have its capacity taken for one year's scrap."""
    file = Path(source)
    with suppress(OSError):  # the case reader explains those
        if file.stat().st_size <= MOST_TEXT_MB * MB and is_published([(file.name, file.read_bytes())]):
            message = Text(
                "This is a plant list or a yearbook, not a case. Make a case of it with pvloop import. If its figures "
                "are one year's scrap, add --figures scrap."
            )
            raise InputError(Problem(message, file.name))
