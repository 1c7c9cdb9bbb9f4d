"""Checks of the installs table, which holds one series for the region or one for each zone."""

from math import inf

import pandas as pd

from ..language.errors import suggestion
from ..language.i18n import Listed, Text
from ..language.units import exact, figure
from .findings import Findings
from .schema import plain

_MOST_TOLD = 20


def is_by_zone(installs: pd.DataFrame | None) -> bool:
    return installs is not None and bool((installs["zone"] != "").any())


def resolve_zones(installs: pd.DataFrame, zones: pd.DataFrame, findings: Findings) -> pd.DataFrame:
    """The installs with each zone called by its id."""
    if not is_by_zone(installs):
        return installs
    ids = _ids_by_label(list(installs["zone"].unique()), zones)
    if len(ids) == 1 and not any(ids.values()) and not _lacks_scrap(zones).any():
        [label] = ids
        message = Text("“{value}” is not a zone, so its series was taken for the whole region's.", value=label[:60])
        findings.warn(message, "installs")
        return installs.assign(zone=pd.Series("", installs.index, object))
    faulty = installs[installs["zone"].map(lambda label: len(ids[label]) != 1)].drop_duplicates("zone")
    for count, (row, label) in enumerate(faulty["zone"].items()):
        if not label:
            message = Text("zone is blank. Name a zone on every row, or on none.")
        elif ids[label]:
            message = Text("“{value}” names several zones. Use one of {ids}.", value=label, ids=Listed(ids[label]))
        else:
            known = list(zones["id"]) if count < _MOST_TOLD else []
            remedy = suggestion(label, known, Text("Use an id or a name from the zones table."))
            message = Text("“{value}” is not a zone. {remedy}", value=label[:60], remedy=remedy)
        findings.refuse(message, "installs", row)
    resolved = [ids[label][0] if len(ids[label]) == 1 else label for label in installs["zone"]]
    if faulty.empty and (without := zones.loc[~zones["id"].isin(resolved), "id"].tolist()):
        message = Text("These zones have no installs, so the forecast gives them no scrap: {ids}.", ids=Listed(without))
        findings.warn(message, "installs")
    return installs.assign(zone=pd.Series(resolved, installs.index, object))


def _lacks_scrap(zones: pd.DataFrame) -> "pd.Series[bool]":
    return zones["scrap_mw"].isna() & zones["scrap_t"].isna()


def _ids_by_label(labels: list[str], zones: pd.DataFrame) -> dict[str, list[str]]:
    """An exact id wins. Otherwise case, spaces and 市 or 省 do not matter."""

    def key(name: str) -> str:
        return plain(name).removesuffix("市").removesuffix("省") or name

    bearers: dict[str, list[str]] = {}
    for names in zip(zones["id"], zones["name"], zones["name_zh"], strict=True):
        for name in {key(name) for name in names if name}:
            bearers.setdefault(name, []).append(names[0])
    ids = set(zones["id"]) - {""}
    return {label: [label] if label in ids else bearers.get(key(label), []) for label in labels}


def check_falls(installs: pd.DataFrame, findings: Findings) -> None:
    """Yearbooks revise their figures. The table stays as typed, and the forecast lowers the earlier years."""
    readable = installs[(installs["year"] < inf) & (installs["cumulative_mw"] < inf)].sort_values("year")
    readable = readable.assign(before=readable.groupby("zone")["cumulative_mw"].shift())
    falls = readable[readable["cumulative_mw"] < readable["before"]].drop_duplicates("zone")
    for row, zone, year, mw, before in falls[["zone", "year", "cumulative_mw", "before"]].itertuples():
        message = Text(
            "cumulative_mw falls from {before} to {after}, so the forecast lowers the earlier years to match. "
            "If these are yearly additions, give their running total.",
            before=figure(before),
            after=figure(mw),
        )
        findings.warn(message, "installs", row, f"{zone} → {exact(year)}" if zone else exact(year))


def with_weights(zones: pd.DataFrame, installs: pd.DataFrame | None) -> pd.DataFrame:
    """For choosing among zones that give no scrap: their capacity stands in for it."""
    if installs is None or not _lacks_scrap(zones).any():
        return zones
    capacity = resolve_zones(installs, zones, Findings()).groupby("zone")["cumulative_mw"].max()
    return zones.assign(scrap_mw=zones["id"].map(capacity).fillna(0.0), scrap_t=float("nan"))
