"""The land, towns and scale bar behind every map, and the warnings about the sea."""

from itertools import combinations

import numpy as np
import pytest
import shapely

from model import load_case, solve
from model.language.i18n import speaking
from model.places.geography import great_circle_km
from model.places.land import sea_shares
from model.report.exports.downloads import WRITERS, result_json
from model.report.exports.plan_document import plan_document
from model.report.maps.backdrop import scale_bar, world_shapes
from model.report.maps.camera import Camera, camera_for
from model.report.maps.contents import candidates_map, plan_map, zones_map
from model.report.maps.deck import deck
from model.report.maps.labels import half_width, map_labels
from model.report.maps.layout import place_marks
from model.report.maps.legend import legend_html
from model.report.plan.distances import distance_note
from model.tiers import TIERS
from tests.support.cases import BAVARIA, case_of

DALIAN, YANTAI, WEIFANG = "Dalian,38.92,121.62", "Yantai,37.46,121.44", "Weifang,36.71,119.16"


def region(*zones, **tables):
    """Every site stands at the first zone."""
    sites = [f"{tier[:4]},{tier},{zones[0]},1,1" for tier in TIERS]
    return case_of(
        {
            "zones": "\n".join(["name,lat,lon,scrap_t", *(f"{zone},100" for zone in zones)]),
            "sites": "\n".join(["id,tier,name,lat,lon,fixed_cost,unit_cost", *sites]),
        }
        | tables
    )


@pytest.mark.parametrize(
    ("camera", "dry", "wet"),
    [
        (Camera(-79, 35.5, 5.5, 600, 400), [(-78.6, 35.8)], [(-76, 33.5)]),
        (Camera(179.5, -17, 6, 600, 400), [(178, -17.8), (180.05, -16.8)], [(179, -18.5)]),
        (Camera(-178, 66, 3, 600, 400), [(-185, 67), (-177, 67), (-160, 66)], [(-175, 62)]),
        (Camera(150, 10, -0.2, 600, 400), [(20, 10), (135, -25), (260, 40)], [(200, 0)]),
    ],
)
def test_land_is_drawn_where_it_lies(camera, dry, wet):
    land = [shapely.Polygon(s.rings[0], s.rings[1:]) for s in world_shapes(camera, 0.6) if s.kind == "land"]
    found = [bool(shapely.contains_xy(land, *point).any()) for point in dry + wet]
    assert found == [True] * len(dry) + [False] * len(wet)
    assert shapely.get_num_coordinates(land).sum() < 15_000  # of over 100,000


@pytest.mark.parametrize(("lat", "zoom"), [(0, 11), (36, 6), (-40, 4), (60, 5), (35, 2.5)])
def test_the_scale_bar_is_as_long_as_it_says(lat, zoom):
    camera = Camera(179.9, lat, zoom, 600, 400)
    bar = scale_bar(camera)
    start, end = np.array(bar.path[1:3])
    km = float(bar.text.partition(" km")[0].replace(",", ""))
    assert great_circle_km([start[::-1]], [end[::-1]])[0, 0] == pytest.approx(km, rel=0.005)
    assert 40 < np.ptp(camera.pixels([start, end])[:, 0]) <= 110
    assert ("°" in bar.text) == (zoom < 5)


@pytest.mark.parametrize(("language", "town"), [("en", "Stuttgart"), ("zh", "斯图加特")])
def test_towns_are_named_clear_of_the_cases_own_places(language, town):
    case = case_of(BAVARIA)
    camera = camera_for(case, 600, 440)
    with speaking(language):
        labels = map_labels(view := candidates_map(case), camera, place_marks(view, camera).values())
    names = {label.text for label in labels.towns}
    assert town in names and not names & {"Munich", "慕尼黑"}
    boxes = [
        shapely.box(x - wide, y - label.size / 2, x + wide, y + label.size / 2)
        for label in [*labels.places, *labels.towns, labels.scale]
        for (x, y), wide in [(camera.pixels([label.position])[0] + label.offset, half_width(label.text, label.size))]
    ]
    assert not any(one.intersects(other) for one, other in combinations(boxes, 2))


@pytest.mark.parametrize(
    "zones",
    [["Alone,48.1,11.6"], ["Pole,-90,0", "Top,90,0"], ["A,51,0", "B,-34,151", "C,37,-122"], ["Sea,0,-140"]],
)
def test_any_case_has_a_map(zones):
    case = region(*zones)
    for view in (candidates_map(case), plan_map(case, solve(case))):
        drawn = deck(view, camera_for(case, 520, 440), is_dark=True).to_json()
        assert "NaN" not in drawn and "Infinity" not in drawn and " km" in drawn


def test_the_preview_sizes_zones_by_their_capacity():
    view = zones_map(load_case("china"))
    assert "Shandong\n94,849 MW" in [zone.tip for zone in view.zones]
    assert "Installed capacity" in legend_html(view) and "Collection" not in legend_html(view)


def test_the_share_of_sea():
    starts, ends = np.array([[(48.1, 11.6), (52.5, 13.4)], [(0, 179), (0, -179)]]).swapaxes(0, 1)
    assert sea_shares(starts, ends).tolist() == [0, 1]


def test_a_lane_over_the_sea_is_named_wherever_the_plan_goes():
    case = region(YANTAI, DALIAN, WEIFANG)
    [warning] = case.warnings
    plan = solve(case)
    note = distance_note(case, plan)
    assert all("Dalian – Yantai (1" in text and "Weifang" not in text for text in (str(warning), note))
    assert result_json(case, plan)["warnings"] == [note] and note in plan_document(case, plan).text()
    assert note in WRITERS[".html"](case, plan).decode()


@pytest.mark.parametrize("figures", ["500,", ",80"])
def test_a_lane_with_its_own_figure_needs_no_warning(figures):
    case = region(YANTAI, DALIAN, lanes=f"from,to,km,cost_per_t\nDalian,coll,{figures}\n")
    assert case.warnings == () and distance_note(case, solve(case)) == ""


def test_a_place_far_out_at_sea_is_named_and_one_by_the_shore_is_not():
    [warning] = region(YANTAI, "Adrift,36,123.8", "Pier,37.65,121.44", WEIFANG).warnings
    assert "at sea" in str(warning) and "Adrift" in str(warning) and "Pier" not in str(warning)
