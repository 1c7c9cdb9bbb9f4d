"""Plan a recycling network for retired solar modules. What this module exports is public; the rest is not."""

from .api import build_out, forecast, frontier, import_case, policy, robust, sweep
from .case import Case
from .files.importing import ImportResult, OpenQuestion
from .files.loading import load_case
from .formulation.plan import NoPlan, Plan
from .language.errors import InputError
from .results import BuildOutResult, ForecastResult, FrontierResult, RobustResult, SweepResult
from .scenario import Scenario
from .solving.solve import solve
from .studies.policy import PolicyResult
from .version import __version__

__all__ = [
    "BuildOutResult",
    "Case",
    "ForecastResult",
    "FrontierResult",
    "ImportResult",
    "InputError",
    "NoPlan",
    "OpenQuestion",
    "Plan",
    "PolicyResult",
    "RobustResult",
    "Scenario",
    "SweepResult",
    "__version__",
    "build_out",
    "forecast",
    "frontier",
    "import_case",
    "load_case",
    "policy",
    "robust",
    "solve",
    "sweep",
]
