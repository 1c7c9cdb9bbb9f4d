"""What the accounts say, in plain words."""

from ...case import Case
from ...formulation.accounts import Accounts
from ...formulation.plan import NoPlan, Plan
from ...language.i18n import Text, _, sentences
from ...language.units import Amount, emissions, figure, percent, tonnes
from ...studies.baseline import Baseline
from ..plan.sentences import describe_fix, difference, planned_year, unproven_caveat

NO_MATERIALS = Text(
    "Net carbon and the fee need a materials table, which says what a module holds, what that sells for and what it "
    "avoids. This case has none."
)
CARBON_CHARGE_APART = Text("The carbon charge steers the plan but is billed to nobody, so it is not in the fee.")


def money(case: Case, value: float) -> Amount:
    """For a module or a tonne. The inputs do not support a fraction beside two whole digits."""
    return Amount(round(value) if abs(value) >= 10 else value, case.currency)


def times(scale: float) -> str:
    return _("{scale}×", scale=figure(scale))


def fee_finding(case: Case, accounts: Accounts) -> str:
    fee, full_fee = accounts.fee_per_module, accounts.fee_with_removal_per_module
    if fee is None or full_fee is None:
        return _("Nothing is collected, so there is nothing to charge a fee on.")
    if full_fee <= 0:
        return _(
            "At these prices, materials cover the network's cost and removal, with {spare} a module to spare.",
            spare=money(case, -full_fee),
        )
    if fee <= 0:
        return _(
            "At these prices, materials cover the network's cost; with removal, a fee of {fee} a module is needed.",
            fee=money(case, full_fee),
        )
    fees = {"fee": money(case, fee), "full_fee": money(case, full_fee)}
    if not accounts.revenue:
        return _(
            "Materials bring in nothing, so a fee of {fee} a module is needed, or {full_fee} with removal.", **fees
        )
    return _(
        "Materials cover {share} of the network's cost, so a fee of {fee} a module is needed, or {full_fee} with "
        "removal.",
        share=percent(min(0.99, accounts.revenue / accounts.network_cost), 2),  # a shortfall never reads as 100%
        **fees,
    )


def scope_note(case: Case, accounts: Accounts) -> str:
    """What the fee is spread over."""
    year, scenario = planned_year(case, accounts.scenario), accounts.scenario
    facts = {"scrap": tonnes(accounts.ledger.collected_t), "kg": figure(scenario.module_kg)}
    return sentences(
        _("For the {scrap} collected in {year}, at {kg} kg a module.", year=year, **facts)
        if year
        else _("For the {scrap} collected in a year, at {kg} kg a module.", **facts),
        0 < scenario.collection_rate < 1
        and scenario.removal_basis == "all"
        and _("They also pay for removing the scrap that is left uncollected."),
    )


def break_even_finding(accounts: Accounts) -> str:
    scale, full_scale = accounts.break_even_price_scale, accounts.break_even_price_scale_with_removal
    if scale is None or full_scale is None:
        return _("Nothing with a price is recovered, so no price of materials can cover the cost.")
    if scale <= 0:
        return _("The sites' own revenue covers the network's cost, whatever the materials sell for.")
    return _(
        "Materials pay for the network at {scale} the listed prices, and for removal too at {full_scale}.",
        scale=times(scale),
        full_scale=times(full_scale),
    )


def carbon_finding(accounts: Accounts) -> str:
    return _(
        "Net carbon is {net}: haulage emits {haulage} and treatment {treatment}, and recovered materials avoid "
        "{avoided}.",
        net=emissions(accounts.net_emissions_t),
        haulage=tonnes(accounts.haulage_emissions_t),
        treatment=tonnes(accounts.treatment_emissions_t),
        avoided=tonnes(accounts.avoided_emissions_t),
    )


def flat_fee_finding(case: Case, plan: Plan) -> str:
    ledger = plan.ledger
    if (mean := ledger.mean_cost_per_t) is None:
        return ""
    rates = {zone.id: rate for zone in ledger.zones if (rate := zone.cost_per_t) is not None}
    cheapest, dearest = (pick(rates, key=rates.__getitem__) for pick in (min, max))
    if not difference(rates[dearest], rates[cheapest]):
        return _("A tonne costs {cost} in every zone, so one flat fee favours none.", cost=money(case, mean))
    gains = [difference(rate, mean) for rate in rates.values()]
    return _(
        "A tonne costs from {low} in {cheapest} to {high} in {dearest}. Zones that gain from one flat fee: {gain}. "
        "Zones that lose: {lose}.",
        low=money(case, rates[cheapest]),
        cheapest=case.names[cheapest],
        high=money(case, rates[dearest]),
        dearest=case.names[dearest],
        gain=sum(gain > 0 for gain in gains),
        lose=sum(gain < 0 for gain in gains),
    )


def zones_note(case: Case, plan: Plan) -> str:
    idle = plan.ledger.idle_cost
    return sentences(
        _(
            "A zone's cost is its tonnes traced through the network, before removal and revenue. It gains from a flat "
            "fee if it costs more than the mean, and loses if it costs less."
        ),
        idle
        and _(
            "Forced sites that receive nothing cost another {money}, which no zone causes.",
            money=Amount(idle, case.currency),
        ),
    )


def baseline_finding(case: Case, baseline: Baseline) -> str:
    if isinstance(baseline.result, NoPlan):
        return sentences(_("No plan was found that sends all this scrap to disposal."), *baseline.result.reasons)
    if (plan := baseline.plan) is None:
        return _("The plan that sends all this scrap to disposal is not ready yet.")
    eased = describe_fix(case, plan.scenario, baseline.eased)
    return sentences(
        _(
            "With no recycling (α = 0), the same {scrap} is collected and sent to disposal. That network costs {money} "
            "before removal, recovers nothing, and its haulage emits {mass}.",
            scrap=tonnes(plan.ledger.collected_t),
            money=Amount(plan.network_cost, case.currency),
            mass=emissions(plan.emissions_t),
        ),
        eased and _("It needs a change, which is assumed here: {change}.", change=eased),
    )


def saving_finding(case: Case, plan: Plan, baseline: Baseline) -> str:
    if not (baseline.plan and (ours := plan.accounts) and (theirs := baseline.plan.accounts)):
        return ""
    saving = ours.against(theirs)
    cost, gross = saving.cost_per_t, saving.cost_before_revenue_per_t
    if not ours.ledger.dismantled_t:
        return _("This plan dismantles nothing, so it saves no carbon against disposal.")
    if cost is None or gross is None:
        said = _("This plan saves no carbon: it emits {mass} more than disposal.", mass=emissions(-saving.emissions_t))
    else:
        said = sentences(
            _("Against disposal, recycling saves {mass}.", mass=emissions(saving.emissions_t)),
            _("Each tonne saved costs {cost}.", cost=money(case, cost))
            if cost >= 0
            else _("At these prices it also saves money, {gain} for each tonne of CO₂e.", gain=money(case, -cost)),
            ours.revenue and _("If the materials sold for nothing, each would cost {cost}.", cost=money(case, gross)),
        )
    return sentences(said, unproven_caveat(plan, baseline.plan))
