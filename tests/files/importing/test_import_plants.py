"""Plant lists, in the layouts of several publishers. The plants are made up."""
# ruff: noqa: E501

from datetime import date

import numpy as np
import pytest

from model import InputError
from tests.support.published import imported, installs, left_out, question, told, workbook

PLAIN = "name,lat,lon,capacity_mw,year\nA,36.6,117.0,10,2015\nB,36.1,120.3,30,2018\n"


def test_a_world_list_keeps_solar_in_the_country_asked_for():
    text = """
country,country_long,name,gppd_idnr,capacity_mw,latitude,longitude,primary_fuel,other_fuel1,commissioning_year,source,year_of_capacity_data,generation_gwh_2016,generation_gwh_2017
ESP,Spain,Uno,W1,10.5,37.4,-5.9,Solar,,2011.4,Wiki-Solar,2019,20,21
ESP,Spain,Dos,W2,30,39.5,-0.4,Solar,,2014,Wiki-Solar,2019,50,51
ESP,Spain,Tres,W3,9,40.4,-3.7,Solar,,,Wiki-Solar,2019,,
ESP,Spain,Cuatro,W4,400,41.4,2.2,Gas,Solar,2001,Gas Natural,2019,900,800
PRT,Portugal,Cinco,W5,7,38.7,-9.1,Solar,,2012,Wiki-Solar,2019,,
"""
    result = imported(text, country="ES")
    assert (result.rows_used, result.capacity_mw, left_out(result)) == (3, 49.5, [(1, 400), (1, 7)])
    assert result.columns["year"] == "commissioning_year"
    assert installs(result)[2011] == pytest.approx(10.5 * 49.5 / 40.5)
    assert "Only solar" in told(result) and "2 countries" in told(imported(text))


def test_a_tracker_loses_its_mirrors_and_what_is_not_built():
    text = """
Date Last Researched,Country/Area,Project Name,Capacity (MW),Capacity Rating,Technology Type,Status,Start year,Retired year,Latitude,Longitude,Location accuracy,State/Province
2024/05/01,India,One,100,MWac,PV,operating,2018,,26.9,75.8,exact,Rajasthan
2024/05/01,India,Two,50,MWp/dc,Assumed PV,operating,2020,,23.0,72.6,exact,Gujarat
2024/05/01,India,Three,125,unknown,Solar Thermal,operating,2014,,26.8,72.0,exact,Rajasthan
2024/05/01,India,Four,900,unknown,PV,pre-construction,2028,,27.0,71.0,exact,Rajasthan
2024/05/01,India,Five,5,unknown,PV,retired,2009,2021,27.0,71.0,exact,Rajasthan
"""
    result = imported(text)
    assert (result.capacity_mw, result.last_year, left_out(result)) == (150, 2020, [(1, 125), (2, 905)])
    assert imported(text, where={"status": ["Operating", "pre-construction"]}).capacity_mw == 1050


def test_british_grid_metres_become_degrees():
    text = """
Ref ID,Record Last Updated (dd/mm/yyyy),Site Name,Technology Type,Storage Type,Installed Capacity (MWelec),CfD Capacity (MW),Turbine Capacity (MW),Development Status,County,Country,X-coordinate,Y-coordinate,Planning Application Submitted,Under Construction,Operational
1,01/04/2024,Fen,Solar Photovoltaics,,42.5,40,,Operational,Norfolk,England,651410,313177,01/02/2012,01/02/2014,31/03/2015
2,01/04/2024,Moor,Solar Photovoltaics,,5,,,Operational,Cornwall,England,182500,44900,01/02/2011,,01/07/2013
3,01/04/2024,Hill,Wind Onshore,,20,,2,Operational,Fife,Scotland,330000,710000,01/02/2005,,01/07/2008
4,01/04/2024,Vale,Solar Photovoltaics,,49.9,,,Planning Permission Granted,Kent,England,600000,150000,01/02/2022,,
"""
    result = imported(text)
    assert (result.capacity_mw, installs(result)[2014], left_out(result)) == (47.5, 5, [(1, 20), (1, 49.9)])
    # The Ordnance Survey's worked example, and Truro.
    assert result.places[["lat", "lon"]].to_numpy() == pytest.approx(
        np.array([[52.6576, 1.7179], [50.264, -5.052]]), abs=0.003
    )


def test_another_grid_is_not_taken_for_degrees():
    asked = question("name,X,Y,MW,year\nA1,512000,4400000,5,2015\nB2,530000,4410000,6,2016")
    assert asked.key == "place" and "not in degrees" in str(asked)


def test_a_register_with_states_only_and_two_digit_years():
    text = """
Accreditation code,Power station name,State,Postcode,Installed capacity (MW),Fuel source(s),Accreditation start date
SRPXNS01,Shop roof - Solar - NSW,NSW,2000,0.25,Solar,12/03/19
SRPXVC02,Dairy - Solar - VIC,VIC,3000,1.5,Solar,01/11/20
SRPXQL03,Plain Solar Farm,QLD,4000,100,Solar,01/11/20
WD00SA04,Ridge,SA,5000,200,Wind,01/11/15
"""
    result = imported(text)
    assert (result.shape, result.capacity_mw, result.columns["place"]) == ("plants", 101.75, "State")
    assert list(result.places["name"]) == ["New South Wales", "Victoria", "Queensland"]


def test_a_german_register_has_kilowatts_and_decimal_commas():
    text = """MaStR-Nr. der Einheit;Betriebs-Status;Energieträger;Bruttoleistung der Einheit;Nettonennleistung der Einheit;Inbetriebnahmedatum der Einheit;Registrierungsdatum der Einheit;Bundesland;Ort;Koordinate: Breitengrad (WGS84);Koordinate: Längengrad (WGS84)
SEE1;In Betrieb;Solare Strahlungsenergie;1.250,5;1000;03.05.2012;01.02.2019;Bayern;Augsburg;48,371;10,898
SEE2;In Betrieb;Solare Strahlungsenergie;9,5;8;17.11.2020;01.12.2020;Bayern;Würzburg;;
SEE3;In Planung;Solare Strahlungsenergie;750;700;;01.12.2023;Bayern;Passau;48,57;13,46
SEE4;In Betrieb;Speicher;5;5;17.11.2020;01.12.2020;Bayern;Passau;;
"""
    result = imported(text.encode("cp1252"))
    assert (result.unit, result.capacity_mw, result.zones, installs(result)[2012]) == ("kW", 1.26, 2, 1.2505)


def test_direct_current_wins_and_blank_cells_fall_back():
    rows = [
        ["2023 Form - Schedule 3, 'Solar Technology Data'"],
        ["Plant Name", "State", "Status", "Technology", "Nameplate Capacity (MW)", "Summer Capacity (MW)"]
        + ["Operating Month", "Operating Year", "DC Net Capacity (MW)", "Net Metering DC Capacity (MW)"],
        ["One", "NC", "OP", "Solar Photovoltaic", 5, 5, 3, 2015, 6.5, 1],
        ["Two", "VA", "OP", "Solar Photovoltaic", 20, 19, 7, 2017, " ", 1],
        ["Three", "SC", "OP", "Solar Photovoltaic", 10, 10, 7, 2017, 13, 1],
        ["NOTE: Information on planned plants is in another sheet."],
    ]
    content = workbook(Operable=rows, Proposed=rows)
    assert question(content, file="solar.xlsx").choices == ("Operable", "Proposed")
    result = imported(content, "solar.xlsx", "operable")
    assert (result.capacity_mw, result.columns["capacity"]) == (39.5, "DC Net Capacity (MW)")


def test_a_chinese_list_in_gbk_with_a_totals_row():
    text = "序号,项目名称,所在市,装机容量（千瓦）,并网时间\n1,甲电站,济南市,20000,2016年6月\n2,乙电站,青岛,5000,2018年12月30日\n"
    text += "3,丙电站,济南,1000,2018.6\n4,丁电站,无此地,700,2019\n合计,,,{},\n"
    result = imported(text.format(26700).encode("gbk"))
    assert (result.capacity_mw, result.zones, left_out(result)) == (26, 2, [(1, 0.7)])
    assert "totals row" not in told(result) and "totals row says 30" in told(imported(text.format(30000)))


@pytest.mark.parametrize(
    "when", [date(2016, 5, 4), 42494, "2016-05-04T10:00:00Z", "May 2016", "5/4/2016", 20160504, "2016 Q2"]
)
def test_a_date_gives_its_year(when):
    rows = [["lat", "lon", "kWp", "Commissioned"], [36.6, 117, 500, when], [36.1, 120.3, 250, 2018]]
    assert installs(imported(workbook(plants=rows), "a.xlsx")) == {2015: 0, 2016: 0.5, 2017: 0.5, 2018: 0.75}


def test_capacity_with_no_year_is_never_scrap():
    text = "name,lat,lon,MW\nA,36.6,117.0,10\nB,36.1,120.3,30"
    assert "--built" in str(question(text))
    result = imported(text, built=2015)
    assert installs(result) == {2014: 0, 2015: 40} and not result.case.lists_scrap
    assert list(imported(text, figures="scrap").case.zones["scrap_mw"]) == [10, 30]


def test_rows_that_cannot_be_used_are_counted():
    result = imported(PLAIN + "C,,,4,2016\nD,0,0,2,2016\nE,36,118,tbc,2016\nF,36,118,-1,2016\nTotal,36.5,118,1,2016")
    assert (result.rows_used, result.capacity_mw, left_out(result)) == (3, 41, [(2, 0), (2, 6)])


def test_only_what_is_open_is_asked():
    assert question(PLAIN.replace("capacity_mw", "capacity")).option == "unit"
    two = "lat,lon,Phase A (MW),Phase B (MW),year\n36,117,1,2,2015\n37,118,3,4,2016"
    assert question(two).choices == ("Phase A (MW)", "Phase B (MW)")
    assert imported(two, columns={"capacity": "phase b (mw)"}).capacity_mw == 6


def test_a_figure_that_reads_two_ways_is_refused():
    with pytest.raises(InputError, match="row 2.*could be 1250"):
        imported("lat;lon;MW;year\n36;117;1.250;2015\n37;118;3;2016")


def test_zones_are_weighted_by_capacity_and_keep_their_own_years():
    text = PLAIN + "C,36.7,117.2,30,2020\n"
    result = imported(text, zones=2)
    west = result.places.iloc[0]
    assert (west["lat"], west["lon"], west["mw"]) == pytest.approx((36.675, 117.15, 40), abs=1e-3)
    assert [installs(result, west["id"])[year] for year in (2015, 2019, 2020)] == [10, 10, 40]


def test_many_plants_lose_no_capacity():
    random = np.random.default_rng(1)
    plants = np.column_stack([random.uniform(34, 38, 900), random.uniform(114, 120, 900), random.integers(1, 90, 900)])
    text = "lat,lon,MW,year\n" + "\n".join(f"{a:.4f},{b:.4f},{mw},{2010 + int(mw) % 9}" for a, b, mw in plants)
    result = imported(text, zones=12)
    assert (result.zones, result.capacity_mw) == (12, plants[:, 2].sum())
    assert installs(result)[2018] == plants[:, 2].sum() and imported(text, zones=12).case == result.case


def test_money_is_converted_or_refused():
    yuan, euro = imported(PLAIN).case, imported(PLAIN, currency="EUR", rate=8).case
    settings = yuan.default_scenario
    assert (settings.scrap_model, settings.later_installs, settings.carbon_price) == ("regular_loss", 1, 97.49)
    assert euro.default_scenario.carbon_price == pytest.approx(97.49 / 8, rel=1e-4)
    for table, column in (("sites", "fixed_cost"), ("materials", "price_per_t")):
        assert euro.tables[table][column].sum() == pytest.approx(yuan.tables[table][column].sum() / 8, rel=1e-4)
    with pytest.raises(InputError, match="--rate"):
        imported(PLAIN, currency="EUR")


def test_fuels_in_levels_and_retired_plants():
    text = """
capacity_mw,energy_source_level_1,energy_source_level_2,lat,lon,commissioning_date,decommissioning_date
10,Renewable energy,Solar,48.1,11.5,2010-01-05,
5,Renewable energy,Solar,49.4,11,2012-01-05,2099-01-01
2,Renewable energy,Solar,49.4,11,2004-01-05,2016-02-01
70,Renewable energy,Wind,49.4,11,2012-01-05,
"""
    result = imported(text)
    assert (result.capacity_mw, left_out(result)) == (15, [(1, 70), (1, 2)])


@pytest.mark.parametrize(
    ("heading", "known", "unknown"), [("Fuel", "Solar", "Tuuli"), ("Status", "Operating", "Called in")]
)
def test_an_unknown_fuel_or_status_is_not_counted_in_silence(heading, known, unknown):
    table = f"lat,lon,MW,year,{heading}\n36,117,1000,2015,{known}\n37,118,{{}},2016,{unknown}"
    assert list(question(table.format(500)).totals) == [known, unknown]
    result = imported(table.format(5))
    assert result.capacity_mw == 1005 and f"“{heading}”, and may not be solar PV in operation: {unknown}" in told(
        result
    )


def test_the_date_of_a_list_is_not_the_year_of_its_plants():
    assert (
        question("Facility,lat,lon,Solar (MW),Reference Period\nA,43,-80,10,201708\nB,44,-79,5,201708").option
        == "built"
    )


def test_retired_capacity_beside_capacity_is_asked_about():
    assert (
        question("lat,lon,Capacity (MW),Retired capacity (MW),year\n36,117,10,1,2015\n37,118,5,0,2016").key
        == "capacity"
    )
    assert imported(PLAIN.replace("capacity_mw", "Capacity net of retirements (MW)")).capacity_mw == 40


def test_a_filtered_state_is_known_by_the_others():
    text = "Plant,State,MW,year\nOne,NSW,1,2015\nTwo,VIC,2,2015\nThree,WA,4,2016\nFour,QLD,8,2016"
    result = imported(text, where={"State": ["WA"]})
    assert list(result.places["name"]) == ["Western Australia"] and "one point" in told(result)
