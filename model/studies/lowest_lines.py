"""The best plan at every value of one price, by the parametric method of Eisner and Severance (1976).

A plan's total is a straight line in the price, and the best total is the lowest of those lines. Solving where two known
lines cross either finds a lower one, or proves that there is none between them.
"""

from dataclasses import dataclass, field
from math import inf, isclose
from typing import NamedTuple

from ..formulation.plan import Plan

_LEAST_GAIN = 1e-9  # of what siting can change
_SAME_SLOPE = 1e-10  # of the steepest
_SAME_PRICE = 1e-12  # a third line through a crossing that was proven moves it only by rounding
_ROUNDING = 1e-13  # of the sums that a shortfall is the difference of


@dataclass(frozen=True, eq=False)
class Line:
    plan: Plan  # at the price that it was found for
    intercept: float
    slope: float

    def at(self, price: float) -> float:
        return self.intercept + self.slope * price


def line_of(plan: Plan, slope: float, without: str = "") -> Line:
    """`without` is the term that the price weighs. Removal is left out if all plans pay it: it can drown the rest."""
    left_out = (without, "removal" if plan.scenario.removal_basis == "all" else "")
    return Line(plan, sum(cost for term, cost in plan.costs.items() if term not in left_out), slope)


class Stretch(NamedTuple):
    start: float
    end: float
    line: Line


@dataclass
class LowestLines:
    lines: list[Line] = field(default_factory=list)
    checked: dict[float, bool] = field(default_factory=dict)  # whether the lowest line is proven the lowest there
    _bounds: dict[float, float] = field(default_factory=dict)  # no plan's line is below these points

    def add(self, line: Line, price: float) -> None:
        """Kept only if it is the lowest at that price."""
        margin = _LEAST_GAIN * line.plan.siting_cost + 1e-14 * abs(line.intercept)
        if all(line.at(price) < other.at(price) - margin for other in self.lines):
            self.lines.append(line)

    def add_solved(self, line: Line | None, price: float) -> None:
        """The result of a full solve at this price, with its bound. None if that found no plan."""
        self.checked[price] = line is not None and line.plan.status == "optimal"
        if line:
            self._bounds[price] = line.at(price) - line.plan.shortfall
            self.add(line, price)

    def proven_part(self) -> "LowestLines":
        """A copy in which only a proof counts as a check."""
        return LowestLines(
            list(self.lines), {at: True for at, is_proven in self.checked.items() if is_proven}, dict(self._bounds)
        )

    def nearest(self, price: float, count: int = 2) -> list[Line]:
        """The lowest at this price, the lowest first."""
        return sorted(self.lines, key=lambda line: line.at(price))[:count]

    def starts(self, price: float) -> list[tuple[str, ...]]:
        return [line.plan.sites for line in self.nearest(price)]

    def shortfall(self, line: Line, price: float) -> float | None:
        """How much lower the best plan's line can be here. The best total is concave, so it lies above each chord."""
        below = max((known for known in self._bounds if known <= price), default=None)
        above = min((known for known in self._bounds if known >= price), default=None)
        if below is None or above is None:
            return None
        part = (price - below) / (above - below) if above > below else 0.0
        shortfall = line.at(price) - (1 - part) * self._bounds[below] - part * self._bounds[above]
        return 0.0 if abs(shortfall) <= _ROUNDING * (abs(line.intercept) + abs(line.slope * above)) else shortfall

    def stretches(self, top: float = inf) -> list[Stretch]:
        """Each line that is the lowest somewhere from zero to `top`. One that is so at both ends is so all along."""
        found: list[Stretch] = []
        start, line = 0.0, min(self.lines, key=lambda line: (line.intercept, line.slope))
        same = _SAME_SLOPE * max(abs(line.slope) for line in self.lines)
        while True:
            crossings = [
                ((other.intercept - line.intercept) / (line.slope - other.slope), at)
                for at, other in enumerate(self.lines)
                if other.slope < line.slope - same
            ]
            crossing, at = min(crossings, default=(top, 0))
            crossing = next((at for at in self.checked if isclose(at, crossing, rel_tol=_SAME_PRICE)), crossing)
            end, following = min(max(crossing, start), top), self.lines[at]
            if end == top:
                return [*found, Stretch(start, end, line)]
            noise = _LEAST_GAIN / 100 * (line.plan.siting_cost + abs(following.slope * start))
            if (end - start) * (line.slope - following.slope) > noise:  # or else it is the lowest at one point only
                found.append(Stretch(start, end, line))
                start = end
            line = following
