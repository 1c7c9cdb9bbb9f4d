"""Getting ready before the first visitor comes, so that the first page is as quick as any other."""

import gc
import inspect
from importlib import import_module
from pathlib import Path

from model.files.loading import DEFAULT_CASE, bundled_case, bundled_names
from model.formulation.network import build_network
from model.report.figures import axis, new_figure
from model.report.maps.contents import candidates_map, plan_map
from model.report.maps.deck import deck
from model.report.maps.layout import camera_of
from model.report.plan.provenance import caveat
from model.solving.budget import Budget
from model.solving.solve import quick_plan
from ui.session.services import stored

_ROOT = Path(__file__).parents[2]
_PLAN_SECONDS = 0.05


def warm_up() -> None:
    for file in sorted((_ROOT / "ui").rglob("[!_]*.py")):
        if file.stem != "shell":  # which is the script that Streamlit runs
            import_module(".".join(file.relative_to(_ROOT).with_suffix("").parts))
    stored()  # it goes on with the entries that a stopped server left waiting
    # The cases' fingerprints and notes, the maps' backdrop and icons, and Plotly's validators are made on first use.
    for name in bundled_names():
        hash(bundled_case(name))
    case = bundled_case(DEFAULT_CASE)
    caveat(case)
    plan = quick_plan(build_network(case, case.default_scenario), [], Budget.of(_PLAN_SECONDS))
    view = plan_map(case, plan) if plan else candidates_map(case)
    deck(view, camera_of(view, 500, 400))
    traces = [{"type": kind, "marker": {"line": {"width": 1}}} for kind in ("bar", "scatter")]
    new_figure(traces, 100, xaxis=axis("x"), yaxis=axis("y"), shapes=[{"line": {}}], annotations=[{}]).to_json()
    # Streamlit's first page imports Pillow for the icon, and has `inspect` find the file of every module.
    import_module("PIL.Image")
    inspect.getmodule(None, "no such file")
    gc.freeze()  # all this stays, so the collector need not go through it while a room waits
