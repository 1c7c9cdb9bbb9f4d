"""The command that asks what a policy would do."""

import sys
from dataclasses import replace
from pathlib import Path

import click

from .. import api
from ..report.exports.downloads import writer_for
from ..report.exports.plan_document import no_plan_text
from ..report.policy.exports import WRITERS, policy_document, policy_json
from ..report.policy.sentences import policy_finding
from ..scenario import INSTRUMENTS
from ..studies.policy import DEFAULT_TARGET
from .options import (
    NO_PLAN,
    Choices,
    case_options,
    json_option,
    out_option,
    print_json,
    save,
    time_limit_option,
    workers_option,
)

_INSTRUMENTS = dict(zip(("subsidy", "tax", "credit", "mandate"), INSTRUMENTS, strict=True))


@click.command()
@click.argument("source", metavar="CASE")
@click.option(
    "--target", default=str(DEFAULT_TARGET), show_default=True, metavar="SHARE", help="Of all scrap, to collect."
)
@click.option(
    "--instrument", type=click.Choice(list(_INSTRUMENTS)), help="The one to lead with. Default: the first that works."
)
@time_limit_option
@workers_option
@out_option
@json_option
@case_options
def policy(
    source: str,
    target: str,
    instrument: str | None,
    time_limit: float,
    workers: int | None,
    out: Path | None,
    as_json: bool,
    choices: Choices,
) -> None:
    key = _INSTRUMENTS.get(instrument or "")
    case, scenario = choices.load(source)
    write = writer_for(out, WRITERS) if out else None
    found = api.policy(case, scenario, target=target, time_limit=time_limit, workers=workers)
    save(out, write(case, found, key) if write and not found.no_plan else None)
    if as_json:
        print_json(policy_json(case, found))
    elif found.no_plan:
        click.echo(f"{policy_finding(case, found)}\n{no_plan_text(case, replace(found.no_plan, unused=found.unused))}")
    else:
        click.echo(policy_document(case, found, key).text())
    sys.exit(NO_PLAN if found.no_plan else 0)
