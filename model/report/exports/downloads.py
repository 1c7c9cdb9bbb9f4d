"""A plan as files to take away. Each records the case, the scenario, the solver's status and the version."""

import json
from collections.abc import Callable, Mapping
from dataclasses import dataclass
from pathlib import Path
from typing import Any, TypeVar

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
from ..plan.distances import distance_note, routes_of
from ..plan.provenance import solver_name
from .brief import brief
from .report import Report
from .workbook import workbook

Writer = TypeVar("Writer")


def origin(case: Case) -> dict[str, Any]:
    return {
        "case": case_record(case),
        "pvloop_version": __version__,
        "solver": solver_name(),
    }


def result_json(case: Case, result: Result) -> dict[str, Any]:
    notes = [distance_note(case, result), double_count_warning(case, result)] if isinstance(result, Plan) else []
    return result.to_dict() | origin(case) | {"warnings": list(filter(None, notes))}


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


@dataclass(frozen=True)
class Export:
    label: Text
    write: Callable[[Report], bytes]

    def make(self, case: Case, plan: Plan) -> bytes:
        return self.write(Report(case, plan))


EXPORTS = {
    ".html": Export(Text("Brief"), brief),
    ".xlsx": Export(Text("Workbook"), workbook),
    ".geojson": Export(Text("GeoJSON"), lambda report: geojson(report.case, report.plan)),
    ".json": Export(Text("JSON"), lambda report: encoded(result_json(report.case, report.plan))),
}


def writer_for(path: Path, writers: Mapping[str, Writer]) -> Writer:
    """The one of these that the file's name asks for."""
    if path.suffix.lower() not in writers:
        message = Text("A plan cannot be saved so. End the name with one of {choices}.", choices=Listed(writers))
        raise InputError(Problem(message, str(path)))
    return writers[path.suffix.lower()]


def export_for(path: Path) -> Export:
    return writer_for(path, EXPORTS)
