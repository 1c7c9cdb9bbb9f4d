"""What any method returns."""

from collections.abc import Sequence
from dataclasses import dataclass

from ..formulation.usage import Usage
from .heuristic.routing import Routing
from .heuristic.siting import Choices
from .highs import SolverError


@dataclass(frozen=True)
class Attempt:
    incumbent: Usage | None
    bound: float  # on the part that siting can change; infinite if no plan exists
    nearest: Routing | None = None  # with no incumbent, the routing that breaks the rules least
    failure: SolverError | None = None
    unsettled: Sequence[Choices] = ()  # if known, where every plan as good as the incumbent lies
