"""A plan as files to take away. Each records the case, the scenario, the solver's status and the version."""

import json
from collections.abc import Callable
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from ...case import Case
from ...files.scenario_files import case_record
from ...files.sheets.spreadsheets import Book
from ...formulation.plan import Plan, Result, settings_used
from ...language.errors import InputError, Problem
from ...language.i18n import Listed, Text, _, sentences
from ...places.geography import short_line
from ...version import __version__
from ..accounts.basis import double_count_warning
from ..maps.contents import positions
from ..maps.crossings import sea_note
from ..plan import tables
from ..plan.provenance import caveat, export_notes, plan_record, solver_name
from ..plan.sentences import COST_LABELS, finding, headlines, proof_note
from .brief import brief


def origin(case: Case) -> dict[str, Any]:
    return {
        "case": case_record(case),
        "pvloop_version": __version__,
        "solver": solver_name(),
    }


def result_json(case: Case, result: Result) -> dict[str, Any]:
    notes = [sea_note(case, result), double_count_warning(case, result)] if isinstance(result, Plan) else []
    return result.to_dict() | origin(case) | {"warnings": list(filter(None, notes))}


def _encoded(content: dict[str, Any]) -> bytes:
    return json.dumps(content, indent=1, ensure_ascii=False, allow_nan=False).encode()


def geojson(case: Case, plan: Plan) -> bytes:
    at, received = positions(case), tables.inflows(plan)

    def feature(shape: str, coordinates: object, properties: dict[str, Any]) -> dict[str, Any]:
        return {"type": "Feature", "geometry": {"type": shape, "coordinates": coordinates}, "properties": properties}

    def place(kind: str, id: str, **more: Any) -> dict[str, Any]:
        return feature("Point", at[id], {"kind": kind, "id": id, "name": str(case.names[id]), **more})

    features = [place("zone", zone, tonnes=scrap) for zone, scrap in tables.zone_scrap(case, plan.scenario).items()]
    for site, tier in case.tier_of.items():
        features.append(place("site", site, tier=tier, open=site in received, tonnes=received.get(site, 0.0)))
    for flow in plan.flows:
        facts = {"kind": "flow", "from": flow.sender, "to": flow.receiver, "tonnes": flow.tonnes, "km": flow.km}
        parts = short_line(at[flow.sender], at[flow.receiver])
        line = feature("LineString", parts[0], facts) if len(parts) == 1 else feature("MultiLineString", parts, facts)
        features.append(line)
    record = {"status": plan.status, "total": plan.total, "gap": plan.gap, "settings": settings_used(plan.scenario)}
    return _encoded({"type": "FeatureCollection", **origin(case), **record, "features": features})


def workbook(case: Case, plan: Plan) -> bytes:
    book = Book()
    summary: list[tuple[object, ...]] = [
        (case.name,),
        (_("Finding"), finding(case, plan)),
        (_("Proof"), proof_note(case, plan)),
        (_("Please note"), sentences(caveat(case), sea_note(case, plan))),
        (),
        *((figure.label, figure.amount.value, figure.amount.unit) for figure in headlines(case, plan)),
        (),
        *((label, plan.costs[term], case.currency) for term, label in COST_LABELS.items()),
        (),
        *plan_record(case, plan),
    ]
    book.add_prose(_("Summary"), summary, (24, 80, 10))
    book.add_table(_("Settings"), tables.settings_table(case, plan.scenario))
    book.add_table(_("Sites"), tables.sites_table(case, plan), rounded=True)
    book.add_table(_("Flows"), tables.flows_table(case, plan), rounded=True)
    if len(materials := tables.materials_table(case, plan)):
        book.add_table(_("Materials"), materials, rounded=True)
    counts = tables.sources_table(case)
    sources = [*export_notes(case), (), tuple(counts.columns)]
    book.add_prose(_("Sources"), [*sources, *counts.itertuples(index=False)], (24, 100, 10))
    return book.to_bytes()


@dataclass(frozen=True)
class Export:
    label: Text
    make: Callable[[Case, Plan], bytes]


EXPORTS = {
    ".html": Export(Text("Brief"), brief),
    ".xlsx": Export(Text("Workbook"), workbook),
    ".geojson": Export(Text("GeoJSON"), geojson),
    ".json": Export(Text("JSON"), lambda case, plan: _encoded(result_json(case, plan))),
}


def export_for(path: Path) -> Export:
    if path.suffix.lower() not in EXPORTS:
        message = Text("A plan cannot be saved so. End the name with one of {choices}.", choices=Listed(EXPORTS))
        raise InputError(Problem(message, str(path)))
    return EXPORTS[path.suffix.lower()]
