"""A plan as files to take away. Each records the case, the scenario, the solver's status and the version."""

import json
from collections.abc import Callable, Mapping
from pathlib import Path
from typing import Any, ParamSpec, TypeVar

from ...case import Case
from ...files.scenario_files import case_record
from ...formulation.distances import roads_record
from ...formulation.plan import Plan, Result, settings_used
from ...language.errors import InputError, Problem
from ...language.i18n import Listed, Text
from ...places.geography import cut_at_180
from ...version import __version__
from ..accounts.basis import double_count_warning
from ..plan import tables
from ..plan.decision import decision_json
from ..plan.distances import distance_note, routes_of
from ..plan.provenance import solver_name
from .document import Document
from .plan_document import plan_document

Writer = TypeVar("Writer")
P = ParamSpec("P")


def origin(case: Case) -> dict[str, Any]:
    return {
        "case": case_record(case),
        "pvloop_version": __version__,
        "solver": solver_name(),
    }


def result_json(case: Case, result: Result) -> dict[str, Any]:
    if not isinstance(result, Plan):
        return result.to_dict() | origin(case)
    notes = filter(None, [distance_note(case, result), double_count_warning(case, result)])
    return result.to_dict() | decision_json(case, result) | origin(case) | {"warnings": [*result.warnings, *notes]}


def encoded(content: dict[str, Any]) -> bytes:
    return json.dumps(content, indent=1, ensure_ascii=False, allow_nan=False).encode()


def geojson(case: Case, plan: Plan) -> bytes:
    at, received = case.points, tables.inflows(plan)

    def feature(shape: str, coordinates: object, properties: dict[str, Any]) -> dict[str, Any]:
        return {"type": "Feature", "geometry": {"type": shape, "coordinates": coordinates}, "properties": properties}

    def place(kind: str, id: str, **more: Any) -> dict[str, Any]:
        return feature("Point", at[id], {"kind": kind, "id": id, "name": str(case.names[id]), **more})

    features = [place("zone", zone, tonnes=scrap) for zone, scrap in tables.zone_scrap(case, plan.scenario).items()]
    for site, tier in case.tier_of.items():
        features.append(place("site", site, tier=tier, open=site in received, tonnes=received.get(site, 0.0)))
    features += [place("recycler", firm, tonnes=received.get(firm, 0.0)) for firm in case.recycler_ids]
    routes = routes_of(case, plan.flows)
    for flow in plan.flows:
        facts = {"kind": "flow", "from": flow.sender, "to": flow.receiver, "tonnes": flow.tonnes, "km": flow.km}
        parts = cut_at_180(routes.get(flow) or [at[flow.sender], at[flow.receiver]])
        line = feature("LineString", parts[0], facts) if len(parts) == 1 else feature("MultiLineString", parts, facts)
        features.append(line)
    record = {"status": plan.status, "total": plan.total, "gap": plan.gap, "settings": settings_used(plan.scenario)}
    return encoded(
        {"type": "FeatureCollection", **origin(case), **record, **roads_record(plan.scenario), "features": features}
    )


FILE_LABELS = {".html": Text("Brief"), ".xlsx": Text("Workbook"), ".geojson": Text("GeoJSON"), ".json": Text("JSON")}


def writers(describe: Callable[P, Document], as_json: Callable[P, dict[str, Any]]) -> dict[str, Callable[P, bytes]]:
    """For each kind of file, by its ending, the function that writes this report so."""
    return {
        ".html": lambda *args, **options: describe(*args, **options).brief(),
        ".xlsx": lambda *args, **options: describe(*args, **options).workbook(),
        ".json": lambda *args, **options: encoded(as_json(*args, **options)),
    }


WRITERS: dict[str, Callable[[Case, Plan], bytes]] = {**writers(plan_document, result_json), ".geojson": geojson}


def writer_for(path: Path, writers: Mapping[str, Writer]) -> Writer:
    """The one of these that the file's name asks for."""
    if path.suffix.lower() not in writers:
        message = Text("A plan cannot be saved so. End the name with one of {choices}.", choices=Listed(writers))
        raise InputError(Problem(message, str(path)))
    return writers[path.suffix.lower()]
