"""Distances by road."""

import io
import json
import pickle
from concurrent.futures import ThreadPoolExecutor
from dataclasses import replace

import numpy as np
import openpyxl
import pandas as pd
import pytest
from pytest import approx

from model import InputError, solve
from model.formulation import distances
from model.places import road_graph, roads
from model.places.geography import cut_at_180, great_circle_km
from model.report.exports.downloads import WRITERS
from model.report.maps.contents import plan_map
from model.report.maps.legend import legend_html
from model.report.plan.distances import distance_note
from tests.support.cases import TINY, case_of
from tests.support.paths import SHARED, needs_shared

PLACES = {"Jinan": "36.65,117.12", "Yantai": "37.46,121.45", "Dalian": "38.91,121.60", "Taipei": "25.03,121.57"}


def hauling_to_yantai(*names, **tables):
    zones = "id,name,lat,lon,scrap_t\n" + "".join(f"{name},{name},{PLACES[name]},100\n" for name in names)
    tiers = ("collection", "dismantling", "remanufacturing", "disposal")
    sites = "id,tier,name,lat,lon,fixed_cost,unit_cost\n" + "".join(
        f"{t},{t},Yantai,{PLACES['Yantai']},1,1\n" for t in tiers
    )
    return case_of({"zones": zones, "sites": sites, "settings": "key,value\ndistances,roads"}, **tables)


@needs_shared
def test_the_median_error_is_within_a_twentieth_in_each_region():
    pairs = pd.read_csv(SHARED / "roads" / "true_km.csv")
    found = [roads.road_km(ends[None, :2], ends[None, 2:]).item() for ends in pairs.iloc[:, :4].to_numpy()]
    assert (found / pairs["km"] - 1).abs().groupby(pairs["region"]).median().max() <= 0.05


def test_a_distance_is_the_same_both_ways_and_in_any_company():
    points = np.array([[36.65, 117.12], [37.46, 121.45], [38.91, 121.6], [30.66, 104.06]])
    km = roads.road_km(points, points)
    assert km == approx(km.T) and (km >= great_circle_km(points, points)).all()
    assert roads.road_km(points[1:2], points[2:3]).item() == approx(km[1, 2])


def test_flows_follow_the_road_and_every_export_credits_it():
    case = hauling_to_yantai("Jinan")
    plan = solve(case)
    [lane] = (view := plan_map(case, plan)).lanes
    assert (lane.path[0], lane.path[-1]) == ((117.12, 36.65), (121.45, 37.46)) and distance_note(case, plan) == ""
    legs = np.array(lane.path)[:, ::-1]
    assert np.diag(great_circle_km(legs[:-1], legs[1:])).sum() == approx(plan.flows[0].km, rel=0.1)
    files = {suffix: write(case, plan) for suffix, write in WRITERS.items()}
    lines = [
        one["geometry"]["coordinates"] for one in json.loads(files[".geojson"])["features"] if "km" in one["properties"]
    ]
    assert lines[0] == [list(point) for point in lane.path]
    book = openpyxl.load_workbook(io.BytesIO(files.pop(".xlsx")))
    assert [row[-1] for row in book["Flows"].values][:3] == ["Distance from", "by road", "straight line × detour"]
    for text in (str(list(book["Summary"].values)), *(file.decode() for file in files.values())):
        assert "© OpenStreetMap contributors" in text and road_graph.graph_version() in text
    assert "© OpenStreetMap contributors" in legend_html(view)


def test_no_route_and_a_long_way_round_are_told_until_a_ferry_is_given():
    case = hauling_to_yantai("Dalian", "Taipei")
    note = distance_note(case, plan := solve(case))
    assert "no road for Taipei – Yantai, so the distance was taken as 1.33 times" in note
    assert "Dalian – Yantai (1,3" in note and "ferry" in note
    assert [flow.km_source for flow in plan.flows[:2]] == ["road", "no route"]
    ferried = hauling_to_yantai("Dalian", "Taipei", lanes="from,to,km\nDalian,collection,170\nTaipei,collection,1500")
    assert [flow.km for flow in solve(ferried).flows[:2]] == [170, 1500] and distance_note(
        ferried, solve(ferried)
    ) == ""


def test_an_island_with_no_main_road_does_not_join_the_mainland():
    assert roads.road_km(np.array([[32.3, -64.78]]), np.array([[40.7, -74.0]])).item() == np.inf  # Bermuda


def test_distances_are_measured_once_and_only_when_asked_for(monkeypatch):
    case = hauling_to_yantai("Jinan")
    total = solve(case).total
    monkeypatch.setattr(roads, "road_graph", None)
    dearer = replace(case, tables={**case.tables, "sites": case.sites.assign(fixed_cost=2.0)})
    assert solve(dearer).total == approx(total + 4) and solve(case, detour_factor=2).total == approx(total)
    assert solve(case_of(TINY)).status == "optimal"
    roads.searched_km.cache_clear()
    distances._lanes.cache_clear()
    assert solve(pickle.loads(pickle.dumps(case))).total == approx(total)  # as a worker gets it


@pytest.mark.parametrize("kept", [0, 400_000])
def test_a_damaged_graph_gives_a_clear_error(monkeypatch, tmp_path, kept):
    (file := tmp_path / "roads.npz").write_bytes(road_graph.GRAPH_FILE.read_bytes()[:kept])
    monkeypatch.setattr(road_graph, "GRAPH_FILE", file)
    with pytest.raises(InputError, match="roads.npz, is missing or damaged"):
        road_graph.road_graph.__wrapped__()


def test_a_way_is_cut_where_it_crosses_180():
    assert cut_at_180([(178, 0), (179, 1), (181, 3)]) == [[(178, 0), (179, 1), (180, 2)], [(-180, 2), (-179, 3)]]


def test_a_pickup_that_is_too_short_is_mended_by_the_least_distance():
    case = hauling_to_yantai("Jinan", "Yantai")
    km = solve(case).flows[0].km
    refusal = solve(case, max_pickup_km=100)
    assert refusal.reasons == ["No collection centre may open within 100 km of Jinan."]
    assert refusal.fixes[0] == {"max_pickup_km": np.ceil(km)}


def test_threads_that_wait_for_the_same_roads_search_once():
    roads.searched_km.cache_clear()
    ends = np.array([[36.65, 117.0]]), np.array([[37.46, 121.45]])
    with ThreadPoolExecutor(4) as threads:
        found = list(threads.map(lambda _: roads.road_km(*ends), range(4)))
    assert all(km is found[0] for km in found)


@pytest.mark.parametrize(
    "ends", [[(36.13, -5.45), (35.77, -5.8)], [(-41.29, 174.78), (-41.51, 173.95)]], ids=["Gibraltar", "Cook"]
)
def test_a_narrow_strait_is_crossed(ends):
    assert 50 < roads.road_km(np.array(ends[:1]), np.array(ends[1:])).item() < 150
