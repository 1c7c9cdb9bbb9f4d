"""Names for coordinates: the gazetteer, and cases that lean on it."""

import subprocess
import sys

import pytest

from model import InputError
from model.files.editing.candidates import propose_sites
from model.files.uploads import open_upload
from model.language.i18n import speaking
from model.places.gazetteer import find_places, nearest_towns
from tests.support.cases import BAVARIA, case_of
from tests.support.paths import ROOT


@pytest.mark.parametrize(
    ("name", "others", "lat", "lon"),
    [
        ("济南", [], 36.65, 117.11),
        ("山东省济南市", [], 36.65, 117.11),
        (" JI'NAN city", ["Qingdao"], 36.65, 117.11),
        ("广西壮族自治区", ["广东"], 22.8, 108.3),
        ("内蒙古", ["河北", "山西"], 40.8, 111.7),
        ("Nurnberg", ["München"], 49.45, 11.08),
        ("London", ["Leeds", "Bristol", "Glasgow"], 51.51, -0.13),
        ("London", ["Toronto", "Ottawa", "Mississauga"], 42.98, -81.23),
        ("Paris, TX", [], 33.66, -95.56),
        ("Wilmington", ["Raleigh", "Charlotte", "Asheville", "Greensboro"], 34.23, -77.94),
    ],
)
def test_a_name_is_found_among_its_neighbours(name, others, lat, lon):
    place = find_places([name, *others])[0].place
    assert (place.lat, place.lon) == pytest.approx((lat, lon), abs=0.15)


@pytest.mark.parametrize(("name", "country"), [("Springfield", "US"), ("Suzhou", "CN"), ("朝阳区", None)])
def test_a_name_in_doubt_is_not_guessed_and_each_candidate_can_be_typed(name, country):
    [match] = find_places([name], country)
    assert match.place is None and len(match.candidates) > 1
    for language in ("en", "zh"):
        with speaking(language):
            assert [find_places([str(c.full_name)])[0].place for c in match.candidates] == list(match.candidates)


def test_a_misspelt_name_gets_a_suggestion_and_no_place():
    match = find_places(["Qingdoa", "Jinan", "Yantai"])[0]
    assert match.place is None and "Did you mean Qingdao" in str(match.fault)


def test_the_nearest_town():
    assert [town.name for town in nearest_towns([(35.78, -78.64), (-18.14, 178.44)])] == ["Raleigh", "Suva"]


def proposed(zones, current):
    return open_upload([("list.csv", zones.encode())], current, propose_sites)


def problems(make, *arguments, **tables):
    with pytest.raises(InputError) as error:
        make(*arguments, **tables)
    return error.value.problems


def test_a_list_of_towns_elsewhere_is_a_new_case_and_says_what_it_found(shandong):
    upload = proposed("Town,Scrap (t)\nLeeds,500\nSheffield,300\nNottingham,200\n", shandong)
    assert upload.is_new and upload.case.zones["lat"].tolist() == pytest.approx([53.8, 53.38, 52.95], abs=0.02)
    [report] = upload.case.warnings
    assert "“Leeds, England, GB”" in str(report)


@pytest.mark.parametrize("heading", ["省（区、市）", "省(自治区、直辖市)", "省市", "省/市", "Province/State"])
def test_the_yearbooks_headings_are_known(heading, shandong):
    case = proposed(f"{heading},报废量（吨）\n河南,5\n湖北省,3\n湖南,2\n合计,10\n", shandong).case
    assert case.zones["lat"].tolist() == pytest.approx([34.8, 30.5, 28.1], abs=0.2)


def test_a_column_of_states_tells_namesakes_apart(shandong):
    case = proposed("State,City,scrap_t\nIL,Springfield,5\nMO,Springfield,3\nIL,Peoria,1\n", shandong).case
    assert case.zones["id"].tolist() == ["Springfield IL", "Springfield MO", "Peoria"]
    assert case.zones["lon"].tolist() == pytest.approx([-89.64, -93.3, -89.59], abs=0.02)


def test_given_coordinates_stay_and_a_site_stands_at_the_zone_of_its_name():
    zones = BAVARIA["zones"].replace("49.791,9.953", ",")
    sites = "tier,name,fixed_cost,unit_cost\n" + "".join(
        f"{row},1,1\n"
        for row in ("collection,München", "dismantling,Würzburg", "remanufacturing,Augsburg", "disposal,München")
    )
    case = case_of(BAVARIA, zones=zones, sites=sites)
    assert case.zones["lat"].tolist() == [48.137, 49.452, pytest.approx(49.79, abs=0.02)]
    assert case.sites["lat"].tolist() == [48.137, case.zones["lat"][2], pytest.approx(48.37, abs=0.02), 48.137]
    assert [warning.table for warning in case.warnings] == ["zones", "sites", "sites"]


def test_the_chinese_name_settles_a_doubt(shandong):
    case = proposed("name,name_zh,scrap_t\nSuzhou,宿州,1\nHefei,不详,1\n", shandong).case
    assert case.zones["lat"].tolist() == pytest.approx([33.65, 31.82], abs=0.1)


def test_doubtful_and_unknown_names_are_refused_together(shandong):
    doubt, unknown = problems(proposed, "name,scrap_t\nSuzhou,1\nNanjing,1\nHefei,1\nXqzzyx,1\n", shandong)
    assert (doubt.row, unknown.row) == (2, 5)
    assert "Suzhou, Jiangsu" in str(doubt) and "Suzhou, Anhui" in str(doubt) and "No place called" in str(unknown)


@pytest.mark.parametrize(
    ("zones", "fault"),
    [
        ("name,lat,lon,scrap_t\nMünchen,48.1,,1\n", "lon is blank"),
        ("name,lon,scrap_t\nMünchen,11.5,1\n", "The column lat is missing"),
    ],
)
def test_half_a_coordinate_is_refused(zones, fault):
    [problem] = problems(case_of, BAVARIA, zones=zones)
    assert fault in str(problem)


def test_a_name_used_twice_is_one_problem_in_the_users_words(shandong):
    [zone] = problems(proposed, "name,scrap_t\nLeeds,1\nSheffield,1\nLeeds,2\n", shandong)
    assert (zone.table, zone.row, zone.id) == ("zones", 4, "Leeds")
    sites = "\n".join(line.partition(",")[2] for line in BAVARIA["sites"].splitlines())
    [site] = problems(case_of, BAVARIA, sites=sites + "\ndisposal,München,48.2,11.6,1,1,0,\n")
    assert (site.table, site.id) == ("sites", "München")


def test_two_spellings_of_one_zone_get_a_warning(shandong):
    case = proposed("name,scrap_t\n武汉,1\n长沙,1\n武汉市,2\n", shandong).case
    assert "same place as “武汉” in row 2" in str(case.warnings[-1])


def test_a_case_with_coordinates_leaves_the_gazetteer_unread():
    program = (
        "import model; from model.places.towns import place_table; model.load_case('shandong');"
        "print(place_table.cache_info().misses)"
    )
    assert subprocess.check_output([sys.executable, "-c", program], cwd=ROOT, text=True).strip() == "0"
