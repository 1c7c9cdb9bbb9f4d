"""What recycling is measured against: the same scrap, collected and sent to disposal."""

from collections.abc import Callable
from dataclasses import dataclass, field
from typing import Any

from ..case import Case
from ..case.presets import NONE_FORCED
from ..formulation.plan import NoPlan, Plan, Result
from ..scenario import Scenario
from ..solving.solve import solve

BASELINE_SECONDS = 10.0  # it has only two tiers, and is not what the user asked to have proven
# Forced sites and a cap were chosen for the recycling network, and mean nothing for this one.
_DISPOSAL_ONLY = NONE_FORCED | {"dismantling_rate": 0, "emission_cap": None}

Solver = Callable[[Case, Scenario], Result | None]  # None while it has no answer yet


@dataclass(frozen=True)
class Baseline:
    result: Result | None
    eased: dict[str, Any] = field(default_factory=dict)  # the limits raised so that disposal can take it all

    @property
    def plan(self) -> Plan | None:
        return self.result if isinstance(self.result, Plan) else None


def solve_here(case: Case, scenario: Scenario, time_limit: float = BASELINE_SECONDS) -> Result:
    return solve(case, scenario, time_limit=min(time_limit, BASELINE_SECONDS))


def disposal_baseline(case: Case, scenario: Scenario, solver: Solver = solve_here) -> Baseline:
    disposal = scenario.changed(_DISPOSAL_ONLY)
    result = solver(case, disposal)
    for fix in result.fixes if isinstance(result, NoPlan) else ():
        if all(key.startswith(("max_", "capacity_scale_")) for key in fix):  # any other changes the tonnes
            return Baseline(solver(case, disposal.changed(fix)), dict(fix))
    return Baseline(result)
