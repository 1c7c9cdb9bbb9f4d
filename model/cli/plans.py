"""Commands that give one plan."""

import sys

import click

from ..plan import NoPlan
from ..report.text import result_text
from ..solving import solve as solving
from .options import NO_PLAN, Choices, case_options, json_option, print_json, time_limit_option


@click.command()
@click.argument("source", metavar="CASE")
@time_limit_option
@json_option
@case_options
def solve(source: str, time_limit: float, as_json: bool, choices: Choices) -> None:
    """Print the best plan, or why there is none."""
    case, scenario = choices.load(source)
    result = solving.solve(case, scenario, time_limit=time_limit)
    if as_json:
        print_json(result.to_dict())
    else:
        click.echo(result_text(case, result))
    if isinstance(result, NoPlan):
        sys.exit(NO_PLAN)
