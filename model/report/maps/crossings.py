"""A plan's warning about the sea."""

from ...case import Case
from ...case.sea import used_lanes_warning
from ...formulation.plan import Plan


def sea_note(case: Case, plan: Plan) -> str:
    """Blank unless the plan uses estimated lanes that cross much sea."""
    return str(used_lanes_warning(case, tuple((flow.sender, flow.receiver) for flow in plan.flows)) or "")
