"""The command that plans over the years."""

import sys
from pathlib import Path

import click

from ..files.saving import save_files
from ..formulation.plan import NoPlan
from ..language.i18n import _
from ..report.build_out.exports import WRITERS, build_out_json
from ..report.build_out.tables import build_out_text
from ..report.exports.downloads import writer_for
from ..service.batch import MOST_WORKERS, run_build_out
from ..solving.budget import DEFAULT_TIME_LIMIT
from .options import NO_PLAN, Choices, case_options, json_option, print_json, warn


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
@click.option(
    "--workers", type=click.IntRange(1, MOST_WORKERS), metavar="N", help="Local processes. Default: one a core."
)
@click.option("--out", type=click.Path(path_type=Path), metavar="FILE", help="Save it: .xlsx, .html or .json.")
@json_option
@case_options
def build_out(
    source: str, time_limit: float, workers: int | None, out: Path | None, as_json: bool, choices: Choices
) -> None:
    case, scenario = choices.load(source)
    write = writer_for(out, WRITERS) if out else None
    found = run_build_out(case, scenario, time_limit, workers)
    if out and isinstance(found.result, NoPlan):
        warn(_("There is no plan, so {file} was not written.", file=out))
    elif out and write and not isinstance(found.result, NoPlan):
        save_files({out: write(case, found, found.result)})
    if as_json:
        print_json(build_out_json(case, found))
    else:
        click.echo(build_out_text(case, found))
    sys.exit(NO_PLAN if isinstance(found.result, NoPlan) else 0)
