"""Importing Pyomo only when a solve needs it, and without the parts of SciPy that it would bring along."""

import sys
from functools import cache
from importlib import import_module
from types import ModuleType
from typing import Any

# Pyomo imports these in case a model wants them. No solve does, and they take as long as all else in a worker's start.
_UNUSED = ("scipy.stats", "scipy.integrate", "scipy.spatial")


class _StandIn(ModuleType):
    """It satisfies an import statement, and gives way to the real module as soon as anyone uses it."""

    def withdraw(self) -> None:
        if sys.modules.get(self.__name__) is self:
            del sys.modules[self.__name__]

    def __getattr__(self, name: str) -> Any:
        if name in ("__file__", "__version__"):  # which tools ask of every module
            raise AttributeError(name)
        self.withdraw()
        return getattr(import_module(self.__name__), name)


@cache
def import_pyomo() -> None:
    """No command should wait for it unless it solves, and no time limit should include it."""
    stand_ins = [_StandIn(name) for name in _UNUSED]
    for stand_in in stand_ins:
        sys.modules.setdefault(stand_in.__name__, stand_in)
    try:
        import_module(".milp.compiling", __package__)
    finally:
        for stand_in in stand_ins:
            stand_in.withdraw()
