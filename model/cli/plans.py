"""Commands that give one plan."""

import sys
from pathlib import Path

import click

from ..formulation.plan import Plan
from ..report.exports.downloads import WRITERS, result_json, writer_for
from ..report.exports.plan_document import no_plan_text, plan_document
from ..solving import solve as solving
from .options import NO_PLAN, Choices, case_options, json_option, print_json, save, time_limit_option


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
    write = out and writer_for(out, WRITERS)
    result = solving.solve(case, scenario, time_limit=time_limit)
    save(out, write(case, result) if write and isinstance(result, Plan) else None)
    if as_json:
        print_json(result_json(case, result))
    else:
        click.echo(plan_document(case, result).text() if isinstance(result, Plan) else no_plan_text(case, result))
    sys.exit(0 if isinstance(result, Plan) else NO_PLAN)
