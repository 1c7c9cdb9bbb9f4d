"""The studies that the pages start by themselves, each with all that it depends on."""

from functools import partial

from ..case import Case
from ..formulation.forecast import forecasting
from ..formulation.horizon import Horizon, build_horizon
from ..formulation.schedule import Schedule
from ..scenario import Scenario
from ..studies import sweeps
from ..studies.build_out import BuildOut, OwnPlans, plan_build_out
from ..studies.frontier import FrontierResult, unpriced
from ..studies.policy import WITHOUT_POLICY, PolicyResult, find_policy
from ..studies.variants import SweepResult, as_solved, solve_variants
from .background import Request
from .cache import Cache, cached_frontier

BUILD_OUT_SECONDS = 30
_own_plans = OwnPlans()


def policy_request(case: Case, scenario: Scenario, target: float) -> Request[PolicyResult]:
    scenario = scenario.changed(WITHOUT_POLICY)
    return Request(
        "policy",
        case,
        (scenario, target),
        lambda runner, _: find_policy(case, scenario, target, runner),
        is_cut_short=lambda policy: not all(step.is_proven for step in policy.curve),
    )


def frontier_request(case: Case, scenario: Scenario, cache: Cache) -> Request[FrontierResult]:
    scenario = as_solved(case, scenario)
    return Request(
        "frontier", case, unpriced(scenario), lambda runner, _: cached_frontier(cache, case, scenario, runner)
    )


def tornado_request(case: Case, scenario: Scenario) -> Request[SweepResult]:
    return Request("tornado", case, scenario, lambda runner, _: solve_variants(case, sweeps.tornado(scenario), runner))


def horizon_for(case: Case, scenario: Scenario) -> Horizon:
    """The one year that the other pages plan for has no bearing on it. Raises InputError."""
    return build_horizon(case, forecasting(scenario).changed({"year": case.default_scenario.year}))


def build_out_request(horizon: Horizon, cache: Cache, seconds: float = BUILD_OUT_SECONDS) -> Request[BuildOut]:
    """It goes on from the best schedule so far."""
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
