"""Bad input gets every problem in one list, each with its place and its remedy."""

import io
import zipfile

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from model import InputError, solve
from model.case import limits
from tests.support.cases import BAVARIA, case_of, uploaded
from tests.support.sheets import typed, xlsx


def problems(read, *args, **kwargs):
    with pytest.raises(InputError) as refusal:
        read(*args, **kwargs)
    return [str(problem) for problem in refusal.value.problems]


@pytest.mark.parametrize(
    ("table", "old", "new", "said"),
    [
        ("zones", "lat,", "height,", "zones, row 1: The column lat is missing. Add it."),
        ("zones", "scrap_t", "scrap", "could be megawatts or tonnes"),
        ("zones", "8000", "", "zones, row 3 (NA): The scrap is blank."),
        ("zones", "8000", "-1", "zones, row 3 (NA): scrap_t -1 is negative."),
        ("zones", "8000", "lots", "zones, row 3 (NA): scrap_t: “lots” is not a number."),
        ("zones", "8000", "inf", "zones, row 3 (NA): scrap_t inf is out of range."),
        ("zones", "Z3", "NA", "zones, row 4 (NA): It also appears in row 3."),
        ("zones", "49.791,9.953", "9.953,49.791", "zones, row 4 (Z3): lat 9.953 and lon 49.791 look swapped."),
        ("zones", "49.791,9.953", "117.1,36.6", "look swapped"),
        ("zones", "0.804", "80", "distributed_share 80 is not a share."),
        ("sites", "1000,15000", "16000,15000", "sites, row 3 (C2): min_t 16,000 is above max_t 15,000."),
        ("sites", "D1,disposal", "D1,collection", "No site has the tier disposal."),
        ("sites", "dismantling", "dismantlng", "Did you mean dismantling?"),
        ("sites", "C2,", "Z3,", "sites, row 3 (Z3): A zone has this id too."),
        ("sites", "id,", "单位：万元\nid,", "says 万元, and “fixed_cost” may or may not be in it"),
        (
            "zones",
            "scrap_t,distributed_share",
            "Scrap 2030 (t),Scrap 2040 (t)",
            "Both “Scrap 2030 (t)” and “Scrap 2040",
        ),
        ("sites", "400000", "", "sites, row 3 (C2): fixed_cost is blank."),
        (
            "settings",
            "carbon_price",
            "carbon_prize",
            "settings, row 4 (carbon_prize): carbon_prize is not a setting. Did you",
        ),
        ("settings", "carbon_price,80", "collection_rate,80", "collection_rate cannot be “80”."),
        ("settings", "carbon_price,80", "open_sites,C9", "C9, which is not a site"),
        ("settings", "carbon_price,80", "format_version,2", "Update pvloop."),
        ("lanes", "", "from,to,km\nC1,T9,5", "lanes, row 2 (C1 → T9): “T9” is not a zone or a site."),
        ("lanes", "", "from,to,km\nT1,C1,5", "Nothing travels this way."),
        ("plans", "", "plan,site\nmine,X", "plans, row 2 (mine): “X” is not a site."),
        ("installs", "", "zone,year,cumulative_mw\nA,2020,5\nX,2020,4", "installs, row 3: “X” is not a zone."),
    ],
)
def test_each_fault_is_named(table, old, new, said):
    found = problems(case_of, BAVARIA, **{table: BAVARIA.get(table, "").replace(old, new, 1)})
    assert any(said in problem for problem in found), found


def test_faults_in_several_tables_come_in_one_list():
    found = problems(
        case_of,
        BAVARIA,
        zones=BAVARIA["zones"].replace("8000", "-1"),
        sites=BAVARIA["sites"].replace("1000,15000", "16000,15000").replace("900000", "x"),
        settings="key,value\ncolour,red",
        lanes="from,to,km\nC1,T9,5",
    )
    assert [problem.split(",")[0] for problem in found] == ["zones", "sites", "sites", "lanes", "settings"]


def test_a_truly_ambiguous_number_is_never_guessed():
    [found] = problems(case_of, BAVARIA, zones='id,lat,lon,scrap_t\nA,48,11,"1,250"\n')
    assert found.startswith("zones, row 2 (A): scrap_t: “1,250” could be 1250 or 1.2500")


def test_a_site_far_from_the_others_gets_a_warning():
    [warning] = case_of(BAVARIA, sites=BAVARIA["sites"] + "D2,disposal,Far,-33,151,1,1,0,\n").warnings
    assert (warning.table, warning.row, warning.id) == ("sites", 7, "D2")


def test_sites_left_in_another_region_get_a_warning():
    [warning] = case_of(BAVARIA, zones="id,lat,lon,scrap_t\nA,36,118,5\nB,36.5,117,5\n").warnings
    assert "No site lies within" in str(warning)


def test_a_formula_with_no_result_is_not_read_as_unlimited():
    sheets = {table: typed(table) for table in BAVARIA}
    sheets["sites"][1][-1] = "=2*15000"
    assert "formula with no result" in problems(uploaded, {"case.xlsx": xlsx(sheets)})[0]


@pytest.mark.parametrize("name", ["case.xlsx", "case.xls", "case.ods", "case.zip", "zones.csv", "case.pdf"])
@pytest.mark.parametrize("content", [b"", b"PK\3\4broken", bytes(range(256))])
def test_a_damaged_file_is_refused(name, content):
    assert problems(uploaded, {name: content})


def rows(header, row, count):
    return header + "\n" + "".join(row.format(at) + "\n" for at in range(count))


def test_limits_on_rows_and_lanes():
    def zones(count):
        return rows("id,lat,lon,scrap_t", "Z{},48,11,1", count)

    def sites(count):
        return rows(BAVARIA["sites"].strip(), "X{},collection,,48,11,1,1,0,", count - 5)

    assert len(case_of(BAVARIA, zones=zones(3000)).zones) == 3000
    assert len(case_of(BAVARIA, sites=sites(1000)).sites) == 1000
    assert "more than 3,000 rows" in problems(case_of, BAVARIA, zones=zones(3001))[0]
    assert "more than 1,000 rows" in problems(case_of, BAVARIA, sites=sites(1001))[0]
    assert "the limit is 500,000" in problems(case_of, BAVARIA, zones=zones(3000), sites=sites(200))[0]


def test_limits_on_size():
    assert "larger than 20 MB" in problems(uploaded, {"zones.csv": bytes(20 * limits.MB + 1)})[0]
    content = io.BytesIO()
    with zipfile.ZipFile(content, "w", zipfile.ZIP_DEFLATED, compresslevel=1) as archive:
        archive.writestr("zones.csv", bytes(200 * limits.MB + 1))
    assert "more than 200 MB" in problems(uploaded, {"case.zip": content.getvalue()})[0]


def test_a_stray_cell_in_the_far_corner_is_refused_before_the_grid_is_built():
    sheets = {table: typed(table) for table in BAVARIA}
    sheets["zones"] += [[]] * 50_000 + [{"XFD": 1}]
    assert "too many cells" in problems(uploaded, {"case.xlsx": xlsx(sheets)})[0]


ODD_CELLS = [
    "",
    "0",
    "-1",
    "1e400",
    "1e15",
    "1e-12",
    "nan",
    "∞",
    "%",
    "1,2,3",
    '"',
    "万",
    "none",
    "Total",
    "{0}",
    "90",
    "²",
    ".",
]


@settings(max_examples=150)
@given(st.sampled_from(list(BAVARIA)), st.integers(0, 5), st.integers(0, 8), st.sampled_from(ODD_CELLS))
def test_no_odd_cell_ends_in_a_traceback(table, row, column, cell):
    lines = [line.split(",") for line in BAVARIA[table].splitlines()]
    cells = lines[row % len(lines)]
    cells[column % len(cells)] = cell
    try:
        case = case_of(BAVARIA, **{table: "\n".join(map(",".join, lines))})
    except InputError as error:
        assert str(error)
    else:
        assert solve(case).status in ("optimal", "infeasible")
