"""Plan a recycling network for retired solar modules. What this module exports is public; the rest is not."""

from .case import Case
from .files.loading import load_case
from .formulation.plan import NoPlan, Plan
from .language.errors import InputError
from .scenario import Scenario
from .solving.solve import solve
from .version import __version__

__all__ = ["Case", "InputError", "NoPlan", "Plan", "Scenario", "__version__", "load_case", "solve"]
