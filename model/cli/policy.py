"""The command that asks what a policy would do."""

import sys
from pathlib import Path

import click

from .. import api
from ..files.saving import save_files
from ..language.i18n import _
from ..report.exports.downloads import writer_for
from ..report.policy.exports import WRITERS, policy_json, policy_text
from ..service.batch import MOST_WORKERS
from ..studies.policy import DEFAULT_TARGET
from .options import NO_PLAN, Choices, case_options, json_option, print_json, time_limit_option, warn


@click.command()
@click.argument("source", metavar="CASE")
@click.option(
    "--target", default=str(DEFAULT_TARGET), show_default=True, metavar="SHARE", help="Of all scrap, to collect."
)
@time_limit_option
@click.option(
    "--workers", type=click.IntRange(1, MOST_WORKERS), metavar="N", help="Local processes. Default: one a core."
)
@click.option("--out", type=click.Path(path_type=Path), metavar="FILE", help="Save it: .xlsx, .html or .json.")
@json_option
@case_options
def policy(
    source: str, target: str, time_limit: float, workers: int | None, out: Path | None, as_json: bool, choices: Choices
) -> None:
    case, scenario = choices.load(source)
    write = writer_for(out, WRITERS) if out else None
    found = api.policy(case, scenario, target=target, time_limit=time_limit, workers=workers)
    if out and found.no_plan:
        warn(_("There is no plan, so {file} was not written.", file=out))
    elif out and write:
        save_files({out: write(case, found)})
    if as_json:
        print_json(policy_json(case, found))
    else:
        click.echo(policy_text(case, found))
    sys.exit(NO_PLAN if found.no_plan else 0)
