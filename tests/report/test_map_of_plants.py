"""The map shows the decision: the plants, which of them exist, their sizes and their areas."""

from itertools import combinations
from math import dist

import pytest
import shapely

from model import solve
from model.formulation.plan import Flow
from model.language.i18n import speaking
from model.report.exports.drawings import map_html
from model.report.maps.areas import main_plants
from model.report.maps.contents import candidates_map, change_map, flows_map, frequency_map, plan_map, sites_map
from model.report.maps.deck import SITE_LAYER, deck
from model.report.maps.labels import half_width, map_labels
from model.report.maps.layout import camera_of, drawing_order, is_cropped, place_marks
from model.report.maps.legend import legend_html
from model.report.maps.view import PLANT, RECYCLER
from model.tiers import PICKUP, TIERS, TO_DISMANTLING
from tests.support.cases import case_of

PLACES = {"Denver": "39.7,-105", "Omaha": "41.3,-96", "Tulsa": "36.1,-96", "Hilo": "19.7,-155.1"}
SCRAP = {"Denver": 4000, "Omaha": 1000, "Tulsa": 1000, "Hilo": 50}


@pytest.fixture(scope="module")
def plains():
    """Denver builds, Omaha and Tulsa send to a recycler beyond the zones, and Hilo has under 1% of the scrap."""
    sites = [
        f"{name}-{tier},{tier},{name},{at},{10 if tier == 'collection' or name in ('Denver', 'Hilo') else 1e9},1"
        for name, at in PLACES.items()
        for tier in TIERS
    ]
    case = case_of(
        {
            "zones": "\n".join(["name,lat,lon,scrap_t", *(f"{n},{at},{SCRAP[n]}" for n, at in PLACES.items())]),
            "sites": "\n".join(["id,tier,name,lat,lon,fixed_cost,unit_cost", *sites]),
            "recyclers": "id,name,place,lat,lon,gate_fee,max_t\n"
            "near,Acme,Columbia,38.9,-92.3,5,3000\nfar,Zenith,Boston,42.4,-71.1,900,3000\n",
        }
    )
    return case, solve(case)


@pytest.fixture(scope="module")
def shandong_plan(shandong):
    return solve(shandong)


def named(view):
    return {mark.name: mark for mark in view.sites if mark.name}


def test_each_plant_has_one_mark_of_its_kind_and_size(plains):
    case, plan = plains
    view = plan_map(case, plan).without_details()
    marks = named(view)
    assert {name: mark.kind for name, mark in marks.items()} == {"Denver": PLANT, "Hilo": PLANT, "Columbia": RECYCLER}
    taken = {plant.id: plant.tonnes for plant in plan.plants}
    assert {mark.id for mark in marks.values()} == set(taken)
    assert (marks["Columbia"].size / marks["Denver"].size) ** 2 == pytest.approx(
        taken["near"] / taken[marks["Denver"].id]
    )
    assert {mark.id for mark in view.sites if not mark.name} == {"Omaha-collection", "Tulsa-collection"}
    counts = ["2 new plants", "1 recycler that exists", "4 collection centres (2 at a plant)"]
    assert [key.text for key in view.key[:3]] == counts and "Landfill" not in legend_html(view)


def test_a_rooms_flows_give_the_same_picture(plains):
    case, plan = plains
    whole, kept = plan_map(case, plan), flows_map(case, plan.scenario, plan.sites, plan.flows)
    assert (kept.areas, kept.key, kept.lanes) == (whole.areas, whole.key, whole.lanes)
    assert [(m.id, m.size, m.note) for m in kept.sites] == [(m.id, m.size, m.note) for m in whole.sites]


def test_each_zone_lies_in_the_area_of_its_plant(plains):
    view = plan_map(*plains)
    served = {
        zone.id: [a.plant for a in view.areas if shapely.Polygon(a.rings[0]).contains(shapely.Point(zone.position))]
        for zone in view.zones
    }
    assert list(served.values())[:3] == [["Denver-remanufacturing"], ["near"], ["near"]]


def test_a_zone_goes_with_most_of_its_tonnes_through_several_centres():
    legs = [("z", "a", PICKUP, 6), ("z", "b", PICKUP, 4)]
    legs += [("a", "P", TO_DISMANTLING, 4), ("a", "Q", TO_DISMANTLING, 2), ("b", "Q", TO_DISMANTLING, 4)]
    assert main_plants([Flow(*leg, 0, 0, 0) for leg in legs], {"P": "P", "Q": "Q"}) == {"a": "P", "b": "Q", "z": "Q"}


def test_the_camera_takes_the_scrap_and_the_plants_near_it_and_names_the_rest(plains):
    view = plan_map(*plains).without_details()
    camera, whole = camera_of(view, 520, 440), camera_of(view, 520, 440, is_whole=True)
    assert {name for name, mark in named(view).items() if camera.sees([mark.position])[0]} == {"Denver", "Columbia"}
    assert is_cropped(view, camera) and "Beyond the edge: Hilo (" in map_html(*plains)
    assert not is_cropped(view, whole) and "Beyond" not in legend_html(view, whole)


def test_maps_among_each_other_share_their_camera_and_their_scale(plains):
    case, plan = plains
    plans = [plan, solve(case, closed_sites=["near"])]
    assert len({camera_of(plan_map(case, one), 520, 440) for one in plans}) == 2
    views = [plan_map(case, one, among=plans) for one in plans]
    assert len({camera_of(view, 520, 440) for view in views}) == 1
    assert named(views[0])["Denver"].size < named(views[1])["Denver"].size


def test_a_change_marks_what_opens_and_what_closes(plains):
    case, plan = plains
    base = solve(case, closed_sites=["near"])
    assert {n: m.state for n, m in named(change_map(case, plan, base)).items() if m.state != "used"} == {
        "Columbia": "opens"
    }
    assert named(change_map(case, base, plan))["Columbia"].note == "No longer used"


def test_every_site_keeps_its_row_and_can_be_clicked(plains):
    case, plan = plains
    view = plan_map(case, plan)
    camera = camera_of(view, 520, 440, is_whole=True)
    for shown in (view, view.without_details()):
        [rows] = (layer.data for layer in deck(shown, camera).layers if layer.id == SITE_LAYER)
        drawn = {site: row for site, row in zip(drawing_order(case), rows, strict=True) if row["size"]}
        assert set(drawn) == {mark.id for mark in shown.sites} and all(s in row["tip"] for s, row in drawn.items())
    marks = place_marks(view, camera).values()
    assert len(marks) == 18 and all(dist(a.pixel, b.pixel) > max(a.size, b.size) / 2 for a, b in combinations(marks, 2))


def test_the_other_maps_show_the_recyclers_too(plains):
    case, plan = plains
    shares = dict.fromkeys(plan.sites, 0.5)
    views = [
        candidates_map(case),
        sites_map(case, plan.scenario, plan.sites),
        frequency_map(case, plan.scenario, shares),
    ]
    for view in views:
        assert {mark.id for mark in view.without_details().sites if mark.kind == RECYCLER} == {"near", "far"}
    assert named(views[2])["Denver"].note == "50%"


@pytest.mark.parametrize("language", ["en", "zh"])
@pytest.mark.parametrize("size", [(340, 320), (520, 440), (1000, 640)])
def test_every_plant_is_named_with_no_overlap_from_a_phone_to_a_projector(shandong, shandong_plan, language, size):
    with speaking(language):
        view = plan_map(shandong, shandong_plan).without_details()
        camera = camera_of(view, *size)
        labels = map_labels(view, camera, place_marks(view, camera).values())
    names = {name.removesuffix("市") for name in named(view)}
    assert len(names) == len(shandong_plan.plants) and names <= {one.text for one in labels.plants}
    boxes = [
        shapely.box(x - wide, y - label.size / 2, x + wide, y + label.size / 2)
        for label in [*labels.plants, *labels.places, *labels.towns]
        for (x, y), wide in [(camera.pixels([label.position])[0] + label.offset, half_width(label.text, label.size))]
    ]
    assert not any(one.intersects(other) for one, other in combinations(boxes, 2))
