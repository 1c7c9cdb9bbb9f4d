"""Commands that solve many scenarios, and the forecast."""

import sys
from collections.abc import Callable, Iterator
from contextlib import ExitStack
from functools import partial
from typing import TypeVar

import click
from tqdm import tqdm

from ..language.errors import InputError
from ..language.i18n import Text, _, sentences
from ..report.plan.terminal import result_text, table_text
from ..report.studies import forecast_report, frontier_report, robust_report, sweep_report
from ..scenario import TOP_CARBON_PRICE
from ..service.background import Step
from ..service.cluster import cluster
from ..service.planner import CORES
from ..service.workers import WorkerPool
from ..studies.frontier import trace_frontier
from ..studies.futures import draw_futures, usual_ranges
from ..studies.robustness import study_robustness
from ..studies.runner import Runner
from ..studies.sweeps import grid
from ..studies.variants import solve_variants
from .options import NO_PLAN, Choices, Command, case_options, json_option, key_and_value, print_json, time_limit_option

T = TypeVar("T", bound=Step)
_ROWS_SHOWN = 15


def _study_options(command: Command) -> Command:
    options = (
        click.argument("source", metavar="CASE"),
        click.option(
            "--workers", type=click.IntRange(1, 256), metavar="N", help="Local processes. Default: one a core."
        ),
        click.option("--scheduler", metavar="ADDRESS", help="Run on this Dask cluster instead."),
        time_limit_option,
        json_option,
        case_options,
    )
    for option in reversed(options):
        command = option(command)
    return command


def _run(steps: Callable[[Runner], Iterator[T]], workers: int | None, scheduler: str | None, seconds: float) -> T:
    """The last step, with a progress bar on a terminal."""
    if workers and scheduler:
        raise InputError(Text("Give --workers or --scheduler, not both."))
    with ExitStack() as stack:
        if scheduler:
            executor, size = stack.enter_context(cluster(scheduler))
        else:
            size = workers or CORES
            executor = WorkerPool(size)
            stack.callback(executor.shutdown, cancel_futures=True)
        bar = stack.enter_context(tqdm(total=1, disable=None, leave=False, bar_format="{l_bar}{bar}| {remaining}"))
        for step in steps(Runner(executor, 2 * size, seconds)):
            bar.update(step.progress - bar.n)
    return step


@click.command()
@click.option(
    "--max-price", type=float, default=TOP_CARBON_PRICE, show_default=True, metavar="P", help="Where to stop."
)
@_study_options
def frontier(
    source: str,
    max_price: float,
    workers: int | None,
    scheduler: str | None,
    time_limit: float,
    as_json: bool,
    choices: Choices,
) -> None:
    """Find the carbon prices at which the best plan changes."""
    case, scenario = choices.load(source)
    found = _run(partial(trace_frontier, case, scenario, max_price=max_price), workers, scheduler, time_limit)
    if found.no_plan and as_json:
        print_json(found.no_plan.to_dict() | {"segments": []})
    elif found.no_plan:
        click.echo(result_text(case, found.no_plan))
    elif as_json:
        status = "optimal" if found.is_proven else "feasible"
        print_json({"status": status, "segments": [segment.to_dict() for segment in found.segments]})
    else:
        click.echo(frontier_report.frontier_finding(case, found))
        click.echo(table_text(frontier_report.frontier_table(case, found)))
    sys.exit(NO_PLAN if found.no_plan else 0)


@click.command()
@click.argument("source", metavar="CASE")
@json_option
@case_options
def forecast(source: str, as_json: bool, choices: Choices) -> None:
    """Print the scrap by year. Choose the model with --set scrap_model=..."""
    case, scenario = choices.load(source)
    if obstacle := case.forecast_obstacle:
        raise InputError(obstacle)
    if as_json:
        print_json(forecast_report.forecast_json(case, scenario))
        return
    click.echo(forecast_report.forecast_finding(case, scenario))
    click.echo(forecast_report.forecast_caveat(case))
    click.echo(table_text(forecast_report.forecast_table(case, scenario)))


@click.command()
@click.option("--vary", multiple=True, required=True, metavar="KEY=A,B,C", help="Values to try. Repeatable.")
@_study_options
def sweep(
    source: str,
    vary: tuple[str, ...],
    workers: int | None,
    scheduler: str | None,
    time_limit: float,
    as_json: bool,
    choices: Choices,
) -> None:
    """Solve every combination of some settings."""
    case, scenario = choices.load(source)
    values: dict[str, list[str]] = {}
    for key, listed in map(key_and_value, vary):
        values.setdefault(key, []).extend(listed.split(","))
    batch = _run(partial(solve_variants, case, grid(case, scenario, values)), workers, scheduler, time_limit)
    if as_json:
        print_json({"vary": list(values), "results": batch.to_list()})
    else:
        click.echo(sweep_report.sweep_finding(case, batch, sweep_report.MEASURES["cost"]))
        click.echo(table_text(sweep_report.batch_table(case, batch)))
    sys.exit(0 if batch.count("optimal", "feasible") else NO_PLAN)


def _range(assignment: str) -> tuple[str, tuple[float, float]]:
    key, ends = key_and_value(assignment)
    try:
        low, high = map(float, ends.split(","))
    except ValueError:
        message = Text("“{value}” is not a range. Write KEY=LOW,HIGH, such as scrap_scale=0.8,1.2.", value=assignment)
        raise InputError(message) from None
    return key, (low, high)


@click.command()
@click.option("--samples", type=int, default=50, show_default=True, metavar="N", help="How many futures to draw.")
@click.option("--seed", type=click.IntRange(0), default=0, metavar="S", help="The same seed draws the same futures.")
@click.option("--range", "ranges", multiple=True, metavar="KEY=LOW,HIGH", help="Replace an assumed range. Repeatable.")
@_study_options
def robust(
    source: str,
    samples: int,
    seed: int,
    ranges: tuple[str, ...],
    workers: int | None,
    scheduler: str | None,
    time_limit: float,
    as_json: bool,
    choices: Choices,
) -> None:
    """Solve many futures, and find the plan that is the safest bet."""
    case, scenario = choices.load(source)
    used = usual_ranges(scenario) | dict(map(_range, ranges))
    futures = draw_futures(case, scenario, used, samples, seed)
    study = _run(partial(study_robustness, case, scenario, futures), workers, scheduler, time_limit)
    advice = robust_report.recommendation(case, study)
    if as_json:
        print_json({"samples": samples, "seed": seed, "ranges": used, "recommendation": advice, **study.to_dict()})
    else:
        click.echo(sentences(advice, sweep_report.batch_caveat(study.futures)))
        click.echo(
            _("Ranges: {ranges}", ranges=" ".join(f"{key}={low:g},{high:g}" for key, (low, high) in used.items()))
        )
        click.echo(table_text(robust_report.bets_table(case, study).iloc[:_ROWS_SHOWN, :-1]))
        click.echo(table_text(robust_report.shares_table(case, study)))
        click.echo("\n" + robust_report.robust_notes(study))
    sys.exit(0 if study.recommended else NO_PLAN)
