"""The three parts of the Uncertainty page."""

from functools import partial
from typing import Any

import streamlit as st

from model.files.formats.spreadsheets import csv_bytes
from model.language.i18n import _, sentences
from model.report.maps.contents import frequency_map
from model.report.studies import robust_report, sweep_report
from model.service.background import Request
from model.service.page_studies import tornado_request
from model.studies import sweeps
from model.studies.futures import INPUTS, check_ranges, draw_futures, offered_ranges
from model.studies.robustness import Robustness, study_robustness
from model.studies.variants import SweepResult, solve_variants
from ui.session.studies import Watch, show_study
from ui.session.visit import visit
from ui.uncertainty.safe_bets import show_bets
from ui.widgets.downloads import download
from ui.widgets.draw import show_chart, show_map, show_table
from ui.widgets.headline import headline
from ui.widgets.screen import is_narrow
from ui.widgets.text import heading, md, note, say

_MOST_FUTURES = 1000
_MOST_STEPS = 15


def _kept(key: str) -> dict[str, Any]:
    """For a widget whose value should last through a visit to another page."""
    return {"key": key, "persist_state": "session"}


def _measure(topic: str, usual: str = "cost") -> sweep_report.Measure:
    measures = sweep_report.measures_for(visit().case)
    chosen = st.segmented_control(
        _("Show"),
        list(measures),
        format_func=lambda name: str(measures[name].label),
        default=usual,
        required=True,
        label_visibility="collapsed",
        **_kept(f"measure {topic} {usual} {len(measures)} {visit().language}"),
    )
    return measures[chosen or usual]


def _ends(topic: str, key: str, usual: tuple[float, float]) -> tuple[float, float]:
    """Two fields for a range. Shares are typed as percentages."""
    lever = INPUTS[key]
    scale, step = (100, 5.0) if lever.kind == "share" else (1, float(lever.step))
    ends: list[float] = []
    for label, value in zip((_("from"), _("to")), usual, strict=True):
        typed = st.number_input(
            label + (" (%)" if scale > 1 else ""),
            float(lever.least * scale),
            float(lever.most * scale),
            float(round(value * scale, 9)),
            step,
            format="%g",
            width=90,
            **_kept(f"{topic} {key} {usual} {len(ends)}"),
        )
        ends.append(round(typed / scale, 12))
    return ends[0], ends[1]


def _show_batch(batch: SweepResult, file_name: str) -> None:
    case = visit().case
    note(sweep_report.batch_caveat(batch))
    with st.expander(_("Every result as a table")):
        show_table(sweep_report.batch_table(case, batch))
    download(_("Results as CSV"), file_name, lambda: csv_bytes(sweep_report.batch_file_table(case, batch)))


def show_tornado() -> None:
    visitor, top = visit(), st.empty()
    watch = show_study(tornado_request(visitor.case, visitor.scenario), _("Rank the inputs"), by_itself=True)
    measure, batch = _measure("tornado"), watch and watch.latest
    finding = sweep_report.tornado_finding(visitor.case, batch, measure) if batch else ""
    with top:
        if batch and 0 in batch.outcomes and batch.outcomes[0].total is None:
            headline(sentences(_("No plan fits these settings."), *batch.outcomes[0].messages))
        else:
            headline((batch and batch.progress == 1 and finding) or _("Which input matters most?"))
    if batch and finding:
        chart = sweep_report.tornado_chart(visitor.case, batch, measure, 420, is_narrow())
        show_chart(chart, "tornado", _("The effect of each input, the largest first"))
        note(
            _(
                "One input is changed at a time, and the best sites are chosen again each time. No share is raised "
                "above 100%."
            )
        )
        _show_batch(batch, "pvloop-inputs.csv")


def show_sweep() -> None:
    visitor, top = visit(), st.empty()
    case = visitor.case
    values: dict[str, tuple[float, ...]] = {}
    forecast_only = ("year", "lifetime", "later_installs") if visitor.scenario.scrap_model == "table" else ()
    for at, label in enumerate((_("Lever"), _("Second lever"))):
        keys = [key for key in sweeps.SWEPT_LEVERS if key not in (*values, *forecast_only)]
        with st.container(horizontal=True):
            key = st.selectbox(
                label,
                keys,
                None if at else keys.index("dismantling_rate"),
                lambda key: INPUTS[key].title(case.currency),
                placeholder=_("none"),
                width=300,
                **_kept(f"swept {at} {visitor.language}"),
            )
            if key:
                low, high = _ends("sweep", key, sweeps.usual_span(case, case.default_scenario, key))
                count = st.number_input(_("steps"), 2, _MOST_STEPS, 6, width=90, **_kept(f"steps {at}"))
                values[key] = tuple(sweeps.evenly(key, low, high, count))
    grid, inputs = sweeps.grid(case, visitor.scenario, values), (visitor.scenario, *values.items())
    request: Request[SweepResult] = Request(
        "sweep", case, inputs, lambda runner, _so_far: solve_variants(case, grid, runner)
    )
    watch = show_study(request, _("Try these values"))
    batch = watch and watch.latest
    measure = _measure("sweep", sweep_report.telling_measure(case, batch.variants[0].settings)) if batch else None
    with top:
        headline(
            sweep_report.sweep_finding(case, batch, measure)
            if batch and measure and batch.progress == 1
            else _("How does the plan respond to one or two levers?")
        )
    if batch and measure:
        show_chart(sweep_report.sweep_chart(case, batch, measure, 380), "sweep", _("The result at each step"))
        _show_batch(batch, "pvloop-sweep.csv")


def show_robustness() -> None:
    visitor, top = visit(), st.empty()
    with (
        st.expander(_("How far each input may vary. These ranges are assumed, so put in your own")),
        st.container(horizontal=True, gap="medium"),
    ):
        ranges = {}
        for key, usual in offered_ranges(visitor.case, visitor.scenario).items():
            with st.container(width=200, gap="xxsmall"):
                st.markdown(f"**{md(INPUTS[key].title(visitor.case.currency))}**", help=md(INPUTS[key].help))
                with st.container(horizontal=True, wrap=False):
                    ranges[key] = _ends("range", key, usual)
        help = _("The same number always draws the same futures. Change it to draw others.")
        seed = st.number_input(_("Draw number"), 0, 10**9, 0, help=help, width=100, **_kept("seed"))
    with st.container(horizontal=True, vertical_alignment="bottom"):
        samples = st.number_input(_("Futures"), 2, _MOST_FUTURES, 30, 10, width=100, **_kept("samples"))
        check_ranges(visitor.case, ranges, visitor.scenario, samples)
        case, scenario = visitor.case, visitor.scenario
        futures = partial(draw_futures, case, scenario, ranges, samples, seed)
        request: Request[Robustness] = Request(
            "robustness",
            case,
            (scenario, samples, seed, *ranges.items()),
            lambda runner, _so_far: study_robustness(case, scenario, futures(), runner),
        )
        watch = show_study(request, _("Try the futures"))
    study = watch and watch.latest
    with top:
        if study and study.progress == 1:
            headline(sentences(robust_report.recommendation(case, study), robust_report.smaller_finding(case, study)))
        else:
            headline(_("Which sites are safe bets if the inputs are wrong?"))
    if watch and study:
        _show_futures(watch, study)


def _show_futures(watch: Watch[Robustness], study: Robustness) -> None:
    case = visit().case
    if study.recommended:
        show_bets(watch, study)
    heading(_("How often each site is used"))
    if spread := robust_report.accounts_spread(case, study):
        say(spread)
    left, right = st.columns(2)
    with left:
        show_map(frequency_map(case, watch.scenario, study.open_shares), "frequency map", 0.5)
    with right:
        show_table(robust_report.shares_table(case, study), height=300 if is_narrow() else 440)
    if study.candidates:
        heading(_("Each plan, priced in every future"))
        bets = robust_report.bets_table(case, study)
        show_table(bets.iloc[:, :-1], height=250)
        note(robust_report.robust_notes(study))
        download(_("Plans as CSV"), "pvloop-plans.csv", partial(csv_bytes, bets))
    _show_batch(study.futures, "pvloop-futures.csv")
