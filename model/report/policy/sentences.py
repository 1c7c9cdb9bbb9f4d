"""What the policy study says, in plain words."""

from ...case import Case
from ...formulation.plan import Plan
from ...language.i18n import Text, _, sentences
from ...language.units import Amount, percent, rounded, tonnes
from ...scenario import LEVERS
from ...studies.incentives import MANDATE
from ...studies.policy import InstrumentResult, PolicyResult
from ..plan.sentences import difference
from ..sides import OWNERS

_OVERSHOOT = 0.02  # from which a reader would wonder
OWNERS_NOTE = Text(
    "We suppose that owners and recyclers together choose whatever is cheapest for them. Real owners do not act on "
    "price alone: habit and reputation count too."
)
_ANSWERS = {
    "recycling_subsidy": Text("To collect {target}, pay {level} for each tonne dismantled."),
    "landfill_tax": Text("To collect {target}, charge a tax of {level} on each tonne sent to landfill."),
    "carbon_credit": Text("To collect {target}, pay {level} for each tonne of CO₂e that recycling saves."),
    MANDATE: Text("To collect {target}, require it by law."),
}
_NEXT_TO_NOTHING_T = 20  # about one truckload, which would have to pay for a whole plant
_BELOW_BREAK_EVEN = 0.6  # of the prices at which recycling just pays


def question(target: float) -> str:
    return _("What would it take to collect {target} of the scrap solar modules?", target=percent(target))


def _working(policy: PolicyResult) -> dict[str, InstrumentResult]:
    return {option.instrument: option for option in policy.options if option.level is not None}


def _level(case: Case, option: InstrumentResult) -> Amount:
    return Amount(option.round_level, case.currency)


def policy_finding(case: Case, policy: PolicyResult, instrument: str | None = None) -> str:
    """The one answer, for this instrument or the first that works. Until it is proven, only a round estimate."""
    target = percent(policy.target)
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
    if (option := policy.option(instrument)) is None or option.level is None:
        name = LEVERS[instrument or MANDATE].label
        return sentences(
            _("“{instrument}” cannot get {target} collected.", instrument=name, target=target), option and option.reason
        )
    return _(_ANSWERS[option.instrument].template, target=target, level=_level(case, option))


def shares_of_cost(policy: PolicyResult, option: InstrumentResult) -> tuple[float, float] | None:
    """What the government pays, and what owners and recyclers do, beyond what they would with no policy."""
    if not (policy.incentive_per_t and (now := option.balance) and (before := policy.without_policy)):
        return None
    return now.public_cost, difference(now.private_cost, before.private_cost)


def payers_finding(case: Case, policy: PolicyResult, instrument: str | None = None) -> str:
    if not ((option := policy.option(instrument)) and option.balance and (shares := shares_of_cost(policy, option))):
        return ""
    public, private = (Amount(abs(money), case.currency) for money in shares)
    return sentences(
        _("That gets {share} collected.", share=percent(option.balance.collected_share)),
        option.balance.collected_share > policy.target + _OVERSHOOT
        and _("It overshoots the target, because the share rises in steps."),
        _("It costs the government {money} a year.", money=public)
        if shares[0] > 0
        else _("It brings the government {money} a year.", money=public)
        if shares[0]
        else _("It costs the government nothing."),
        _("Owners and recyclers pay {money} a year more than with no policy.", money=private)
        if shares[1] >= 0
        else _("Owners and recyclers are {money} a year better off than with no policy.", money=private),
    )


def range_finding(case: Case, policy: PolicyResult, instrument: str | None = None) -> str:
    """The answer at both ends of the cost book's ranges. Blank until both are known."""
    ends = [end for end in policy.ends.values() if end.incentive_per_t is not None]
    if len(ends) < 2 or (chosen := policy.option(instrument)) is None:
        return ""

    def needed(end: PolicyResult) -> str:
        option = end.option(chosen.instrument)
        if not end.incentive_per_t:
            return _("no policy is needed")
        if not (option and (shares := shares_of_cost(end, option))):
            return _("it cannot work")
        if option.instrument == MANDATE:
            return _("owners and recyclers {money} a year", money=OWNERS.words(rounded(shares[1]), case.currency))
        return _("it takes {money} a tonne", money=_level(case, option))

    return sentences(
        _(
            "The costs are assumed. With the most favourable published figures {cheap}, and with the least favourable "
            "{dear}.",
            cheap=needed(ends[0]),
            dear=needed(ends[1]),
        ),
        len({bool(one.incentive_per_t) for one in (policy, *ends)}) > 1
        and _("So whether any policy is needed depends on your own costs."),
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
        "This answer supposes that trucks are charged {price} for each tonne of CO₂e, although the costs shown leave "
        "that charge out. If nobody will really pay it, set the carbon price to 0.",
        price=Amount(price, case.currency),
    )


def curve_finding(case: Case, policy: PolicyResult, option: InstrumentResult) -> str:
    """Where collection starts, and what the last tonnes take. Blank until the curve is traced."""
    rising = [step for step in option.curve if step.collected_share > 0]
    if policy.progress < 1 or not rising or not rising[-1].from_incentive:
        return ""
    first, last = rising[0], rising[-1]
    return sentences(
        first.from_incentive
        and _("Below about {money} a tonne, nothing is collected.", money=Amount(first.from_incentive, case.currency)),
        last is not first
        and _(
            "Collecting {share} takes about {money} a tonne.",
            share=percent(last.collected_share),
            money=Amount(last.from_incentive, case.currency),
        ),
        not all(step.is_proven for step in option.curve)
        and _("The dotted parts of the line are not proven, and may hide further steps."),
    )


def proof_note(policy: PolicyResult) -> str:
    if policy.status == "optimal":
        return _("If the case's figures are right, no lower level reaches the target.")
    return _("Some of the plans behind this answer are not proven the best, so the level may be somewhat off.")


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
