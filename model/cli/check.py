"""The command that lists a case's problems."""

from contextlib import suppress
from dataclasses import replace
from pathlib import Path

import click

from ..case import Case
from ..case.limits import MB
from ..files.loading import load_case
from ..formulation.unused import OF_THE_YEARS, unused_inputs
from ..language.errors import InputError, Problem
from ..language.i18n import Text, _
from ..report.plan.provenance import borrows_from_shandong, closed_note, default_notes
from .options import Choices, case_options, json_option, print_json


@click.command()
@click.argument("source", metavar="CASE")
@json_option
@case_options
def check(source: str, as_json: bool, choices: Choices) -> None:
    case = load_or_explain(source)
    unused = map(Problem, unused_inputs(case, choices.scenario(case), beside=OF_THE_YEARS))
    case = replace(case, warnings=(*case.warnings, *unused))
    remedy = _("pvloop convert --costs gives the case a region's own costs.") if borrows_from_shandong(case) else ""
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


def load_or_explain(source: str) -> Case:
    try:
        return load_case(source)
    except InputError:
        refuse_published(source)
        raise


def refuse_published(source: str) -> None:
    """Read as a case, a plant list would have its capacity taken for one year's scrap."""
    from ..files.importing.table import MOST_TEXT_MB
    from ..files.recognition import is_published

    file = Path(source)
    with suppress(OSError):  # the case reader explains those
        if file.stat().st_size <= MOST_TEXT_MB * MB and is_published([(file.name, file.read_bytes())]):
            message = Text(
                "This is a plant list or a yearbook, not a case. Make a case of it with pvloop import. If its figures "
                "are one year's scrap, add --figures scrap."
            )
            raise InputError(Problem(message, file.name))
