"""Commands that solve many scenarios, and the forecast."""

import sys
from typing import Any

import click

from .. import api
from ..formulation.forecast import forecasting
from ..language.errors import InputError
from ..language.i18n import Text, _, sentences
from ..money import TOP_CARBON_PRICE
from ..report.exports.plan_document import no_plan_text
from ..report.plan.tables import table_text
from ..report.studies import fit_report, forecast_report, frontier_report, robust_report, sweep_report
from ..studies.futures import DEFAULT_SAMPLES
from .options import (
    NO_PLAN,
    Choices,
    Command,
    case_options,
    json_option,
    key_and_value,
    print_json,
    time_limit_option,
    warn_of,
    workers_option,
)

_ROWS_SHOWN = 15


def _study_options(command: Command) -> Command:
    options = (
        click.argument("source", metavar="CASE"),
        workers_option,
        click.option("--scheduler", metavar="ADDRESS", help="Run on this Dask cluster instead."),
        time_limit_option,
        json_option,
        case_options,
    )
    for option in reversed(options):
        command = option(command)
    return command


@click.command()
@click.option("--max-price", type=float, metavar="P", help=f"Where to stop. Default: {TOP_CARBON_PRICE:g} CNY's worth.")
@_study_options
def frontier(source: str, as_json: bool, choices: Choices, **options: Any) -> None:
    case, scenario = choices.load(source)
    found = api.frontier(case, scenario, **options)
    warn_of(found)
    if as_json:
        print_json(found.to_dict())
    elif found.no_plan:
        click.echo(no_plan_text(case, found.no_plan))
    else:
        click.echo(frontier_report.frontier_finding(case, found))
        click.echo(table_text(frontier_report.frontier_table(case, found)))
    sys.exit(NO_PLAN if found.no_plan else 0)


@click.command()
@click.argument("source", metavar="CASE")
@click.option("--fit", metavar="YEAR=TONNES,...", help="Fit the module life to known tonnes, such as 2030=68500.")
@json_option
@case_options
def forecast(source: str, fit: str | None, as_json: bool, choices: Choices) -> None:
    case, scenario = choices.load(source)
    found = api.forecast(case, scenario, fit=fit)
    warn_of(found)
    if as_json:
        print_json(found.to_dict())
        return
    if found.fit:
        scenario = scenario.changed(found.fit.changes(scenario))
        flags = f"--set scrap_model={found.scrap_model} --set lifetime={found.lifetime:g}"
        click.echo(sentences(fit_report.fit_finding(found.fit), _("To plan with it, add {flags}", flags=flags)))
    click.echo(forecast_report.forecast_finding(case, scenario))
    click.echo(forecast_report.scrap_range(case, forecasting(scenario)))
    click.echo(forecast_report.forecast_caveat(case, scenario))
    click.echo(table_text(forecast_report.forecast_table(case, scenario)))


@click.command()
@click.option("--vary", multiple=True, required=True, metavar="KEY=A,B,C", help="Values to try. Repeatable.")
@_study_options
def sweep(source: str, vary: tuple[str, ...], as_json: bool, choices: Choices, **options: Any) -> None:
    case, scenario = choices.load(source)
    values: dict[str, list[str]] = {}
    for key, listed in map(key_and_value, vary):
        values.setdefault(key, []).extend(listed.split(","))
    found = api.sweep(case, scenario, vary=values, **options)
    warn_of(found)
    if as_json:
        print_json(found.to_dict())
    else:
        measure = sweep_report.MEASURES[sweep_report.telling_measure(case, found.vary)]
        click.echo(sweep_report.sweep_finding(case, found, measure))
        click.echo(table_text(sweep_report.batch_table(case, found)))
    sys.exit(0 if found.count("optimal", "feasible") else NO_PLAN)


def _range(assignment: str) -> tuple[str, tuple[float, float]]:
    key, ends = key_and_value(assignment)
    try:
        low, high = map(float, ends.split(","))
    except ValueError:
        message = Text("“{value}” is not a range. Write KEY=LOW,HIGH, such as scrap_scale=0.8,1.2.", value=assignment)
        raise InputError(message) from None
    return key, (low, high)


@click.command()
@click.option(
    "--samples", type=int, default=DEFAULT_SAMPLES, show_default=True, metavar="N", help="How many futures to draw."
)
@click.option("--seed", type=click.IntRange(0), default=0, metavar="S", help="The same seed draws the same futures.")
@click.option("--range", "ranges", multiple=True, metavar="KEY=LOW,HIGH", help="Replace an assumed range. Repeatable.")
@_study_options
def robust(source: str, ranges: tuple[str, ...], as_json: bool, choices: Choices, **options: Any) -> None:
    case, scenario = choices.load(source)
    found = api.robust(case, scenario, ranges=dict(map(_range, ranges)), **options)
    study = found.study
    warn_of(found)
    if as_json:
        print_json(found.to_dict())
    else:
        used = " ".join(f"{key}={low:g},{high:g}" for key, (low, high) in found.ranges.items())
        click.echo(
            sentences(
                found.recommendation,
                robust_report.smaller_finding(case, study),
                sweep_report.batch_caveat(study.futures),
            )
        )
        for bet in filter(None, (study.recommended, study.nearly_as_safe)):
            if bet.reasons:
                click.echo(f"{robust_report.bet_label(case, study, bet)}\n  " + "\n  ".join(bet.reasons))
        if spread := robust_report.accounts_spread(case, study):
            click.echo(spread)
        click.echo(_("Ranges: {ranges}", ranges=used))
        click.echo(table_text(robust_report.bets_table(case, study).iloc[:_ROWS_SHOWN, :-3]))
        click.echo(table_text(robust_report.shares_table(case, study)))
        click.echo("\n" + robust_report.robust_notes(study))
    sys.exit(0 if study.recommended else NO_PLAN)
