"""The studies that the pages start by themselves, each with all that it depends on."""

from dataclasses import replace
from functools import partial
from threading import Lock

from cachetools import LRUCache, cached

from ..case import Case
from ..formulation.forecast import forecasting
from ..formulation.fund import FUND_LEVERS
from ..formulation.horizon import Horizon, build_horizon
from ..formulation.schedule import Schedule
from ..formulation.unused import Question
from ..paths import undated
from ..scenario import Scenario
from ..studies import sweeps
from ..studies.build_out import BuildOut, OwnPlans, plan_build_out
from ..studies.frontier import FrontierResult, unpriced
from ..studies.levy_ranges import levy_range
from ..studies.policy import WITHOUT_POLICY, KnownLines, PolicyResult, find_policy
from ..studies.scheme import example_scheme
from ..studies.variants import SweepResult, as_solved, solve_variants
from .background import Request
from .cache import Cache, cached_frontier

BUILD_OUT_SECONDS = 30
_LARGE_LANE_YEARS = 500_000  # beyond which the bound alone takes that long
_own_plans, _known_lines = OwnPlans(), KnownLines()


def policy_request(case: Case, scenario: Scenario, target: float) -> Request[PolicyResult]:
    scenario = scenario.in_year().changed(WITHOUT_POLICY)
    return Request(
        "policy",
        case,
        (scenario, target),
        lambda runner, _: find_policy(case, scenario, target, runner, known=_known_lines),
    )


def frontier_request(case: Case, scenario: Scenario, cache: Cache) -> Request[FrontierResult]:
    scenario = as_solved(case, scenario)
    return Request(
        "frontier", case, unpriced(scenario), lambda runner, _: cached_frontier(cache, case, scenario, runner)
    )


def tornado_request(case: Case, scenario: Scenario) -> Request[SweepResult]:
    return Request("tornado", case, scenario, lambda runner, _: solve_variants(case, sweeps.tornado(scenario), runner))


def over_the_years(case: Case, scenario: Scenario, question: Question) -> Scenario:
    return example_scheme(case, scenario) if question == "scheme" else scenario


def horizon_for(case: Case, scenario: Scenario) -> Horizon:
    """Neither the fund nor the one year that the other pages plan for has a bearing on it. Raises InputError."""
    usual = {key: case.default_scenario.value(key) for key in ("year", *FUND_LEVERS)}
    return build_horizon(case, case.measured_for(forecasting(scenario).without_paths(FUND_LEVERS).changed(usual)))


def with_fund_of(scenario: Scenario, schedule: Schedule) -> Schedule:
    fund = {key: value for key, value in scenario if undated(key) in FUND_LEVERS}
    return replace(schedule, scenario=schedule.scenario.changed(fund))


@cached(LRUCache(16), key=lambda case, schedule: (case, schedule.scenario, schedule.total), lock=Lock())
def levy_range_of(case: Case, schedule: Schedule) -> tuple[float, float] | None:
    """Pricing every year twice more is too slow for each run of a page."""
    return levy_range(case, schedule)


def build_out_request(horizon: Horizon, cache: Cache, seconds: float | None = None) -> Request[BuildOut]:
    """It goes on from the best schedule so far."""
    seconds = seconds or BUILD_OUT_SECONDS * (2 if horizon.lane_years > _LARGE_LANE_YEARS else 1)
    plan = partial(plan_build_out, horizon, seconds=seconds, known=_own_plans)
    return Request(
        "build-out",
        horizon.case,
        horizon.scenario,
        lambda runner, so_far: plan(
            runner,
            starts=cache.starts(horizon.case, horizon.scenario),
            earlier=so_far.result if so_far and isinstance(so_far.result, Schedule) else None,
        ),
        goes_on=True,
    )
