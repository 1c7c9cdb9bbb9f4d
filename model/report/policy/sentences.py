"""What the policy study says, in plain words."""

from ...case import Case
from ...formulation.plan import Plan
from ...language.i18n import Text, _, sentences
from ...language.units import Amount, percent, rounded, tonnes
from ...scenario import LEVERS
from ...studies.incentives import MANDATE
from ...studies.policy import InstrumentResult, PolicyResult

OWNERS_NOTE = Text(
    "This supposes that owners and recyclers take the cheapest course together. Real owners do not act on price alone: "
    "habit and reputation count too."
)
_NEXT_TO_NOTHING_T = 20  # about one truckload, which would have to pay for a whole plant
_BELOW_BREAK_EVEN = 0.6  # of the prices at which recycling just pays


def question(target: float) -> str:
    return _("What would it take to collect {target} of the scrap solar modules?", target=percent(target))


def _working(policy: PolicyResult) -> dict[str, InstrumentResult]:
    return {option.instrument: option for option in policy.options if option.level is not None}


def _level(case: Case, option: InstrumentResult) -> Amount:
    return Amount(option.round_level, case.currency)


def policy_finding(case: Case, policy: PolicyResult) -> str:
    """Until the threshold is proven, it gives only a round estimate."""
    target, options = percent(policy.target), _working(policy)
    if policy.no_plan:
        if policy.status == "infeasible":
            return _("No policy can collect {target} with these settings.", target=target)
        return _("No plan was found.")
    if policy.estimated_subsidy:
        estimate = Amount(rounded(policy.estimated_subsidy), case.currency)
        return _(
            "A first estimate: collecting {target} takes a subsidy of about {subsidy} a tonne. It is being checked.",
            target=target,
            subsidy=estimate,
        )
    if policy.incentive_per_t is None or policy.base is None:
        return question(policy.target)
    if not policy.base.tonnes["scrap"]:
        return _("There is no scrap to collect with these settings.")
    if not policy.incentive_per_t:
        share = percent(policy.base.balance.collected_share)
        if policy.base.balance.extra_cost < 0:
            return _("Recycling already pays: {share} is collected with no policy at all.", share=share)
        return _("With no policy {share} is collected, which meets the target.", share=share)
    if (scrap := policy.base.tonnes["scrap"]) < _NEXT_TO_NOTHING_T:
        return _(
            "There is next to no scrap to collect: only {mass} in this year. That cannot pay for a plant, so the "
            "levels below mean little. Try a later year or a larger region.",
            mass=tonnes(scrap) if scrap >= 1 else Amount(1000 * scrap, "kg"),
        )
    subsidy, tax = options.get("recycling_subsidy"), options.get("landfill_tax")
    if subsidy and tax:
        return _(
            "To collect {target}, pay {subsidy} a tonne recycled, or tax landfill by {tax}.",
            target=target,
            subsidy=_level(case, subsidy),
            tax=_level(case, tax),
        )
    if subsidy:
        return _("To collect {target}, pay {subsidy} a tonne recycled.", target=target, subsidy=_level(case, subsidy))
    return _("To collect {target}, only a mandate works.", target=target)


def public_cost_finding(case: Case, policy: PolicyResult) -> str:
    if not policy.incentive_per_t or policy.base is None:
        return ""
    balances = {key: option.plan.balance for key, option in _working(policy).items() if option.plan}
    paid = {key: Amount(abs(balance.public_cost), case.currency) for key, balance in balances.items()}
    burden = Amount(balances[MANDATE].private_cost - policy.base.balance.private_cost, case.currency, signed=True)
    return sentences(
        "recycling_subsidy" in paid
        and _("The subsidy costs the government {money} a year.", money=paid["recycling_subsidy"]),
        "landfill_tax" in paid and _("The tax brings in {money} a year.", money=paid["landfill_tax"]),
        _("A mandate costs it nothing, and changes the cost to owners and recyclers by {money}.", money=burden),
    )


def range_finding(case: Case, policy: PolicyResult) -> str:
    """The answer at both ends of the cost book's ranges. Blank until both are known."""
    ends = [end for end in policy.ends.values() if end.incentive_per_t is not None]
    if len(ends) < 2:
        return ""

    def needed(end: PolicyResult) -> str:
        subsidy = end.options[0]
        if not end.incentive_per_t:
            return _("no policy is needed")
        return (
            _("the subsidy is {money} a tonne", money=_level(case, subsidy))
            if subsidy.level
            else _("it takes a mandate")
        )

    pays = {
        bool(balance and balance.extra_cost < 0) for one in (policy, *ends) for balance in [one.options[-1].balance]
    }
    return sentences(
        _(
            "At the cheap end of the published costs {cheap}, and at the dear end {dear}.",
            cheap=needed(ends[0]),
            dear=needed(ends[1]),
        ),
        _("So whether any policy is needed depends on your own costs.")
        if len({bool(one.incentive_per_t) for one in (policy, *ends)}) > 1
        else len(pays) > 1
        and _("Taken as a whole, recycling saves money in only part of that range, so put in your own costs."),
    )


def selling_finding(case: Case, policy: PolicyResult) -> str:
    """What outbids the buyers, and why a tax does little against them."""
    subsidy, tax = (_working(policy).get(key) for key in ("recycling_subsidy", "landfill_tax"))
    if not (policy.base and policy.incentive_per_t and subsidy and (scenario := policy.base.scenario).sold_share):
        return ""
    facts = {"sold": percent(scenario.sold_share), "price": Amount(scenario.sale_price, case.currency)}
    return sentences(
        _(
            "Owners now sell {sold} of their scrap, at {price} a tonne. A subsidy of {subsidy} a tonne lets recyclers "
            "outbid those buyers.",
            subsidy=_level(case, subsidy),
            **facts,
        ),
        _("A landfill tax has to be high, because scrap that is sold does not pay it.")
        if tax
        else _("A landfill tax does not work, because scrap that is sold does not pay it."),
    )


def carbon_charge_note(case: Case, policy: PolicyResult) -> str:
    if not (policy.base and policy.incentive_per_t and (price := policy.base.scenario.carbon_price)):
        return ""
    return _(
        "These levels include a carbon charge on trucks of {price} for each tonne of CO₂e, which is in none of the "
        "costs shown. If nobody will really pay it, set the carbon price to 0.",
        price=Amount(price, case.currency),
    )


def curve_finding(case: Case, policy: PolicyResult) -> str:
    """Where collection starts, and what the last tonnes cost. Blank until the curve is traced."""
    rising = [step for step in policy.curve if step.collected_share > 0]
    if policy.progress < 1 or not rising or not rising[-1].from_incentive:
        return ""
    first, last = rising[0], rising[-1]
    return sentences(
        first.from_incentive
        and _(
            "Nothing is collected below a reward of {money} for each tonne collected.",
            money=Amount(first.from_incentive, case.currency),
        ),
        _(
            "The last tonnes, up to {share}, take {money}.",
            share=percent(last.collected_share),
            money=Amount(last.from_incentive, case.currency),
        ),
        not all(step.is_proven for step in policy.curve) and _("Some steps are not proven, and more may lie between."),
    )


def proof_note(policy: PolicyResult) -> str:
    if policy.status == "optimal":
        return _("On these figures, no lower level reaches the target.")
    return _("Not every solve was proven, so the levels may be somewhat off.")


def obstacles(policy: PolicyResult) -> list[str]:
    """Why each instrument that cannot work cannot."""
    failed = [option for option in policy.options if option.level is None and not policy.no_plan]
    return [f"{LEVERS[option.instrument].label}: {option.reason}" for option in failed]


def lower_price_scale(plan: Plan) -> float | None:
    """A round `material_price_scale` at which this plan would no longer pay. None if sales are not why it does."""
    balance, accounts = plan.balance, plan.accounts
    unpaid = balance.extra_cost + balance.revenue
    if accounts is None or not balance.extra_cost < 0 < unpaid:
        return None
    return float(f"{_BELOW_BREAK_EVEN * unpaid / accounts.materials_worth:.2g}")
