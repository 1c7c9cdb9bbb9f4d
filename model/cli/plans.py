"""Commands that give one plan."""

import sys
from pathlib import Path

import click

from ..files.saving import save_files
from ..formulation.plan import NoPlan, Plan
from ..language.i18n import _
from ..report.exports.downloads import export_for, result_json
from ..report.plan.terminal import result_text
from ..solving import solve as solving
from .options import NO_PLAN, Choices, case_options, json_option, print_json, time_limit_option, warn


@click.command()
@click.argument("source", metavar="CASE")
@time_limit_option
@click.option(
    "--out", type=click.Path(path_type=Path), metavar="FILE", help="Save it: .xlsx, .html, .geojson or .json."
)
@json_option
@case_options
def solve(source: str, time_limit: float, out: Path | None, as_json: bool, choices: Choices) -> None:
    case, scenario = choices.load(source)
    export = export_for(out) if out else None
    result = solving.solve(case, scenario, time_limit=time_limit)
    if out and isinstance(result, NoPlan):
        warn(_("There is no plan, so {file} was not written.", file=out))
    elif out and export and isinstance(result, Plan):
        save_files({out: export.make(case, result)})
    if as_json:
        print_json(result_json(case, result))
    else:
        click.echo(result_text(case, result))
    if isinstance(result, NoPlan):
        sys.exit(NO_PLAN)
