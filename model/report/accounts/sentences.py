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


def carbon_charge_note(accounts: Accounts) -> str:
    if not accounts.scenario.carbon_price:
        return ""
    return _("The carbon charge affects where the sites go, but nobody pays it, so it is not in this cost.")


def money(case: Case, value: float) -> Amount:
    """For a module or a tonne. The inputs do not support a fraction beside two whole digits."""
    return Amount(round(value) if abs(value) >= 10 else value, case.currency)


def times(scale: float) -> str:
    return _("{scale} times", scale=figure(scale))


def fee_finding(case: Case, accounts: Accounts) -> str:
    fee, full_fee = accounts.fee_per_module, accounts.fee_with_removal_per_module
    if fee is None or full_fee is None:
        return _("Nothing is collected, so a retired module has no cost of recycling.")
    if full_fee <= 0:
        return _(
            "At these prices, selling the materials pays for recycling and for removing the modules, with {spare} a "
            "module to spare.",
            spare=money(case, -full_fee),
        )
    if fee <= 0:
        return _(
            "At these prices, selling the materials pays for recycling. If a fee must also pay for removing the "
            "modules, it is {fee} a module.",
            fee=money(case, full_fee),
        )
    fees = {"fee": money(case, fee), "full_fee": money(case, full_fee)}
    if not accounts.revenue:
        return _(
            "The materials earn nothing, so a retired module costs {fee}, or {full_fee} if the fee must also pay for "
            "removing it.",
            **fees,
        )
    return _(
        "Selling the materials pays for {share} of the recycling. So a retired module costs {fee}, or {full_fee} if "
        "the fee must also pay for removing it.",
        share=percent(min(0.99, accounts.revenue / accounts.network_cost), 2),  # a shortfall never reads as 100%
        **fees,
    )


def scope_note(case: Case, accounts: Accounts) -> str:
    """What the fee is spread over."""
    year, scenario = planned_year(case, accounts.scenario), accounts.scenario
    facts = {"scrap": tonnes(accounts.ledger.collected_t), "kg": figure(scenario.module_kg)}
    return sentences(
        _(
            "The cost is spread over the {scrap} collected in {year}, and a module is taken to weigh {kg} kg.",
            year=year,
            **facts,
        )
        if year
        else _(
            "The cost is spread over the {scrap} collected in a year, and a module is taken to weigh {kg} kg.", **facts
        ),
        difference(accounts.ledger.scrap_t, accounts.ledger.collected_t) > 0
        and scenario.removal_basis == "all"
        and _("Where removal is counted, these tonnes also pay for removing the modules that are not collected."),
    )


def break_even_finding(accounts: Accounts) -> str:
    scale, full_scale = accounts.break_even_price_scale, accounts.break_even_price_scale_with_removal
    if scale is None or full_scale is None:
        return _("Nothing with a price is recovered, so no price of materials can cover the cost.")
    if scale <= 0:
        return _("The sites' own revenue covers the network's cost, whatever the materials sell for.")
    return _(
        "Sales would cover the cost of recycling at {scale} the listed prices. To pay for removing the "
        "modules too, it would take {full_scale} those prices.",
        scale=times(scale),
        full_scale=times(full_scale),
    )


def carbon_finding(accounts: Accounts) -> str:
    net = emissions(abs(accounts.net_emissions_t))
    return sentences(
        _("On balance, the plan saves {net}.", net=net)
        if accounts.net_emissions_t < 0
        else _("On balance, the plan adds {net}.", net=net),
        _(
            "Trucks emit {haulage} and plants emit {treatment}, while the recovered materials avoid {avoided}.",
            haulage=tonnes(accounts.haulage_emissions_t),
            treatment=tonnes(accounts.treatment_emissions_t),
            avoided=tonnes(accounts.avoided_emissions_t),
        ),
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
        "Recycling a tonne costs from {low} in {cheapest} to {high} in {dearest}. If all paid the same fee, {gain} "
        "of the zones would gain and {lose} would lose.",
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
            "A zone's cost is what it takes to collect, truck and recycle its own scrap, before removal and sales. A "
            "zone gains from one flat fee if its cost is above the average, and loses if it is below."
        ),
        idle
        and _(
            "Sites that were forced open but receive nothing cost another {money}, which is charged to no zone.",
            money=Amount(idle, case.currency),
        ),
    )


def saving_finding(case: Case, plan: Plan) -> str:
    """What each tonne of CO₂e saved costs, against no recycling."""
    if (cost := plan.balance.cost_per_t_co2) is None:
        return _("This plan saves no carbon against no recycling.")
    if cost >= 0:
        return _("Against no recycling, each tonne of CO₂e saved costs {cost}.", cost=money(case, cost))
    return _("It also saves money: {gain} for each tonne of CO₂e saved.", gain=money(case, -cost))


def _each(case: Case, accounts: Accounts, amount: float) -> str:
    return _(
        "{tonne} a tonne, {module} a module or {watt} a watt",
        tonne=money(case, accounts.per_tonne(amount) or 0),
        module=money(case, accounts.per_module(amount) or 0),
        watt=money(case, accounts.per_watt(amount) or 0),
    )


def retired_module_cost(case: Case, accounts: Accounts) -> str:
    """The fee for a tonne, a module and a watt."""
    each = _each(case, accounts, abs(accounts.shortfall))
    if accounts.shortfall > 0:
        return _("After sales, recycling retired modules costs {fee}. That is not a levy on new modules.", fee=each)
    return _("Recycling retired modules pays for itself: sales leave {spare}.", spare=each)


def removal_finding(case: Case, accounts: Accounts) -> str:
    if (full := accounts.shortfall + accounts.removal_cost) <= 0:
        return ""
    return _("If a fee must also pay for removing the modules, it comes to {fee}.", fee=_each(case, accounts, full))
