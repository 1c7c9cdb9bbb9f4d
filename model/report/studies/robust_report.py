"""The robustness study, in words and tables."""

import pandas as pd

from ...case import Case
from ...language.i18n import Listed, _, sentences
from ...language.units import Amount, titled, tonnes
from ...studies.futures import held_figures
from ...studies.robustness import CandidatePlan, Robustness
from ...tiers import TIER_LABELS
from ..accounts.sentences import money
from ..figures import Figure, axis, literal, new_figure, scaled_axis
from ..plan.counts import CENTRES, NEW_PLANTS, Counts, free_landfills
from ..plan.sentences import sites_by_place
from ..sides import EMITTED, EXTRA, MODULE
from ..style import ACCENT, CARBON, GREY


def bet_name(study: Robustness, bet: CandidatePlan) -> str:
    return _("The current plan") if bet.is_current else _("Option {number}", number=study.candidates.index(bet) + 1)


def recommendation(case: Case, study: Robustness) -> str:
    if (best := study.recommended) is None:
        return _("No plan can handle the scrap in any of these futures. Narrow the ranges, or raise the limits.")
    current = next((bet for bet in study.candidates if bet.is_current and bet is not best), None)
    return sentences(
        _(
            "{plan} is the safest bet, with {sites}. It can handle the scrap in {copes} of the {count} futures tried, "
            "and then costs at most {money} more than the best plan for that future.",
            plan=bet_name(study, best),
            sites=Counts.among(case, best.sites),
            copes=study.priced - best.failures,
            count=study.priced,
            money=Amount(best.worst_regret or 0, case.currency),
        ),
        current and _("The current plan can handle {copes} of them.", copes=study.priced - current.failures),
    )


def smaller_finding(case: Case, study: Robustness) -> str:
    if (bet := study.nearly_as_safe) is None:
        return ""
    return _(
        "{plan} is nearly as safe and smaller, with {sites}. It can handle {copes} of them.",
        plan=bet_name(study, bet),
        sites=Counts.among(case, bet.sites),
        copes=study.priced - bet.failures,
    )


def choices(study: Robustness) -> list[CandidatePlan]:
    """Those worth a look, and the current plan."""
    return list(dict.fromkeys([*study.worthwhile, *(bet for bet in study.candidates if bet.is_current)]))


def bet_label(case: Case, study: Robustness, bet: CandidatePlan) -> str:
    return _(
        "{plan}: {sites}, handles {copes} of {count} futures",
        plan=bet_name(study, bet),
        sites=Counts.among(case, bet.sites),
        copes=study.priced - bet.failures,
        count=study.priced,
    )


def bet_finding(case: Case, bet: CandidatePlan) -> str:
    if bet.mean_regret is None or bet.worst_regret is None:
        return _("It cannot handle the scrap in any of these futures.")
    return sentences(
        _(
            "In the futures that it can handle, it costs {mean} a year more than the best plan for that future on "
            "average, and {worst} more at worst.",
            mean=Amount(bet.mean_regret, case.currency),
            worst=Amount(bet.worst_regret, case.currency),
        ),
        not bet.failures and _("It fails in none of these futures."),
    )


def trade_chart(case: Case, study: Robustness, chosen: CandidatePlan, height: int) -> Figure:
    """Its points are the plans that cope with any future, in their order."""
    bets, worthwhile = [bet for bet in study.candidates if bet.mean_regret is not None], choices(study)
    regrets = [bet.mean_regret or 0.0 for bet in bets]
    size, cost_axis = scaled_axis(_("Mean extra cost a year"), case.currency, max(regrets), rangemode="tozero")
    named = {bet for bet in (chosen, study.recommended, study.nearly_as_safe) if bet}
    trace = {
        "x": [study.priced - bet.failures for bet in bets],
        "y": [regret / size for regret in regrets],
        "mode": "markers+text",
        "text": [literal(bet_name(study, bet)) if bet in named else "" for bet in bets],
        "textposition": "middle left",
        "cliponaxis": False,
        "marker": {
            "size": [17 if bet is chosen else 11 if bet in worthwhile else 8 for bet in bets],
            "color": [CARBON if bet is chosen else ACCENT if bet in worthwhile else GREY for bet in bets],
        },
        "unselected": {"marker": {"opacity": 1}},
        "hovertext": [literal(bet_label(case, study, bet)) for bet in bets],
        "hoverinfo": "text",
    }
    futures_axis = axis(
        _("Futures that it can handle, out of {count}", count=study.priced), dtick=-(-study.priced // 6)
    )
    return new_figure([trace], height, xaxis=futures_axis, yaxis=cost_axis, showlegend=False)


def accounts_spread(case: Case, study: Robustness) -> str:
    """Over the best plan of each future."""
    planned = [outcome for outcome in study.futures.outcomes.values() if outcome.total is not None]
    nets = [net for outcome in planned if (net := outcome.net_emissions_t) is not None]
    fees = [fee for outcome in planned if (fee := outcome.fee_per_module) is not None]
    left = max((outcome.uncollected_t or 0 for outcome in planned), default=0)
    extras = [extra for outcome in planned if (extra := outcome.extra_cost) is not None]
    return sentences(
        extras
        and _(
            "Recycling pays in {count} of {all} futures. Against no recycling, it {low} at best and {high} at worst.",
            low=EXTRA.words(min(extras), case.currency),
            high=EXTRA.words(max(extras), case.currency),
            count=sum(extra < 0 for extra in extras),
            all=len(extras),
        ),
        extras
        and (held := held_figures(study.futures.variants))
        and _(
            "That count takes these figures as certain, since they are the same in every future: {figures}. Give them "
            "a range to see what they could change.",
            figures=Listed(held),
        ),
        nets
        and _(
            "As for carbon, it {low} at best and {high} at worst.",
            low=EMITTED.words(min(nets), "t CO₂e"),
            high=EMITTED.words(max(nets), "t CO₂e"),
        ),
        fees
        and _(
            "A retired module {low} at best and {high} at worst.",
            low=MODULE.words(money(case, min(fees)).value, case.currency),
            high=MODULE.words(money(case, max(fees)).value, case.currency),
        ),
        left and _("Up to {mass} is left uncollected.", mass=tonnes(left)),
    )


def robust_notes(study: Robustness) -> str:
    found = {outcome.sites for outcome in study.futures.outcomes.values() if outcome.total is not None}
    unpriced, lost = found - {bet.sites for bet in study.candidates}, len(study.futures.variants) - study.priced
    return sentences(
        _(
            "A future is one random draw of the uncertain inputs. A plan keeps its sites in every future, and only "
            "the trucking changes. It fails when the tonnes are too many or too few for its sites, or break the "
            "emission cap. Plans are ranked by how often they fail, and then by how much more they can cost than the "
            "best plan for a future."
        ),
        unpriced
        and _(
            "Plans that were rarely the best were not tried in every future. There are {count} of them.",
            count=len(unpriced),
        ),
        lost and _("The costs could not be worked out for {count} of the futures.", count=lost),
    )


def bets_table(case: Case, study: Robustness) -> pd.DataFrame:
    """The current plan is put second, where it cannot be missed."""
    bets = [*study.candidates[:1], *sorted(study.candidates[1:], key=lambda bet: not bet.is_current)]
    return pd.DataFrame(
        {
            _("Plan"): [bet_name(study, bet) for bet in bets],
            str(NEW_PLANTS): [Counts.among(case, bet.sites).new_plants for bet in bets],
            str(CENTRES): [Counts.among(case, bet.sites).centres for bet in bets],
            _("Futures in which it fails"): [bet.failures for bet in bets],
            titled(_("Most above the best plan"), case.currency): pd.Series(
                [bet.worst_regret for bet in bets], dtype=float
            ),
            titled(_("Average above the best plan"), case.currency): pd.Series(
                [b.mean_regret for b in bets], dtype=float
            ),
            _("Futures where it is best"): [bet.best_in for bet in bets],
            _("Why it fails"): [sentences(*bet.reasons) for bet in bets],
            _("Places"): [sites_by_place(case, set(bet.sites) - free_landfills(case), len(bet.sites)) for bet in bets],
            _("Sites open"): [",".join(bet.sites) for bet in bets],
        }
    )


def shares_table(case: Case, study: Robustness) -> pd.DataFrame:
    shares, best = study.open_shares, study.recommended
    listed = dict.fromkeys([*shares, *(best.sites if best else ())])
    sites = [site for site in listed if site not in free_landfills(case)]
    table = {
        _("Site"): [str(case.names[site]) for site in sites],
        _("Tier"): [str(TIER_LABELS[case.tier_of[site]]) for site in sites],
        _("Futures that use it (%)"): [100.0 * shares.get(site, 0) for site in sites],
        **({_("Safest bet"): ["✓" if site in best.sites else "" for site in sites]} if best else {}),
        _("Id"): sites,
    }
    return pd.DataFrame(table)
