"""The public studies, called as `solve` is: a case, perhaps a scenario, then options and settings by keyword.

`time_limit` is in seconds for each solve. The solves run in `workers` local processes (one a core), or on the Dask
cluster at `scheduler`. Bad input raises InputError.

Every worker imports this module, so the reports, which only the caller needs, are imported on use.
"""

import os
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import replace
from functools import partial
from typing import Any

from .case import Case
from .files.cells.yearly import yearly_figures
from .files.importing import ImportOptions, ImportResult, import_table, read_published_file
from .files.loading import load_case
from .formulation.fitting import fit_life, replaced_by_fit
from .formulation.plan import NoPlan
from .formulation.unused import unused_inputs
from .language.errors import InputError
from .language.i18n import Text
from .results import BuildOutResult, ForecastResult, RobustResult, SchemeResult, YearScrap, ZoneScrap
from .scenario import Scenario, typed_settings
from .service.batch import run_build_out, run_study
from .solving.budget import DEFAULT_TIME_LIMIT
from .studies.arguments import listed_values, paired_ends, whole_number
from .studies.frontier import FrontierResult, trace_frontier
from .studies.futures import DEFAULT_SAMPLES, draw_futures, usual_ranges
from .studies.policy import DEFAULT_TARGET, PolicyResult, checked_target, find_policy
from .studies.robustness import study_robustness
from .studies.scheme import target_settings
from .studies.sweeps import grid, unused_in_any
from .studies.variants import SweepResult, solve_variants


def import_case(
    file: str | os.PathLike[str],
    /,
    *,
    columns: Mapping[str, str | Sequence[str]] | None = None,
    where: Mapping[str, object] | None = None,
    sheet: str | None = None,
    unit: str | None = None,
    figures: str | None = None,
    built: int | None = None,
    zones: int | None = None,
    country: str | None = None,
    currency: str | None = None,
    rate: float | None = None,
    dates: str | None = None,
    costs: str | os.PathLike[str] | None = None,
    process: str | None = None,
    name: str | None = None,
    accept_total: bool = False,
    earlier: str | None = None,
    add_to: Case | str | os.PathLike[str] | None = None,
    recyclers: str | os.PathLike[str] | None = None,
    vintages: bool = False,
) -> ImportResult:
    """Make a case from a plant list, a yearbook or a scrap list, as it was published. Nothing is written.

    `columns` gives a heading for a role, or for the capacity a list of headings to add up. `where` gives a value or a
    list of values for a heading. Where the table can be read in several ways it raises OpenQuestion, an InputError
    whose `option` names the argument that settles it.
    """
    wanted = {
        heading: [str(value) for value in (values if isinstance(values, list | tuple | set) else [values])]
        for heading, values in (where or {}).items()
    }
    book = None if costs is None else os.fspath(costs)
    roles, more = {}, list[str]()
    for role, given in (columns or {}).items():
        roles[role], *others = dict.fromkeys([given] if isinstance(given, str) else given or [""])
        if others and role != "capacity":
            raise InputError(Text("Only the capacity can have several columns. Give one for {role}.", role=role))
        more += others
    options = ImportOptions(roles, wanted, unit, figures, built, zones, country, currency, rate, dates, book, process)
    base = add_to if add_to is None or isinstance(add_to, Case) else load_case(add_to)
    options = replace(options, name=name, more_capacity=more, accept_total=accept_total, earlier=earlier, add_to=base)
    options = replace(options, recyclers=None if recyclers is None else os.fspath(recyclers), vintages=vintages)
    options.check()
    return import_table(read_published_file(file, sheet), options)


def policy(
    case: Case,
    scenario: Scenario | None = None,
    /,
    *,
    target: float | str = DEFAULT_TARGET,
    time_limit: float = DEFAULT_TIME_LIMIT,
    workers: int | None = None,
    **settings: Any,
) -> PolicyResult:
    """Find the least subsidy, landfill tax and carbon credit that get `target` collected, beside a mandate."""
    scenario = case.measured_for(case.scenario(settings, scenario))
    found = run_study(partial(find_policy, case, scenario, checked_target(target)), time_limit, workers, None)
    return replace(found, unused=unused_inputs(case, scenario, "policy"))


def frontier(
    case: Case,
    scenario: Scenario | None = None,
    /,
    *,
    max_price: float | None = None,
    time_limit: float = DEFAULT_TIME_LIMIT,
    workers: int | None = None,
    scheduler: str | None = None,
    **settings: Any,
) -> FrontierResult:
    """Find the carbon prices at which the best plan changes, up to `max_price` or the worth of 50,000 CNY."""
    scenario = case.measured_for(case.scenario(settings, scenario))
    found = run_study(partial(trace_frontier, case, scenario, max_price=max_price), time_limit, workers, scheduler)
    return replace(found, unused=unused_inputs(case, scenario, "frontier"))


def build_out(
    case: Case,
    scenario: Scenario | None = None,
    /,
    *,
    time_limit: float = DEFAULT_TIME_LIMIT,
    workers: int | None = None,
    **settings: Any,
) -> BuildOutResult | NoPlan:
    """Find which sites to open in which year, or why there is no plan. `time_limit` is for all the years together."""
    found = run_build_out(case, case.scenario(settings, scenario), time_limit, workers)
    return found.result if isinstance(found.result, NoPlan) else BuildOutResult(**vars(found.result), _study=found)


def scheme(
    case: Case,
    scenario: Scenario | None = None,
    /,
    *,
    target: Mapping[int, float | str] | float | str | None = None,
    time_limit: float = DEFAULT_TIME_LIMIT,
    workers: int | None = None,
    **settings: Any,
) -> SchemeResult | NoPlan:
    """Plan for a target that changes by year, such as {2028: 0.3, 2035: 0.85}, and find the levy that pays for it."""
    changes = typed_settings([*settings.items(), *target_settings(target).items()])
    found = run_build_out(case, case.scenario(changes, scenario), time_limit, workers, "scheme")
    return found.result if isinstance(found.result, NoPlan) else SchemeResult.of(case, found, found.result)


def forecast(
    case: Case,
    scenario: Scenario | None = None,
    /,
    *,
    fit: Mapping[int, float] | str | None = None,
    **settings: Any,
) -> ForecastResult:
    """Forecast the scrap under `scrap_model`, or under a fixed life if that is "table".

    With known tonnes in `fit`, such as {2030: 68500}, it is under the curve and the life that come closest to them.
    """
    from .report.studies.forecast_report import forecast_json

    scenario = case.scenario(settings, scenario)
    if obstacle := case.forecast_obstacle:
        raise InputError(obstacle)
    fitted, unused = None, unused_inputs(case, scenario, "forecast")
    if fit is not None:
        fitted = fit_life(case, scenario, yearly_figures(fit))
        unused += replaced_by_fit(case, scenario)
        scenario = scenario.changed(fitted.changes(scenario))
    figures = forecast_json(case, scenario)
    years = tuple(YearScrap(**row) for row in figures.pop("years"))
    zones = tuple(ZoneScrap(**row) for row in figures.pop("zones"))
    return ForecastResult(years=years, zones=zones, **figures, fit=fitted, unused=unused)


def sweep(
    case: Case,
    scenario: Scenario | None = None,
    /,
    *,
    vary: Mapping[str, Iterable[Any]],
    time_limit: float = DEFAULT_TIME_LIMIT,
    workers: int | None = None,
    scheduler: str | None = None,
    **settings: Any,
) -> SweepResult:
    """Solve every combination of the values in `vary`, such as {"carbon_price": [0, 100]}."""
    values = listed_values(vary)
    variants = grid(case, case.scenario(settings, scenario), values)
    for variant in variants:
        case.measured_for(variant.scenario)
    batch = run_study(partial(solve_variants, case, variants), time_limit, workers, scheduler)
    return replace(batch, unused=unused_in_any(case, variants))


def robust(
    case: Case,
    scenario: Scenario | None = None,
    /,
    *,
    samples: int = DEFAULT_SAMPLES,
    seed: int = 0,
    ranges: Mapping[str, tuple[float, float]] | None = None,
    time_limit: float = DEFAULT_TIME_LIMIT,
    workers: int | None = None,
    scheduler: str | None = None,
    **settings: Any,
) -> RobustResult:
    """Solve `samples` futures, and find the safest plan. Each of `ranges` replaces an assumed range."""
    from .report.studies.robust_report import recommendation

    scenario = case.measured_for(case.scenario(settings, scenario))
    seed = whole_number("seed", seed, 0)
    used = usual_ranges(case, scenario) | paired_ends({} if ranges is None else ranges)
    futures = draw_futures(case, scenario, used, samples, seed)
    study = run_study(partial(study_robustness, case, scenario, futures), time_limit, workers, scheduler)
    return RobustResult(
        samples=len(futures),
        seed=seed,
        ranges=used,
        recommendation=recommendation(case, study),
        futures=study.futures.results,
        open_share=study.open_shares,
        futures_priced=study.priced,
        plans=tuple(study.candidates),
        recommended=study.recommended,
        study=study,
        unused=unused_inputs(case, scenario),
    )
