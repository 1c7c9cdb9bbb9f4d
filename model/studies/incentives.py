"""The share collected as a reward for each tonne rises."""

from collections.abc import Sequence
from dataclasses import dataclass
from itertools import pairwise

from ..case import Case
from ..formulation.network import Network, build_network
from ..formulation.plan import NoPlan, Plan, Result
from ..formulation.terms import Rates
from ..scenario import Scenario
from ..solving.budget import Budget
from ..solving.optimiser import Starts
from ..solving.pricing import repriced
from ..solving.solve import quick_plan, solve_network
from .lowest_lines import Line, LowestLines, Stretch, line_of
from .runner import Runner, task_budget
from .variants import FAILED

MANDATE = "collection_target"
TERM_OF = {"recycling_subsidy": "subsidy", "landfill_tax": "tax", "carbon_credit": "credit"}
SAME_SHARE = 1e-9
_SKETCH_SECONDS, _SKETCH_SECONDS_PER_LANE = 0.03, 1e-6
_MOST_SKETCHES = 20
_PAST_THE_LAST_STEP = 1.25  # how far the curve runs on


@dataclass(frozen=True)
class Step:
    """A stretch of incentives over which one plan is the best."""

    from_incentive: float
    to_incentive: float
    collected_share: float
    is_proven: bool  # if not, more steps may lie within it


def _rewarded(case: Case, scenario: Scenario, instrument: str | None, level: float) -> Network:
    if instrument:
        return build_network(case, scenario.changed({instrument: level}))
    network = build_network(case, scenario)
    return network.with_terms({**network.terms, "reward": (level, Rates(collected=-1.0))})


def rewarded_task(
    case: Case, scenario: Scenario, instrument: str | None, level: float, starts: Starts, seconds: float
) -> Result:
    """The best plan at this level of an instrument, or with None under this reward for each tonne collected.

    A plan's costs leave that reward out, but its bound does not. So it is only a line for the search, and
    `Incentives.plan_under` makes a true plan of it.
    """
    budget = task_budget(seconds)
    return solve_network(_rewarded(case, scenario, instrument, level), starts, budget)


def share_of(line: Line) -> float:
    return line.plan.ledger.collected_t / (line.plan.tonnes["scrap"] or 1)


class Incentives:
    """The plans found so far, as lines in a reward for each tonne collected, or else in one instrument's own level."""

    def __init__(
        self, case: Case, scenario: Scenario, target: float, runner: Runner, instrument: str | None = None
    ) -> None:
        self.case, self.scenario, self.target, self.runner = case, scenario, target, runner
        self.instrument = instrument
        self.found = LowestLines()
        self.mandated = LowestLines()  # among the plans that reach the target, with no reward
        self.is_all_proven = True
        self._priced: dict[tuple[Line, Scenario, float | None], Plan] = {}

    def solve(self, points: Sequence[tuple[float, float]]) -> list[Result]:
        """The result at each pair of an incentive and a mandate."""
        distinct = list(dict.fromkeys(points))
        calls = [
            (self.case, self.scenario.changed({MANDATE: mandate}), self.instrument, at, starts, self.runner.seconds)
            for at, mandate in distinct
            for starts in [self.found.starts(self.threshold().start if mandate and self.has_threshold else at)]
        ]
        found = dict(self.runner.each(rewarded_task, calls))
        results = {}
        for number, (incentive, mandate) in enumerate(distinct):  # in order, so that a tie always ends the same way
            result = results[incentive, mandate] = found[number] or NoPlan(self.scenario, "unknown", FAILED.messages)
            self.is_all_proven &= result.status in ("optimal", "infeasible")
            line = self._line(result) if isinstance(result, Plan) else None
            if not mandate:
                self.found.add_solved(line, incentive)
            elif line:
                self.found.lines.append(line)
            if (incentive, mandate) == (0, self.target):
                self.mandated.add_solved(line, 0.0)
            elif line and self.reaches(line) and self.mandated.lines:
                self.mandated.add(line, 0.0)
        return [results[point] for point in points]

    def sketch(self, level: float, mandate: float = 0.0) -> bool:
        """Whether a short search, here and with no proof, finds a plan that is better at this level."""
        network = _rewarded(self.case, self.scenario.changed({MANDATE: mandate}), self.instrument, level)
        seconds = _SKETCH_SECONDS + network.lane_count * _SKETCH_SECONDS_PER_LANE
        budget, known = Budget.of(min(seconds, self.runner.seconds), self.runner.stop.is_set), len(self.found.lines)
        if (plan := quick_plan(network, self.found.starts(level), budget)) and mandate:
            self.found.lines.append(self._line(plan))
        elif plan:
            self.found.add(self._line(plan), level)
        return len(self.found.lines) > known

    def sketch_threshold(self) -> None:
        """Most crossings need no proof: they only lead to the last one."""
        for _ in range(_MOST_SKETCHES):
            if (level := self.threshold().start) in self.found.checked or not self.sketch(level):
                return

    @property
    def has_threshold(self) -> bool:
        return any(map(self.reaches, self.found.lines))

    def _line(self, plan: Plan) -> Line:
        if self.instrument is None:
            return line_of(plan, -plan.ledger.collected_t)
        return line_of(plan, plan.ledger.amounts[term := TERM_OF[self.instrument]], term)

    def for_instrument(self, instrument: str) -> "Incentives":
        """A search in that instrument's own level, which starts from the plans of this one."""
        other = Incentives(self.case, self.scenario, self.target, self.runner, instrument)
        other.found.lines = [other._line(line.plan) for line in self.found.lines]
        return other

    def reaches(self, line: Line) -> bool:
        return share_of(line) >= self.target - SAME_SHARE or not line.plan.tonnes["scrap"]

    def threshold(self) -> Stretch:
        """The first stretch on which the target is reached."""
        stretches = self.found.stretches()
        return next((stretch for stretch in stretches if self.reaches(stretch.line)), stretches[-1])

    def best_at(self, incentive: float) -> Line:
        """Of two that cost the same, the one that collects more."""
        return next(line for _, end, line in self.found.stretches() if incentive < end)

    def plan_under(self, changes: dict[str, float], incentive: float) -> Plan:
        """The best plan known under instruments that come to this incentive, priced and bounded as a solve would be."""
        if changes.get(MANDATE):
            reaching = [*self.mandated.lines, *filter(self.reaches, self.found.lines)]
            among, line = self.mandated, min(self.mandated.lines or reaching, key=lambda line: line.intercept)
        else:
            among, line = self.found, self.best_at(incentive)
        key = (line, self.scenario.changed(changes), among.shortfall(line, incentive))
        if key not in self._priced:
            self._priced[key] = repriced(line.plan, build_network(self.case, key[1]), key[2])
        return self._priced[key]

    def top(self) -> float:
        """Where the curve ends: past its last step, or else at the network's cost of a tonne."""
        start, _, line = self.found.stretches()[-1]
        return _PAST_THE_LAST_STEP * start or abs(line.plan.ledger.mean_cost_per_t or 0) or 1.0

    def curve(self) -> tuple[Step, ...]:
        stretches, top = self.found.stretches(), self.top()
        is_full = share_of(stretches[-1].line) >= self.scenario.collection_rate - SAME_SHARE
        is_last_proven = is_full or any(is_proven for at, is_proven in self.found.checked.items() if at >= top)
        checked = self.found.checked | {top: is_last_proven}
        return tuple(
            Step(start, end, share_of(stretch.line), bool(checked.get(start) and checked.get(end)))
            for stretch, (start, end) in zip(stretches, pairwise([*(one.start for one in stretches), top]), strict=True)
        )
