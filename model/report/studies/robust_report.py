"""The robustness study, in words and tables."""

import pandas as pd

from ...case import Case
from ...language.i18n import Listed, _, sentences
from ...language.units import Amount, emissions, titled, tonnes
from ...studies.futures import held_figures
from ...studies.robustness import CandidatePlan, Robustness
from ...tiers import TIER_LABELS
from ..accounts.sentences import money
from ..figures import Figure, axis, literal, new_figure, scaled_axis
from ..plan.sentences import sites_by_place
from ..style import ACCENT, CARBON, GREY


def bet_name(study: Robustness, bet: CandidatePlan) -> str:
    return _("The current plan") if bet.is_current else _("Option {number}", number=study.candidates.index(bet) + 1)


def recommendation(case: Case, study: Robustness) -> str:
    if (best := study.recommended) is None:
        return _("No plan copes with any of these futures. Narrow the ranges, or raise the limits.")
    current = next((bet for bet in study.candidates if bet.is_current and bet is not best), None)
    return sentences(
        _(
            "{plan}, with {sites} sites, is the safest bet: it copes with {copes} of {count} futures, "
            "and in those costs at most {money} more than the best.",
            plan=bet_name(study, best),
            sites=len(best.sites),
            copes=study.priced - best.failures,
            count=study.priced,
            money=Amount(best.worst_regret or 0, case.currency),
        ),
        current and _("The current plan copes with {copes}.", copes=study.priced - current.failures),
    )


def smaller_finding(study: Robustness) -> str:
    if (bet := study.nearly_as_safe) is None:
        return ""
    return _(
        "{plan} is nearly as safe with only {sites} sites: it copes with {copes}.",
        plan=bet_name(study, bet),
        sites=len(bet.sites),
        copes=study.priced - bet.failures,
    )


def choices(study: Robustness) -> list[CandidatePlan]:
    """Those worth a look, and the current plan."""
    return list(dict.fromkeys([*study.worthwhile, *(bet for bet in study.candidates if bet.is_current)]))


def bet_label(study: Robustness, bet: CandidatePlan) -> str:
    return _(
        "{plan}: {sites} sites, copes with {copes} of {count}",
        plan=bet_name(study, bet),
        sites=len(bet.sites),
        copes=study.priced - bet.failures,
        count=study.priced,
    )


def bet_finding(case: Case, bet: CandidatePlan) -> str:
    if bet.mean_regret is None or bet.worst_regret is None:
        return _("It copes with none of these futures.")
    return sentences(
        _(
            "Where it copes, it costs {mean} a year more than that future's best plan on average, and {worst} at "
            "worst.",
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
        "text": [literal(_("{count} sites", count=len(bet.sites))) if bet in named else "" for bet in bets],
        "textposition": "middle left",
        "cliponaxis": False,
        "marker": {
            "size": [17 if bet is chosen else 11 if bet in worthwhile else 8 for bet in bets],
            "color": [CARBON if bet is chosen else ACCENT if bet in worthwhile else GREY for bet in bets],
        },
        "unselected": {"marker": {"opacity": 1}},
        "hovertext": [literal(bet_label(study, bet)) for bet in bets],
        "hoverinfo": "text",
    }
    futures_axis = axis(_("Futures it copes with, of {count}", count=study.priced), dtick=-(-study.priced // 6))
    return new_figure([trace], height, xaxis=futures_axis, yaxis=cost_axis, showlegend=False)


def accounts_spread(case: Case, study: Robustness) -> str:
    """Over the best plan of each future."""
    planned = [outcome for outcome in study.futures.outcomes.values() if outcome.total is not None]
    nets = [net for outcome in planned if (net := outcome.net_emissions_t) is not None]
    fees = [fee for outcome in planned if (fee := outcome.fee_with_removal_per_module) is not None]
    left = max((outcome.uncollected_t or 0 for outcome in planned), default=0)
    extras = [extra for outcome in planned if (extra := outcome.extra_cost) is not None]
    return sentences(
        extras
        and _(
            "Net cost against no recycling runs from {low} to {high}. Recycling pays in {count} of {all} futures.",
            low=Amount(min(extras), case.currency, signed=True),
            high=Amount(max(extras), case.currency, signed=True),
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
        nets and _("Net carbon runs from {low} to {high}.", low=emissions(min(nets)), high=emissions(max(nets))),
        fees
        and _(
            "With taking it down, a retired module costs {low} to {high}.",
            low=money(case, min(fees)),
            high=money(case, max(fees)),
        ),
        left and _("Up to {mass} is left uncollected.", mass=tonnes(left)),
    )


def robust_notes(study: Robustness) -> str:
    found = {outcome.sites for outcome in study.futures.outcomes.values() if outcome.total is not None}
    unpriced, lost = found - {bet.sites for bet in study.candidates}, len(study.futures.variants) - study.priced
    return sentences(
        _(
            "A plan keeps its sites in every future, and only its flows adapt. It cannot cope when the tonnes break a "
            "capacity, a minimum or the emission cap. Regret is its cost above that future's best plan. "
            "Plans are ranked by failures, then by worst regret."
        ),
        unpriced and _("Rarer plans left unpriced: {count}.", count=len(unpriced)),
        lost and _("Futures that could not be priced: {count}.", count=lost),
    )


def bets_table(case: Case, study: Robustness) -> pd.DataFrame:
    """The current plan is put second, where it cannot be missed."""
    bets = [*study.candidates[:1], *sorted(study.candidates[1:], key=lambda bet: not bet.is_current)]
    return pd.DataFrame(
        {
            _("Plan"): [bet_name(study, bet) for bet in bets],
            _("Sites"): [len(bet.sites) for bet in bets],
            _("Futures it cannot cope with"): [bet.failures for bet in bets],
            titled(_("Worst regret"), case.currency): pd.Series([bet.worst_regret for bet in bets], dtype=float),
            titled(_("Mean regret where it copes"), case.currency): pd.Series(
                [b.mean_regret for b in bets], dtype=float
            ),
            _("Futures where it is best"): [bet.best_in for bet in bets],
            _("Why it fails"): [sentences(*bet.reasons) for bet in bets],
            _("Places"): [sites_by_place(case, bet.sites, len(bet.sites)) for bet in bets],
            _("Sites open"): [",".join(bet.sites) for bet in bets],
        }
    )


def shares_table(case: Case, study: Robustness) -> pd.DataFrame:
    shares, best = study.open_shares, study.recommended
    sites = list(dict.fromkeys([*shares, *(best.sites if best else ())]))
    table = {
        _("Site"): [str(case.names[site]) for site in sites],
        _("Tier"): [str(TIER_LABELS[case.tier_of[site]]) for site in sites],
        _("Opens (%)"): [100.0 * shares.get(site, 0) for site in sites],
        **({_("Safest bet"): ["✓" if site in best.sites else "" for site in sites]} if best else {}),
        _("Id"): sites,
    }
    return pd.DataFrame(table)
