"""Commands that work on a case's files."""

import click

from ..case import load_case
from ..i18n import _
from ..report.provenance import default_notes
from .options import Choices, case_options, json_option, print_json


@click.command()
@click.argument("source", metavar="CASE")
@json_option
@case_options
def check(source: str, as_json: bool, choices: Choices) -> None:
    """List every problem in a case."""
    case = load_case(source)
    choices.scenario(case)
    if as_json:
        warnings = [warning.to_dict() for warning in case.warnings]
        print_json(
            {
                "status": "ok",
                "zones": len(case.zones),
                "sites": len(case.sites),
                "problems": [],
                "warnings": warnings,
                "notes": default_notes(case),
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
    for note in default_notes(case):
        click.echo(note)
