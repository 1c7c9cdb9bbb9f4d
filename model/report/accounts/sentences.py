"""What the accounts say, in plain words."""

from ...case import Case
from ...formulation.accounts import Accounts
from ...formulation.plan import Plan
from ...language.i18n import Text, _, sentences
from ...language.units import Amount, emissions, figure, percent, tonnes
from ..plan.sentences import difference, planned_year

NO_MATERIALS = Text(
    "Net carbon and the cost of a retired module need a materials table, which says what a module holds, what that "
    "sells for and what it avoids. This case has none."
)
CARBON_CHARGE_APART = Text("The carbon charge steers the plan but is billed to nobody, so it is not in this cost.")


def money(case: Case, value: float) -> Amount:
    """For a module or a tonne. The inputs do not support a fraction beside two whole digits."""
    return Amount(round(value) if abs(value) >= 10 else value, case.currency)


def times(scale: float) -> str:
    return _("{scale}×", scale=figure(scale))


def fee_finding(case: Case, accounts: Accounts) -> str:
    fee, full_fee = accounts.fee_per_module, accounts.fee_with_removal_per_module
    if fee is None or full_fee is None:
        return _("Nothing is collected, so a retired module has no cost of recycling.")
    if full_fee <= 0:
        return _(
            "At these prices, materials cover the network's cost and taking down, with {spare} a module to spare.",
            spare=money(case, -full_fee),
        )
    if fee <= 0:
        return _(
            "At these prices, materials cover the network's cost. With taking it down, a retired module costs {fee}.",
            fee=money(case, full_fee),
        )
    fees = {"fee": money(case, fee), "full_fee": money(case, full_fee)}
    if not accounts.revenue:
        return _(
            "Materials bring in nothing, so a retired module costs {fee}, or {full_fee} with taking it down.", **fees
        )
    return _(
        "Materials cover {share} of the network's cost, so a retired module costs {fee}, or {full_fee} with "
        "taking it down.",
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
        difference(accounts.ledger.scrap_t, accounts.ledger.collected_t) > 0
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
        "Materials pay for the network at {scale} the listed prices, and for taking down too at {full_scale}.",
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
            "A zone's cost is its tonnes traced through the network, before taking down and sales. It gains from a "
            "flat fee if it costs more than the mean, and loses if it costs less."
        ),
        idle
        and _(
            "Forced sites that receive nothing cost another {money}, which no zone causes.",
            money=Amount(idle, case.currency),
        ),
    )


def saving_finding(case: Case, plan: Plan) -> str:
    """What each tonne of CO₂e saved costs, against no recycling."""
    if (cost := plan.balance.cost_per_t_co2) is None:
        return _("This plan saves no carbon against no recycling.")
    if cost >= 0:
        return _("Against no recycling, each tonne of CO₂e saved costs {cost}.", cost=money(case, cost))
    return _("Against no recycling it also saves money, {gain} for each tonne of CO₂e.", gain=money(case, -cost))


def retired_module_cost(case: Case, accounts: Accounts) -> str:
    """The fee for a tonne, a module and a watt."""

    def three(amount: float) -> str:
        return _(
            "{tonne} a tonne, {module} a module or {watt} a watt",
            tonne=money(case, accounts.per_tonne(amount) or 0),
            module=money(case, accounts.per_module(amount) or 0),
            watt=money(case, accounts.per_watt(amount) or 0),
        )

    shortfall = accounts.shortfall
    return sentences(
        _("After sales, recycling retired modules costs {fee}. This is no levy on new ones.", fee=three(shortfall))
        if shortfall > 0
        else _("Recycling retired modules pays for itself: sales leave {spare}.", spare=three(-shortfall)),
        shortfall + accounts.removal_cost > 0
        and _("To pay for taking modules down too, it takes {fee}.", fee=three(shortfall + accounts.removal_cost)),
    )
