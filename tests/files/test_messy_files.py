"""Files as people really save them give the same case as clean ones."""

import io
import zipfile

import pandas as pd
import pytest
import xlwt

from tests.support.cases import BAVARIA, case_of, uploaded
from tests.support.sheets import CLEAN, grid, numbers, text, typed, xlsx

FULL_WIDTH = str.maketrans("0123456789.-", "０１２３４５６７８９．－")


def grouped(separator, mark):
    return numbers(lambda cell: f"{float(cell):,}".removesuffix(".0").translate({44: separator, 46: mark}))


FORMS = {
    "semicolons and decimal commas": lambda rows: text(numbers(lambda cell: cell.replace(".", ","))(rows), ";"),
    "tabs": lambda rows: text(rows, "\t"),
    "Windows line ends": lambda rows: text(rows, ending="\r\n"),
    "old Mac line ends": lambda rows: text(rows, ending="\r"),
    "1,250,000.5": lambda rows: text(grouped(",", ".")(rows)),
    "1.250.000,5": lambda rows: text(grouped(".", ",")(rows), ";"),
    "1 250 000,5": lambda rows: text(grouped("\u00a0", ",")(rows), ";"),
    "full-width digits": lambda rows: text(numbers(lambda cell: cell.translate(FULL_WIDTH))(rows)),
    "a title": lambda rows: text([["Recycling study, 2026"], [], *rows]),
    "empty rows and columns": lambda rows: text([[], *(["", row[0], "", *row[1:], ""] for row in rows), ["", ""], []]),
    "capitals and spaces": lambda rows: text(
        [[f" {c.upper()} " for c in rows[0]], *([f" {c} " for c in r] for r in rows[1:])]
    ),
    "a declared separator": lambda rows: "sep=;\n" + text(rows, ";"),
}


@pytest.mark.parametrize("form", FORMS)
def test_forms_of_csv(form):
    assert case_of({table: FORMS[form](grid(table)) for table in BAVARIA}) == CLEAN


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "cp1252"])
def test_encodings(encoding):
    assert case_of({table: content.encode(encoding) for table, content in BAVARIA.items()}) == CLEAN


def test_ids_stay_text():
    assert list(CLEAN.zones["id"]) == ["007", "NA", "Z3"]


def test_percent_signs():
    zones = BAVARIA["zones"].replace("0.25\n", "25%\n").replace(",0.5\n", ",50 %\n").replace("0.804", "80.4％")
    assert case_of(BAVARIA, zones=zones) == CLEAN
    assert case_of(BAVARIA, settings="key,value\nα,90%\n").default_scenario.dismantling_rate == 0.9


@pytest.mark.parametrize("total", ["Total,,,,23600.5,", ",合计,,,23600.5,", "TOTAL,,147.38,32.605,23600.5,1.554"])
def test_a_totals_row_is_left_out_with_a_warning(total):
    case = case_of(BAVARIA, zones=BAVARIA["zones"] + total)
    assert case == CLEAN and [warning.row for warning in case.warnings] == [5]


def test_a_place_called_total_stays():
    assert len(case_of(BAVARIA, zones=BAVARIA["zones"] + "Z4,Total,49,11,5,0").zones) == 4


@pytest.mark.parametrize("encoding", ["utf-8", "gbk", "gb18030"])
def test_chinese_names_for_everything(encoding):
    files = {
        "客户区.csv": "城市,经度,纬度,报废量（万吨）\n济南市,117.1,36.7,1.5\n青岛市,120.4,36.1,2\n",
        "候选设施.csv": "名称,类型,经度,纬度,固定成本（万元/年）,单位处理成本（元/吨）,处理能力（吨）\n"
        + "".join(
            f"济南市,{tier},117.1,36.7,400,100,不限\n"
            for tier in ("回收中心", "拆解处理中心", "再制造中心", "废弃物处理机构")
        ),
        "参数.csv": "参数,值\n回收率,90%\n碳价（元/吨）,97.49\n",
    }
    case = uploaded({name: content.encode(encoding) for name, content in files.items()})
    assert case.zones[["id", "lat", "scrap_t"]].to_numpy().tolist() == [
        ["济南市", 36.7, 15000],
        ["青岛市", 36.1, 20000],
    ]
    assert list(case.sites["tier"]) == ["collection", "dismantling", "remanufacturing", "disposal"]
    assert set(case.sites["fixed_cost"]) == {4e6} and case.sites["max_t"].isna().all()
    assert (case.default_scenario.collection_rate, case.default_scenario.carbon_price) == (0.9, 97.49)


def test_a_row_of_units_below_the_header():
    zones = case_of(BAVARIA, zones="城市,纬度,经度,报废量\n单位,度,度,万吨\nUlm,48.4,10,1.5\n").zones
    assert zones[["id", "lat", "scrap_t"]].to_numpy().tolist() == [["Ulm", 48.4, 15000]]


def test_headings_as_analysts_write_them():
    zones = case_of(BAVARIA, zones="Province,Lat,Long,PV waste in 2040 (kt/year)\nUlm,48.4,10,1.5\n").zones
    assert zones[["id", "scrap_t"]].to_numpy().tolist() == [["Ulm", 1500]]
    zones = case_of(BAVARIA, zones="报废量表,,,单位：万吨\n城市,纬度,经度,报废量\nUlm,48.4,10,1.5\n全省,,,1.5\n").zones
    assert zones[["id", "scrap_t"]].to_numpy().tolist() == [["Ulm", 15000]]


def test_english_names_for_columns_and_tiers():
    zones = BAVARIA["zones"].replace("id,name,lat,lon,scrap_t", "Code,City,Latitude,Longitude,Scrap (t/year)")
    sites = (
        BAVARIA["sites"].replace("tier", "Type").replace("max_t", "Capacity").replace("collection", "Collection Centre")
    )
    assert uploaded({"Places.csv": zones, "Facilities.csv": sites, "Parameters.csv": BAVARIA["settings"]}) == CLEAN


def xls(sheets):
    book, content = xlwt.Workbook(), io.BytesIO()
    for name, rows in sheets.items():
        sheet = book.add_sheet(name)
        for at, row in enumerate(rows):
            for column, cell in enumerate(row):
                sheet.write(at, column, cell)
    book.save(content)
    return content.getvalue()


def ods(sheets):
    content = io.BytesIO()
    with pd.ExcelWriter(content, engine="odf") as book:
        for name, rows in sheets.items():
            pd.DataFrame(map(pd.Series, rows)).to_excel(book, sheet_name=name, header=False, index=False)
    return content.getvalue()


@pytest.mark.parametrize("save", [xlsx, xls, ods])
def test_workbooks(save):
    sheets = {table.title(): [["Study"], [], *typed(table)] for table in BAVARIA}
    assert uploaded({f"Case.{save.__name__.upper()}": save(sheets)}) == CLEAN


def test_unnamed_sheets_are_known_by_their_columns():
    assert uploaded({"case.xlsx": xlsx({f"Sheet{at}": typed(table) for at, table in enumerate(BAVARIA, 1)})}) == CLEAN


def test_a_tier_merged_down_its_rows():
    assert uploaded({"case.xlsx": xlsx({t: typed(t) for t in BAVARIA}, [("sites", "B2:B3")])}) == CLEAN


def test_a_zip_with_an_inner_folder_and_debris():
    content = io.BytesIO()
    with zipfile.ZipFile(content, "w") as archive:
        archive.writestr("my case/.DS_Store", b"\0\1")
        for table, rows in BAVARIA.items():
            archive.writestr(f"my case/{table}.csv", rows)
            archive.writestr(f"__MACOSX/my case/._{table}.csv", b"\0\5\26\7")
    assert uploaded({"case.zip": content.getvalue()}) == CLEAN


def distances(matrix, **more):
    lanes = case_of(BAVARIA, distances=matrix, **more).tables["lanes"]
    return {(sender, receiver): km for sender, receiver, km in lanes[["from", "to", "km"]].to_numpy()}


def test_a_name_in_a_matrix_stands_for_all_that_bear_it_in_both_directions():
    found = distances("km,München,Nürnberg\nMünchen,-,170\n")
    assert found == dict.fromkeys([("007", "C2"), ("NA", "C1"), ("C1", "T1"), ("C2", "D1"), ("T1", "D1")], 170)


def test_a_matrix_may_give_each_direction_its_own_distance():
    found = distances(",München,Nürnberg\nMünchen,,170\nNürnberg,175,\n")
    assert (found["007", "C2"], found["NA", "C1"], found["T1", "D1"]) == (170, 175, 175)


def test_a_matrix_of_ids():
    assert distances("Road distances\n,C1,C2\n007,5,170\nNA,171,\n") == {
        ("007", "C1"): 5,
        ("007", "C2"): 170,
        ("NA", "C1"): 171,
    }


def test_a_listed_lane_wins_over_the_matrix():
    assert distances(",München,Nürnberg\nMünchen,,170\n", lanes="from,to,km\nC1,T1,9\n")["C1", "T1"] == 9
