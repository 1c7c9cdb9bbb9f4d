"""The commands that plan over the years."""

import sys
from pathlib import Path

import click

from ..formulation.fund import fund_of
from ..formulation.plan import NoPlan
from ..formulation.unused import Question
from ..report.build_out.exports import WRITERS, build_out_document, build_out_json
from ..report.exports.downloads import writer_for
from ..report.exports.plan_document import no_plan_text
from ..scenario import typed_settings
from ..service.batch import run_build_out
from ..solving.budget import DEFAULT_TIME_LIMIT
from ..studies.scheme import target_settings
from .options import NO_PLAN, Choices, case_options, json_option, out_option, print_json, save, workers_option

_time_limit_option = click.option(
    "--time-limit",
    type=float,
    default=DEFAULT_TIME_LIMIT,
    show_default=True,
    metavar="S",
    help="Seconds allowed for all the years together.",
)


@click.command("build-out")
@click.argument("source", metavar="CASE")
@_time_limit_option
@workers_option
@out_option
@json_option
@case_options
def build_out(
    source: str, time_limit: float, workers: int | None, out: Path | None, as_json: bool, choices: Choices
) -> None:
    _plan("build-out", source, time_limit, workers, out, as_json, choices)


@click.command()
@click.argument("source", metavar="CASE")
@click.option("--target", metavar="YEAR=SHARE,...", help="The share to collect, such as 2028=0.3,2035=0.85.")
@_time_limit_option
@workers_option
@out_option
@json_option
@case_options
def scheme(
    source: str,
    target: str | None,
    time_limit: float,
    workers: int | None,
    out: Path | None,
    as_json: bool,
    choices: Choices,
) -> None:
    choices.changes = typed_settings([*choices.changes.items(), *target_settings(target).items()])
    _plan("scheme", source, time_limit, workers, out, as_json, choices)


def _plan(
    question: Question,
    source: str,
    time_limit: float,
    workers: int | None,
    out: Path | None,
    as_json: bool,
    choices: Choices,
) -> None:
    case, scenario = choices.load(source)
    write = writer_for(out, WRITERS) if out else None
    found = run_build_out(case, scenario, time_limit, workers, question)
    if isinstance(result := found.result, NoPlan):
        save(out, None)
        if as_json:
            print_json(build_out_json(case, found))
        else:
            click.echo(no_plan_text(case, result))
        sys.exit(NO_PLAN)
    report = (case, found, result, fund_of(case, result) if question == "scheme" else None)
    save(out, write(*report) if write else None)
    if as_json:
        print_json(build_out_json(*report))
    else:
        click.echo(build_out_document(*report).text())
