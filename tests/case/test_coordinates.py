"""Places that fall into distant groups, and regions that lie across 180°."""

import json
import re

import numpy as np
import pandas as pd
import pytest

from model import load_case, solve
from model.case.coordinates import check_coordinates
from model.case.findings import Findings
from model.language.i18n import speaking
from model.places.geography import short_line
from model.places.outline import polygons_beside, read_outline
from model.report.exports.downloads import WRITERS
from model.report.maps.camera import camera_for, whole_camera
from model.report.maps.contents import plan_map
from model.report.maps.deck import deck
from tests.support.cases import uploaded
from tests.support.paths import FAULTS, REFERENCE, ROOT

# South, north, west and east.
BAVARIA, KANSAS, CHILE, CHINA = (47.5, 50, 10, 13), (37, 40, -102, -95), (-38, -30, -73, -70), (22, 45, 90, 125)
SLIPS = {
    "swapped": (lambda points: points[:, ::-1], "are swapped"),
    "lon minus": (lambda points: points * (1, -1), "minus sign of its lon."),
    "lat minus": (lambda points: points * (-1, 1), "minus sign of its lat."),
    "both minus": (lambda points: -points, "minus sign of its lat and lon."),
    "lon decimal": (lambda points: points / (1, 10), "decimal point of lon has"),
    "lat decimal": (lambda points: points / (10, 1), "decimal point of lat has"),
    "zeros": (lambda points: points * 0, "lat 0, lon 0"),
    "copied": (lambda points: points[:, [0, 0]], "the same number"),
}


def scattered(box, count):
    return np.random.default_rng(0).uniform(box[::2], box[1::2], (count, 2)).round(4)


def said(points, outline=None):
    zones = pd.DataFrame(points, columns=["lat", "lon"]).assign(id=[f"Z{at}" for at in range(len(points))])
    check_coordinates({"zones": zones}, outline, findings := Findings())
    return [str(found) for found in findings.problems + findings.warnings]


def box_outline(south, north, west, east):
    ring = [[west, south], [east, south], [east, north], [west, north], [west, south]]
    return json.dumps({"type": "Polygon", "coordinates": [ring]})


@pytest.mark.parametrize("wrong", [1, 3, 10, 17, 19])
@pytest.mark.parametrize(
    ("box", "slip"),
    [
        *((BAVARIA, slip) for slip in ("swapped", "lat decimal", "lon decimal", "zeros", "copied")),
        *((KANSAS, slip) for slip in ("lon minus", "lon decimal")),
        *((CHILE, slip) for slip in ("swapped", "lat minus", "both minus")),
        *((CHINA, slip) for slip in ("lat decimal", "lon decimal", "zeros")),
    ],
)
def test_a_slip_is_named_whichever_group_is_larger(box, slip, wrong):
    points, (spoil, cause) = scattered(box, 20), SLIPS[slip]
    points[:wrong] = spoil(points[:wrong])
    [warning] = said(points)
    assert cause in warning and all(f"Z{at}" in warning for at in range(min(wrong, 5)))


def test_each_of_several_slips_gets_its_own_warning():
    points, slips = scattered(CHILE, 3000), ["swapped", "lat minus", "lon decimal", "zeros"]
    for at, slip in enumerate(slips):
        points[[at]] = SLIPS[slip][0](points[[at]])
    warnings = said(points)
    assert len(warnings) == len(slips)
    for at, slip in enumerate(slips):
        assert any(f"row {at} (Z{at})" in warning and SLIPS[slip][1] in warning for warning in warnings)


def test_groups_that_no_slip_explains_get_no_invented_cause():
    [warning] = said(np.vstack([scattered(KANSAS, 3), scattered(BAVARIA, 9)]))
    assert "Z0, Z1, Z2 (near" in warning and "If they are not meant to be so far apart" in warning


def test_an_outline_shows_that_the_larger_group_is_the_swapped_one():
    points = scattered(BAVARIA, 5)
    points[1:] = points[1:, ::-1]
    found = said(points, read_outline(box_outline(*BAVARIA)))
    assert [("look swapped" in problem, problem[:12]) for problem in found[:4]] == [
        (True, f"zones, row {at}") for at in range(1, 5)
    ]


def test_the_lost_minus_file():
    [warning] = load_case(FAULTS / "lost-minus").warnings
    assert "west, middle (near lat 36.4, lon 116)" in str(warning) and "minus sign of its lon" in str(warning)
    with speaking("zh"):
        assert "west、middle" in str(warning) and "负号" in str(warning)


def test_the_file_whose_swap_overwrote_most_latitudes():
    [warning] = map(str, load_case(FAULTS / "most-swapped").warnings)
    assert all(words in warning for words in ("middle, D-north, D-east, D-south", "the same number", "swapped"))


@pytest.mark.parametrize(
    "points",
    [
        scattered(CHINA, 3000),
        scattered((-10, 6, 95, 141), 30),
        scattered((36, 58, -9, 15), 12),
        (scattered((-20, -15, 177, 183), 20) + 180) % 360 - 180,
        [(39.9, 116.4), (31.2, 121.5), (23.1, 113.3)],
        [(2.8, -60.7), (-3.1, -60), (-1.5, -48.5), (-8, -34.9), (-15.8, -47.9), (-23.6, -46.6), (-30, -51.2)],
    ],
    ids=["China", "on the equator", "on Greenwich", "on 180", "three cities", "Brazil"],
)
def test_a_wide_region_is_no_fault(points):
    assert said(points) == []


@pytest.mark.parametrize(
    "folder", [ROOT / "data" / "china", REFERENCE / "us-200", REFERENCE / "us-1000"], ids=lambda folder: folder.name
)
def test_a_real_wide_region_is_no_fault(folder):
    tables = {name: pd.read_csv(folder / f"{name}.csv", encoding="utf-8") for name in ("zones", "sites")}
    check_coordinates(tables, None, findings := Findings())
    assert findings == Findings()


@pytest.fixture(scope="module")
def fiji():
    files = {file.name: file.read_bytes() for file in (FAULTS / "date-line").iterdir()}
    case = uploaded(files | {"outline.geojson": box_outline(-19, -16, 177.5, -178.5)})
    return case, solve(case, max_disposal=1)


def test_the_camera_looks_across_180():
    case = load_case(FAULTS / "date-line")
    camera = whole_camera(case, 600, 400)
    assert camera_for(case, 600, 400).sees([(camera.lon, camera.lat)]).all()
    assert [warning.table for warning in case.warnings] == ["lanes"]  # the sea between the islands, and no stray
    assert camera.lon == pytest.approx(179.55) and camera.zoom > 6


def test_all_that_the_map_draws_is_in_view(fiji):
    camera = camera_for(fiji[0], 600, 400)
    layers = {layer.id: layer.data for layer in deck(plan_map(*fiji), camera).layers}
    points = [row["at"] for name in ("zones", "sites", "labels", "plant labels") for row in layers[name]]
    points += [point for lane in layers["lanes"] for point in lane["path"]] + layers["outline"][0]["rings"][0]
    points += layers["areas"][0]["rings"][0]
    assert camera.zoom > 5 and ((camera.pixels(points) > 0) & (camera.pixels(points) < (600, 400))).all()


def test_all_that_the_brief_draws_is_in_view(fiji):
    drawing = WRITERS[".html"](*fiji).decode().rpartition("<body>")[2].partition("</svg>")[0]
    pixels = np.array(re.findall(r"[ML(](-?\d+\.\d) (-?\d+\.\d)(?!\d)", drawing), dtype=float)
    assert ((pixels >= 0) & (pixels <= (680, 440))).all() and np.ptp(pixels[:, 0]) > 400


def test_geojson_cuts_flows_at_180(fiji):
    shapes = [feature["geometry"] for feature in json.loads(WRITERS[".geojson"](*fiji))["features"]]
    cut = [part for shape in shapes if shape["type"] == "MultiLineString" for part in shape["coordinates"]]
    whole = [shape["coordinates"] for shape in shapes if shape["type"] == "LineString"]
    assert cut and len(whole) + len(cut) / 2 == len(fiji[1].flows)
    assert all(abs(start[0] - end[0]) < 4 for start, end in cut + whole)
    assert {"type": "Point", "coordinates": [-178.9, -17.3]} in shapes


@pytest.mark.parametrize(
    ("start", "end", "parts"),
    [
        ((179, 0), (-177, 8), [[(179, 0), (180, 2)], [(-180, 2), (-177, 8)]]),
        ((-177, 8), (179, 0), [[(-177, 8), (-180, 2)], [(180, 2), (179, 0)]]),
        ((180, 0), (-179, 1), [[(-180, 0), (-179, 1)]]),
        ((179, 0), (-180, 1), [[(179, 0), (180, 1)]]),
        ((-5, 0), (5, 1), [[(-5, 0), (5, 1)]]),
    ],
)
def test_a_line_goes_the_short_way(start, end, parts):
    assert short_line(start, end) == parts


@pytest.mark.parametrize(
    ("west", "east", "middle", "drawn"),
    [
        (178, -179, 179, (178, 181)),
        (178, 181, -179, (-182, -179)),
        (-180, -179, 179, (180, 181)),
        (-180, 180, 10, (-180, 180)),
    ],
)
def test_an_outline_is_drawn_in_one_piece(west, east, middle, drawn):
    [(_, [ring])] = polygons_beside(read_outline(box_outline(0, 1, west, east)), middle)
    assert (ring[:, 0].min(), ring[:, 0].max()) == drawn
