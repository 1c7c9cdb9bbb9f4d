"""Yearbooks and scrap lists, in the layouts of several publishers. The figures are made up."""

import pytest

from tests.support.published import imported, installs, left_out, question, told, workbook

TITLE = "Cumulative solar capacity (MW)\n"


def test_headings_over_two_rows_with_parts_and_footnotes():
    rows = [
        ["2023年光伏发电建设运行情况"],
        ["单位：万千瓦"],
        ["省（区、市）", "2023年新增并网容量", "", "截至2023年底累计并网容量", ""],
        ["", "", "其中：分布式", "", "其中：分布式"],
        ["全国", 30, 12, 160, 70],
        ["山 东", 20, 10, 100, 60],
        ["河北①", 6, 2, 40, 10],
        ["新疆", 4, 0, 20, 0],
        ["其中：兵团", 1, 0, 5, 0],
        ["注：数据来源于电网企业。"],
    ]
    result = imported(workbook(("A3:A4", "B3:C3", "D3:E3"), 表1=rows), "光伏.xlsx")
    assert (result.zones, installs(result), left_out(result)) == (3, {2023: 1600}, [(1, 50)])
    assert "totals row" not in told(result)


def test_years_above_kinds_of_figure():
    text = "地区,2020年,,2021年,\n,累计装机(万千瓦),新增装机(万千瓦),累计装机(万千瓦),新增装机(万千瓦)\n"
    text += "济南市,10,2,15,5\n青岛市,20,3,21,1"
    assert installs(imported(text.encode("gbk"))) == {2020: 300, 2021: 360}


def test_unnamed_and_named_subtotals_are_not_counted():
    text = TITLE + "Region,2020,2021\nChina,100,150\nNorth,30,50\nHebei,10,20\nShanxi,20,30\n"
    text += "Jiangsu,30,40\nZhejiang,40,60\nEast subtotal,70,100"
    result = imported(text)
    assert (result.zones, result.capacity_mw, left_out(result)) == (4, 150, [])
    assert "totals row" not in told(result)


@pytest.mark.parametrize(("province", "zones", "mw"), [("30,50", 3, 57), ("90,200", 2, 207)])
def test_a_province_is_not_added_to_its_cities(province, zones, mw):
    result = imported(TITLE + f"Region,2020,2021\n河北省,5,7\n山东省,{province}\n济南市,10,20\n青岛市,20,30")
    assert (result.zones, result.capacity_mw) == (zones, mw) and "overlap" in told(result)


def test_a_row_that_includes_others_stands_for_them():
    text = TITLE + "地区,2020,2021\n总计,40,65\n甘肃,10,20\n新疆,25,38\n新疆兵团,5,7\n新疆（含兵团）,30,45"
    result = imported(text)
    assert (result.capacity_mw, left_out(result)) == (65, [(2, 45)])


def test_a_wrong_total_is_told():
    result = imported(TITLE + "Province,2020,2021\nHebei,10,20\nShanxi,20,30\nTotal,30,60")
    assert result.capacity_mw == 50 and "add up to 50 MW, but the totals row says 60 MW" in told(result)


def test_categories_that_may_overlap_are_asked_about():
    text = TITLE + "Area,Category,2020Q4,2021Q2,2021Q4\nHebei,Total,10,15,20\nHebei,Rooftop,1,2,3\n"
    text += "Shanxi,Total,20,25,\nShanxi,Rooftop,2,3,4"
    assert "--where Category=" in str(question(text))
    assert installs(imported(text, where={"Category": ["total"]})) == {2020: 30, 2021: 45}


def test_bare_figures_in_five_year_steps_are_asked_about():
    text = "Region,2005,2010,2015,2020\nInnerMongolia,0,10,400,800\nAnhui,0,5,100,1200\nTibet,0,1,20,100"
    assert (question(text).option, question(text, unit="MW").option) == ("unit", "figures")
    assert imported(text, unit="MW", figures="added").capacity_mw == 2636
    assert imported(text, unit="MW", figures="cumulative").capacity_mw == 2100


def test_countries_in_a_long_table_with_technologies():
    lines = [
        "Region,Country,ISO3 code,Group Technology,Technology,Grid connection,Year,Electricity Installed Capacity (MW)"
    ]
    for year, scale in ((2020, 1), (2021, 2), (2022, 3)):
        for country in ("Germany,DEU", "Netherlands (Kingdom of the),NLD"):
            lines += [
                f"Europe,{country},Solar energy,Solar photovoltaic,On-grid,{year},{100 * scale}",
                f"Europe,{country},Solar energy,Solar photovoltaic,Off-grid,{year},{scale}",
                f"Europe,{country},Solar energy,Concentrated solar power,On-grid,{year},2",
                f"Europe,{country},Wind energy,Onshore wind energy,On-grid,{year},{500 * scale}",
            ]
    result = imported("\n".join(lines))
    assert (list(result.places["name"]), installs(result)) == (
        ["Germany", "Netherlands"],
        {2020: 202, 2021: 404, 2022: 606},
    )
    assert (result.rows_used, sum(rows.mw for rows in result.left_out)) == (12, 3004)


@pytest.mark.parametrize(
    "text",
    [
        "province,year,cumulative_mw\nHebei,2020,10\nHebei,2021,30\nShanxi,2020,5\nShanxi,2021,6",
        "province,year,Installed capacity (MW)\nHebei,2020,10\nHebei,2021,30\nShanxi,2020,5\nShanxi,2021,6",
        "province,year,Cumulative (MW)\nHebei,2020,10\n,2021,30\nShanxi,2020,5\n,2021,6",
        "name,lat,lon,year,Cumulative MW\nP,38,114,2020,10\nP,38,114,2021,30\nQ,37,112,2020,5\nQ,37,112,2021,6",
        "省份,年份,新增装机（万千瓦）\n河北,2020年,1\n河北,2021年,2\n山西,2020年,0.5\n山西,2021年,0.1\n全国,2021年,2.1\n全国,2020年,1.5",
        "State,Date,Unit,Cumulative\nHebei,2020-12-31,kW,10000\nHebei,2021-06-30,MW,20\nHebei,2021-12-31,MW,30\n"
        "Shanxi,2020-12-31,MW,5\nShanxi,2021-12-31,MW,6",
        TITLE + "Year,Hebei,Shanxi,Total\n2020,10,5,15\n2021,30,6,36",
        TITLE + "Province,2021*,2020,Growth %\nHebei,30 e,10,200\nShanxi,6,5,20\nSource: made up",
        "Province;Added 2020 (GW);Added 2021 (GW)\nHebei;0,01;0,02\nShanxi;0,005;0,001",
        "year,region,new_Installed_Capacity_[MW],mod_eff\nyear,,MW,%\n2020,Hebei,10,19\n2021,Hebei,20,20\n"
        "2020,Shanxi,5,19\n2021,Shanxi,1,20",
    ],
)
def test_layouts_of_the_same_figures(text):
    result = imported(text)
    assert (result.shape, result.zones, installs(result)[2020], result.capacity_mw) == ("yearbook", 2, 15, 36)
    assert "totals row" not in told(result)


def test_one_column_of_capacity_needs_its_year():
    text = "City,Installed capacity (MW)\nJinan,10\nQingdao,20"
    assert question(text).option == "built"
    assert installs(imported(text, built=2018)) == installs(imported("Solar at the end of 2018\n" + text)) == {2018: 30}


def test_a_name_in_doubt_is_listed_and_not_guessed():
    result = imported(TITLE + "City,2020,2021\nBoston,1,2\nSeattle,1,3\nMiami,2,4\nSpringfield,5,8\nQwertyville,1,1")
    assert (result.capacity_mw, left_out(result)) == (9, [(1, 8), (1, 1)]) and "could be" in told(result)
    qualified = imported(TITLE + "City,State,2020,2021\nBoston,MA,1,2\nSeattle,WA,1,3\nSpringfield,IL,5,8")
    assert qualified.places["lon"].iloc[-1] == pytest.approx(-89.6, abs=0.1)


def test_a_scrap_list_is_one_year_of_scrap():
    result = imported("城市,报废量（万吨）\n济南,1.5\n青岛,2\n合计,3.5")
    assert (result.shape, list(result.case.zones["scrap_t"]), told(result)) == ("scrap", [15_000, 20_000], "")
    years = "City,Waste 2030 (t),Waste 2040 (t)\nJinan,1,10\nQingdao,2,20"
    assert question(years).key == "capacity"
    assert list(imported(years, columns={"capacity": "Waste 2030 (t)"}).case.zones["scrap_t"]) == [1, 2]


def test_a_yearbook_with_a_part_for_plants_and_grid_areas():
    text = "2019年光伏发电统计信息\n省（区、市）,累计装机容量（万千瓦）,,新增装机容量（万千瓦）,\n"
    text += ",,其中：光伏电站,,其中：光伏电站\n"
    result = imported(text + "总计,140,70,26,14\n山东,100,40,20,10\n蒙西,25,20,4,4\n蒙东,15,10,2,0")
    assert (list(result.places["name"]), installs(result)) == (["Shandong", "Inner Mongolia"], {2019: 1400})


def test_generation_in_the_same_column_is_left_out():
    lines = [
        f"{country},{measure},{year},{mw * (year - 2019)}"
        for country, mw in (("Germany", 100), ("Spain", 20))
        for measure in ("Installed Capacity (MW)", "Generation (GWh)", "Emissions (kt)")
        for year in (2020, 2021, 2022)
    ]
    result = imported("\n".join(["Country/area,Data Type,Year,Electricity statistics", *lines]))
    assert (installs(result), left_out(result)) == ({2020: 120, 2021: 240, 2022: 360}, [(12, 0)])


def test_a_series_with_no_place_asks_for_its_country():
    text = "year,new_Installed_Capacity_[MW],mod_eff\nyear,MW,%\n1995,12.5,12\n1996,9.5,13"
    assert question(text).option == "country" and imported(text, country="US").capacity_mw == 22
