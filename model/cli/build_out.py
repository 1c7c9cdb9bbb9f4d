"""The command that plans over the years."""

import sys
from pathlib import Path

import click

from ..formulation.plan import NoPlan
from ..report.build_out.exports import WRITERS, build_out_document, build_out_json
from ..report.exports.downloads import writer_for
from ..report.exports.plan_document import no_plan_text
from ..service.batch import run_build_out
from ..solving.budget import DEFAULT_TIME_LIMIT
from .options import NO_PLAN, Choices, case_options, json_option, out_option, print_json, save, workers_option


@click.command("build-out")
@click.argument("source", metavar="CASE")
@click.option(
    "--time-limit",
    type=float,
    default=DEFAULT_TIME_LIMIT,
    show_default=True,
    metavar="S",
    help="Seconds allowed for all the years together.",
)
@workers_option
@out_option
@json_option
@case_options
def build_out(
    source: str, time_limit: float, workers: int | None, out: Path | None, as_json: bool, choices: Choices
) -> None:
    case, scenario = choices.load(source)
    write = writer_for(out, WRITERS) if out else None
    found = run_build_out(case, scenario, time_limit, workers)
    result = found.result
    save(out, write(case, found, result) if write and not isinstance(result, NoPlan) else None)
    if as_json:
        print_json(build_out_json(case, found))
    else:
        click.echo(
            no_plan_text(case, result) if isinstance(result, NoPlan) else build_out_document(case, found, result).text()
        )
    sys.exit(NO_PLAN if isinstance(found.result, NoPlan) else 0)
