"""A map's legend, which counts what people count."""

import html
from collections.abc import Collection, Sequence

from ...case import Case
from ...language.i18n import Listed, _
from ...language.units import titled
from .camera import Camera
from .icons import data_address, icon, small
from .marks import counted, plants_among
from .view import PLANT, RECYCLER, Key, MapView, SiteMark


def count_keys(case: Case, used: Collection[str]) -> list[Key]:
    built = [counted(case, its) for site, its in plants_among(case, used).items() if site in case.tier_of]
    new, places = sum(map(len, built)), {case.points[its[0]] for its in built}
    plants = _("{count} new plants", count=new) if new > 1 else _("1 new plant") if new else _("No new plant")
    keys = [Key(icon(PLANT), plants), *recycler_keys(sum(one in used for one in case.recycler_ids))]
    if centres := [site for site in case.ids["collection"] if site in used]:
        text = _("{count} collection centres", count=len(centres)) if centres[1:] else _("1 collection centre")
        unmarked = sum(case.points[site] in places for site in centres)
        if unmarked == len(centres) > 1:
            text = _("{centres}, all at plants", centres=text)
        elif unmarked == len(centres) == 1:
            text = _("1 collection centre, at the plant")
        elif unmarked:
            text = _("{centres} ({count} at a plant)", centres=text, count=unmarked)
        keys.append(Key(small(icon("collection")), text))
    return keys


def recycler_keys(count: int) -> list[Key]:
    text = _("{count} recyclers that exist", count=count) if count > 1 else _("1 recycler that exists")
    return [Key(icon(RECYCLER), text)] if count else []


def detail_keys(marks: Sequence[SiteMark]) -> list[Key]:
    keys = [Key(small(icon("dismantling")), _("Dismantling"), True), Key(small(icon("disposal")), _("Landfill"), True)]
    if {mark.state for mark in marks if mark.kind == RECYCLER} == {"unused"}:
        keys.append(Key(icon(RECYCLER, "unused"), _("Recycler that exists"), True))
    if any(mark.state == "unused" for mark in marks):
        keys.append(Key(small(icon(PLANT, "unused")), _("Hollow: not used"), True))
    return keys


def legend_html(view: MapView, camera: Camera | None = None) -> str:
    """It names any plant that the camera leaves out."""
    spans = [
        '<span style="display:inline-block;margin-right:.6em">'
        + (f'<img alt="" src="{data_address(key.sign)}" style="height:1.25em;vertical-align:-.27em"> ' * bool(key.sign))
        + f"{html.escape(key.text)}</span>"
        for key in view.key
    ]
    named = sorted((mark for mark in view.sites if mark.name), key=lambda mark: -mark.size)
    if camera and (beyond := [titled(m.name, m.note) for m in named if not camera.sees([m.position])[0]]):
        spans.append(f"<span>{html.escape(_('Beyond the edge: {plants}', plants=Listed(beyond, 3)))}</span>")
    return f'<div class="map-legend" style="font-size:.85em;line-height:1.35">{" ".join(spans)}</div>'
