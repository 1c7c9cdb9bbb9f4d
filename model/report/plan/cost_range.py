"""How far the cost book's published ranges could move one plan's cost."""

from functools import lru_cache
from threading import Lock

from cachetools import LRUCache, cached

from ...case import Case
from ...files.editing.key_figures import at_range_end, open_ranges
from ...formulation.network import build_network
from ...formulation.plan import Plan
from ...language.i18n import _
from ...language.units import Amount, rounded
from ...solving.pricing import repriced


@lru_cache(maxsize=8)
def _ends(case: Case) -> tuple[Case, ...]:
    return at_range_end(case, True), at_range_end(case, False)


def has_cost_range(case: Case, plan: Plan) -> bool:
    return bool(plan.ledger.collected_t and _has_open_ranges(case))


@lru_cache(maxsize=8)
def _has_open_ranges(case: Case) -> bool:
    return bool(open_ranges(case))


@cached(LRUCache(64), key=lambda case, plan: (case, plan.scenario, plan.total), lock=Lock())
def cost_range(case: Case, plan: Plan) -> tuple[float, float] | None:
    """The same sites and flows against no recycling, at both ends of the ranges. A lever that was moved stays so."""
    if not has_cost_range(case, plan):
        return None
    moved = plan.scenario.differences(case.default_scenario.in_year(plan.scenario.year)) | {"year": plan.scenario.year}
    costs = [
        repriced(plan, build_network(end, end.default_scenario.in_year(plan.scenario.year).changed(moved)))
        for end in _ends(case)
    ]
    extras = [one.balance.extra_cost for one in (plan, *costs)]
    return min(extras), max(extras)


def cost_range_finding(case: Case, plan: Plan) -> str:
    if (ends := cost_range(case, plan)) is None:
        return ""
    low, high = (Amount(rounded(abs(end), 2), case.currency) for end in ends)
    if ends[1] <= 0:
        return _("The costs are assumed: this plan could save from {low} to {high}.", low=high, high=low)
    if ends[0] >= 0:
        return _("The costs are assumed: this plan's extra cost could be {low} to {high}.", low=low, high=high)
    return _("The costs are assumed: this plan could save up to {low}, or cost up to {high}.", low=low, high=high)
