"""Plan a recycling network for retired solar modules. What this module exports is public; the rest is not."""

from importlib import import_module
from typing import TYPE_CHECKING

from .version import __version__

if TYPE_CHECKING:
    from .api import build_out, forecast, frontier, import_case, policy, robust, scheme, sweep
    from .case import Case
    from .files.importing import ImportResult, OpenQuestion
    from .files.loading import load_case
    from .formulation.plan import NoPlan, Plan
    from .language.errors import InputError
    from .results import BuildOutResult, ForecastResult, RobustResult, SchemeResult
    from .scenario import Scenario
    from .service.rooms.records import load_room
    from .solving.solve import solve
    from .studies.frontier import FrontierResult
    from .studies.policy import PolicyResult
    from .studies.variants import SweepResult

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
    "SchemeResult",
    "SweepResult",
    "__version__",
    "build_out",
    "forecast",
    "frontier",
    "import_case",
    "load_case",
    "load_room",
    "policy",
    "robust",
    "scheme",
    "solve",
    "sweep",
]

# Each is imported when it is first used, so that a command loads only the libraries that it needs.
_HOMES = {
    ".api": ("build_out", "forecast", "frontier", "import_case", "policy", "robust", "scheme", "sweep"),
    ".case": ("Case",),
    ".files.importing": ("ImportResult", "OpenQuestion"),
    ".files.loading": ("load_case",),
    ".formulation.plan": ("NoPlan", "Plan"),
    ".language.errors": ("InputError",),
    ".results": ("BuildOutResult", "ForecastResult", "RobustResult", "SchemeResult"),
    ".studies.frontier": ("FrontierResult",),
    ".studies.variants": ("SweepResult",),
    ".scenario": ("Scenario",),
    ".service.rooms.records": ("load_room",),
    ".solving.solve": ("solve",),
    ".studies.policy": ("PolicyResult",),
}

if not TYPE_CHECKING:

    def __getattr__(name: str) -> object:
        for home, names in _HOMES.items():
            if name in names:
                return getattr(import_module(home, __name__), name)
        raise AttributeError(f"module {__name__!r} has no attribute {name!r}")

    def __dir__() -> list[str]:
        return sorted({*globals(), *__all__})
