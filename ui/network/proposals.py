"""Trying a proposal: a site forced open or closed, today's sites held, or a named plan."""

import streamlit as st

from model import NoPlan, Plan
from model.case.presets import NONE_FORCED, force, has_forced_sites, hold, is_held, same_counts
from model.files.case_notes import notes_of
from model.language.i18n import _, sentences
from model.report.plan.comparison import comparison_finding, figures_table, forced_site_finding, forced_sites_finding
from model.report.plan.decision import unused_recycler_finding
from model.report.plan.sentences import site_label, sites_by_place
from ui.session.live import ask
from ui.session.visit import visit
from ui.widgets.draw import show_table
from ui.widgets.mirror import mirror, show_choice
from ui.widgets.text import md, note, say


def show_forced_sites(plan: Plan | None) -> None:
    """What is forced, and its price against the free optimum."""
    visitor = visit()
    scenario, case = visitor.scenario, visitor.case
    if not has_forced_sites(scenario):
        return
    if is_held(case, scenario):
        forced = (
            _("The sites that you kept can handle these settings.") if plan else _("The sites are kept as they were.")
        )
    else:
        forced = sentences(
            scenario.plan and _("Named plan: {name}.", name=scenario.plan),
            scenario.open_sites and _("Forced open: {sites}.", sites=sites_by_place(case, scenario.open_sites, 2)),
            scenario.closed_sites
            and _("Forced closed: {sites}.", sites=sites_by_place(case, scenario.closed_sites, 2)),
        )
    free = ask(scenario.changed(NONE_FORCED), "free").plan
    with st.container(horizontal=True, vertical_alignment="center", wrap=False):
        say(sentences(forced, plan and free and forced_sites_finding(case, plan, free)))
        st.button(_("Let the plan choose every site"), on_click=visitor.change, args=(NONE_FORCED,))


def show_site_trial(plan: Plan) -> None:
    visitor = visit()
    case, site = visitor.case, visitor.picked_site
    labels = {site: site_label(case, site) for site in [*case.tier_of, *case.recycler_ids]}
    label = _("Click a site on the map, or pick one")
    show_choice("site", labels, site, visitor.pick_site, label=label, placeholder=_("Type a place"))
    if site:
        _show_forcing(site)
    st.toggle(
        _("Keep these sites while I move other levers"),
        **mirror(
            "hold",
            is_held(case, visitor.scenario),
            lambda held: visitor.change(hold(case, plan.sites) if held else NONE_FORCED),
        ),
    )


def _show_forcing(site: str) -> None:
    visitor = visit()
    scenario = visitor.scenario
    states = {
        "free": (None, _("Let the plan choose")),
        "open": (True, _("Force open")),
        "closed": (False, _("Force closed")),
    }
    if is_recycler := site in visitor.case.recycler_ids:
        del states["open"]  # it exists already
    state = (
        "open"
        if not is_recycler and site in scenario.open_sites
        else "closed"
        if site in scenario.closed_sites
        else "free"
    )
    st.segmented_control(
        _("This site"),
        list(states),
        format_func=lambda name: states[name][1],
        required=True,
        label_visibility="collapsed",
        **mirror(
            f"forcing {visitor.language} {is_recycler}",
            state,
            lambda name: visitor.change(force(visitor.scenario, site, states[name][0])),
            "default",
        ),
    )
    free = ask(scenario.changed(force(scenario, site, None)), "site free").plan
    if free is None:
        return
    if is_recycler and state == "free" and site not in free.recyclers:
        say(unused_recycler_finding(visitor.case, free, site))
        return
    is_open = state == "open" or (state == "free" and site not in free.sites and not is_recycler)
    other = ask(scenario.changed(force(scenario, site, is_open)), "site forced")
    question = "" if state != "free" else _("Why not here?") if is_open else _("Why here?")
    if other.plan:
        say(sentences(question, forced_site_finding(visitor.case, site, is_open, other.plan, free)))
    elif isinstance(other.result, NoPlan):
        say(sentences(question, _("With that change, no plan is possible."), *other.result.reasons))


def show_named_plans() -> None:
    visitor = visit()
    case = visitor.case
    name = st.selectbox(_("Named plan"), list(case.plans)) if len(case.plans) > 1 else next(iter(case.plans))
    paper_caveat = notes_of(case).published.get(name)
    title, best = _("The paper's plan") if paper_caveat else f"“{name}”", _("Best plan")
    changes = {
        title: NONE_FORCED | {"plan": name},
        best: NONE_FORCED,
        _("Best with as many sites"): same_counts(case, name),
    }
    answers = {
        label: ask(visitor.scenario.changed(change), f"named {at}")
        for at, (label, change) in enumerate(changes.items())
    }
    if (named := answers[title].plan) and (free := answers[best].plan):
        say(comparison_finding(case, title, named, best, free))
    elif isinstance(result := answers[title].result, NoPlan):
        say(sentences(_("It does not fit these settings."), *result.reasons))
    show_table(figures_table(case, answers, with_gross=bool(paper_caveat)))
    with st.container(horizontal=True):
        for label, change in changes.items():
            st.button(md(_("Show: {name}", name=label)), on_click=visitor.change, args=(change,))
    if paper_caveat:
        note(paper_caveat)
