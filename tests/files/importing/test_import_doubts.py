"""The importer checks its own reading, and asks where two readings differ."""

import gzip
import io
import zipfile

import pytest
import xlsxwriter

from model import InputError, OpenQuestion, import_case, load_case
from model.files.cells.dates import Period
from model.files.cells.units import unit_factor, unit_in
from model.files.cells.words import is_total, is_total_of_places
from model.files.importing import vocabulary
from tests.support.cases import TINY, case_of
from tests.support.paths import FAULTS
from tests.support.published import imported, installs, left_out, question, told

IMPORTS = FAULTS / "imports"
PLANTS = "Name,Latitude,Longitude,Capacity (MW),{}\nA,36.6,117.1,10,{}\nB,36.7,119.2,20,{}\nC,37.4,116.4,40,{}"


@pytest.mark.parametrize(
    ("file", "options", "mw", "last_year", "warning"),
    [
        ("yearbook-summed/count-column.csv", {}, 9100, 2022, "so far"),
        ("yearbook-summed/anlagen.csv", {}, 21500, 2022, "so far"),
        ("yearbook-summed/counties.csv", {}, 8550, 2022, "so far"),
        ("report-date-as-built/period.csv", {"built": 2016}, 100, 2016, "built in 2016"),
        ("second-place-column/state-code.csv", {}, 42650, 2023, "The first year"),
        ("second-place-column/city-and-county.csv", {"country": "US"}, 24, 2020, None),
        ("not-running-counted/future-year.csv", {}, 30, 2020, None),
        ("not-running-counted/retired-beside-status.csv", {}, 50, 2020, None),
        ("not-running-counted/status-words.csv", {}, 10, 2015, None),
        ("other-technology-counted/csp-spanish.csv", {}, 30, 2019, "Only solar"),
        ("other-technology-counted/solar-word-unknown.csv", {}, 45, 2019, "Only solar"),
        ("solar-thermal-and-pv/eia-label.csv", {"country": "US"}, 12900, 2018, "solar thermal plants too"),
        ("namesake-place/country-codes.csv", {"built": 2019, "country": "world"}, 14138, 2019, "Each country"),
        ("namesake-place/country-codes.csv", {"built": 2019, "country": "FR"}, 8188, 2019, "Each country"),
        ("spelling-splits-series/case.csv", {}, 8125.4, 2022, "The first year"),
        ("ac-unflagged/mwac.csv", {}, 230, 2019, "understates"),
        ("dates/serial-1904.xlsx", {}, 6, 2020, None),
        ("dates/epoch-1970.csv", {}, 60, 2020, "no year"),
        ("dates/dd-mm-yy.csv", {}, 6, 2015, None),
        ("nbsp-thousands/nbsp.csv", {}, 8125.4, 2022, "The first year"),
        ("sound-xlsx-called-damaged/hancom-style.xlsx", {}, 30, 2020, None),
    ],
)
def test_a_table_gives_its_true_total(file, options, mw, last_year, warning, monkeypatch):
    for module in ("plants", "dating"):  # some of the files hold years that will not always be in the future
        monkeypatch.setattr(f"model.files.importing.{module}.this_month", lambda: Period(2026))
    result = import_case(IMPORTS / file, **options)
    assert (result.capacity_mw, result.last_year, result.capacity_by_year[last_year]) == (mw, last_year, mw)
    assert warning in told(result) if warning else not result.warnings
    assert warning != "The first year" or len(result.warnings) == 1


@pytest.mark.parametrize(
    ("file", "option", "said"),
    [
        ("units/metric-tons.csv", "unit", "t (2,400 t of scrap), Mt (2,400,000,000 t of scrap)"),
        ("report-date-as-built/period.csv", "built", "same date"),
        ("namesake-place/country-codes.csv", "country", "world, CH"),
        ("encoding-hint-missing/cp949.csv", "columns", "save it as CSV UTF-8"),
    ],
)
def test_a_table_that_reads_two_ways_is_asked_about(file, option, said):
    with pytest.raises(OpenQuestion) as asked:
        import_case(IMPORTS / file)
    assert asked.value.option == option and said in str(asked.value)


def test_a_county_is_not_the_town_of_its_name():
    places = import_case(IMPORTS / "namesake-place" / "county-as-town.csv").places.set_index("name")
    assert places.loc["Lenoir County", ["lat", "lon"]].tolist() == pytest.approx([35.2, -77.6], abs=0.1)
    assert "towns of their name" in told(imported("County,MW,Start year\nCork,5,2015\nGalway,6,2016", country="IE"))


def test_plants_that_come_back_each_year_are_not_added_up():
    rows = [
        f"{name},{lat},117,{mw},{year}" for year in (2019, 2020, 2021) for name, lat, mw in (("A", 36, 5), ("B", 37, 7))
    ]
    table = "\n".join(["Plant,Latitude,Longitude,Capacity (MW),Year", *rows])
    assert imported(table).capacity_mw == 12 and "so far" in told(imported(table))
    table = table.replace("Plant,", "Plant id,Plant,").replace("\nA,", "\np1,A,").replace("\nB,", "\np2,B,")
    totals = {choice: str(total) for choice, total in question(table).totals.items()}
    assert totals == {"cumulative": "12 MW by 2021", "added": "36 MW by 2021"}
    assert imported(table.replace("Year", "Commissioning year")).capacity_mw == 36


def test_a_yearbook_of_unknown_districts_stands_at_their_states():
    districts = (("Xqa", "Bayern", 10), ("Xqb", "Bayern", 10), ("Xqc", "Sachsen", 30))
    rows = [f"{name},{state},{year},{mw + year - 2020}" for name, state, mw in districts for year in (2020, 2021, 2022)]
    result = imported("\n".join(["Landkreis,Bundesland,Jahr,Installierte Leistung (MW)", *rows]))
    assert (result.capacity_mw, result.zones) == (56, 2) and "are not known" in told(result)


def test_one_place_in_two_languages_is_one_series():
    result = imported("Province,Year,Cumulative MW\n山东,2020,10\nShandong,2021,30\nHebei,2020,5\nHebei,2021,6")
    assert installs(result) == {2020: 15, 2021: 36}


@pytest.mark.parametrize(
    ("heading", "values"),
    [
        ("Fuel", ("Aurinko", "Aurinko", "Tuuli")),
        ("Fuel", ("Nap", "Nap", "Wind")),
        ("Status", ("Operating", "Operating", "Qwz")),
    ],
)
def test_an_unknown_fuel_or_status_is_asked_about(heading, values):
    table = PLANTS.format(f"Start year,{heading}", *(f"2015,{value}" for value in values))
    asked = question(table)
    assert (asked.option, asked.key, str(asked.totals[values[0]])) == ("where", heading, "30 MW by 2015")
    assert imported(table, where={heading: [values[0]]}).capacity_mw == 30


def test_plants_of_the_future_count_if_they_are_asked_for():
    table = PLANTS.format("Year,Status", "2015,operating", "2016,operating", "2099,planned")
    assert imported(table, where={"Status": ["operating", "planned"]}).capacity_mw == 70


def test_dates_that_fit_both_ways_are_asked_about():
    table = PLANTS.format("Start date", "14-03-11", "16-06-12", "18-06-15")
    assert question(table).option == "dates"
    assert [imported(table, dates=order).last_year for order in ("year-first", "year-last")] == [2018, 2015]


def test_an_absurd_total_is_asked_about():
    table = "Name,Latitude,Longitude,Capacity (GW),Year\nA,36,117,9000,2015\nB,37,118,8000,2016"
    assert str(question(table).totals["kW"]) == "17 MW by 2016"
    assert "all of China had 77,819 MW in 2016" in told(imported(table, unit="GW"))


def test_losing_most_of_the_capacity_is_asked_about():
    table = "Province,2020,2021\nShandong,1,2\nHebei,1,3\nQwzland,50,61"
    options = {"unit": "MW", "figures": "cumulative"}
    assert "92.4% of the capacity" in str(question(table, **options))
    assert left_out(imported(table, columns={"place": "Province"}, **options)) == [(1, 61)]


@pytest.mark.parametrize(
    ("options", "said"),
    [
        ({"built": 2010}, "--built was not used"),
        ({"dates": "year-first"}, "--dates was not used"),
        ({"columns": {"place": "Name"}}, "--column place was not used"),
        ({"country": "FR"}, "outside FR: 3"),
    ],
)
def test_an_option_is_never_passed_over_in_silence(options, said):
    assert said in told(imported(PLANTS.format("Year", 2015, 2016, 2017), **options))


def test_a_named_total_is_no_unknown_place():
    result = imported("Country,Cumulative MW 2020\nFrance,10\nSpain,20\nTotal Europe,30")
    assert (result.capacity_mw, result.left_out) == (30, ())


def test_a_gzip_is_opened():
    assert imported(gzip.compress(PLANTS.format("Year", 2015, 2016, 2017).encode()), "plants.csv.gz").capacity_mw == 70


def test_a_web_page_under_a_workbooks_name_is_called_that():
    with pytest.raises(InputError, match="web page"):
        imported(b"<html><table><tr><td>1</td></tr></table></html>", "yearbook.xls")


def book(write):
    content = io.BytesIO()
    with xlsxwriter.Workbook(content) as workbook:
        sheet = workbook.add_worksheet()
        for number, row in enumerate(
            [["Province", "Year", "累计装机（千瓦）"], ["Hebei", 2020, 1000], ["Henan", 2020, 0]]
        ):
            sheet.write_row(number, 0, row)
        write(workbook, sheet)
    return content.getvalue()


def test_a_scaling_format_is_read_as_in_a_case():
    def shown_as(code):
        return book(lambda workbook, sheet: sheet.write("C3", 40_000, workbook.add_format({"num_format": code})))

    assert imported(shown_as('0"."0,"万"'), "a.xlsx").capacity_mw == 41
    with pytest.raises(InputError, match="Cell C3"):
        imported(shown_as("#,##0,"), "a.xlsx")


def rewritten(content, change):
    packed = io.BytesIO()
    with zipfile.ZipFile(io.BytesIO(content)) as old, zipfile.ZipFile(packed, "w", zipfile.ZIP_DEFLATED) as new:
        for name in old.namelist():
            new.writestr(name, change(old.read(name)) if "sheet1.xml" in name else old.read(name))
    return packed.getvalue()


@pytest.mark.parametrize(
    "change",
    [
        lambda xml: xml,
        lambda xml: xml.replace(b'"', b"'"),
        lambda xml: xml.replace(b'<c r="XFD90000"', b'<c s="0" r="XFD90000"'),
    ],
)
def test_a_far_cell_is_named_however_it_is_written(change):
    with pytest.raises(InputError, match="cell XFD90000"):
        imported(rewritten(book(lambda _, sheet: sheet.write("XFD90000", 1)), change), "a.xlsx")


def test_a_far_cell_is_named_in_every_format(tmp_path):
    from odf.opendocument import OpenDocumentSpreadsheet
    from odf.table import Table, TableCell, TableRow

    document, table = OpenDocumentSpreadsheet(), Table(name="zones")
    for repeats, cells in (
        (4999, [TableCell()]),
        (1, [TableCell(numbercolumnsrepeated=16383), TableCell(valuetype="float", value=1)]),
    ):
        table.addElement(row := TableRow(numberrowsrepeated=repeats))
        for cell in cells:
            row.addElement(cell)
    document.spreadsheet.addElement(table)
    document.save(ods := tmp_path / "far.ods")
    files = {
        ods: "XFD5000",
        IMPORTS / "far-cells/stray-number.xlsx": "XFD5000",
        IMPORTS / "far-cells/six-sheets.xls": "IV65536",
    }
    for file, cell in files.items():
        for read in (load_case, import_case):
            with pytest.raises(InputError, match=f"cell {cell}"):
                read(file)


def test_a_workbook_that_swells_in_memory_ends_only_its_reader():
    def one_long_text_everywhere(_, sheet):
        for row in range(5, 105):
            sheet.write_row(row, 0, ["x" * 32_000] * 500)

    with pytest.raises(InputError, match="too many cells"):
        imported(book(one_long_text_everywhere), "a.xlsx")


@pytest.mark.parametrize(
    ("written", "unit", "size"),
    [
        ("thousand tonnes", "kt", 1e3),
        ("metric tons", "t", 1),
        ("short tons", "short tons", 0.90718474),
        ("万吨", "万吨", 1e4),
        ("Mt", "Mt", 1e6),
        ("MWdc", "MW", 1),
        ("K W", "kW", 1e-3),
        ("megawatts", "MW", 1),
        ("亿千瓦", "亿千瓦", 1e5),
        ("10^4 kW", "万千瓦", 10),
    ],
)
def test_both_readers_know_a_unit(written, unit, size):
    assert unit_in(f"Scrap ({written})") == unit
    assert (unit_factor(written, "tonnes") or unit_factor(written, "mw")) == size


def test_the_case_reader_refuses_what_is_in_doubt_and_shares_the_totals():
    assert unit_factor("MT", "tonnes") is unit_factor("MWh", "mw") is unit_factor("t CO2", "tonnes") is None
    assert all(map(is_total, ("Gesamt", "National", "合计"))) and not is_total("Total Solar Park")
    assert is_total_of_places("Total Europe")
    zones = TINY["zones"].rstrip()
    assert case_of(TINY | {"zones": zones + "\nGesamt" + "," * (zones.split("\n")[0].count(",") - 1) + ",9"}).warnings


@pytest.mark.parametrize(
    ("role", "headings"),
    {
        "capacity": "Capacity (MW)|p_cap_dc|Solar_MW|Bruttoleistung|装机容量（万千瓦）|Installed Capacity (MWelec)|"
        "Potencia (kW)|"
        "System Size DC (kW)|Cumulative|Retired modules (t)",
        "year": "Year|p_year|Commissioning date|Inbetriebnahmedatum|并网时间|Operating Year|Period|年份",
        "lat": "Latitude|ylat|Breitengrad|纬度|Y-coordinate|Northing",
        "lon": "Longitude|xlong|lng|经度|X-coordinate|Easting",
        "place": "State|p_county|Bundesland|地区|Service City|Country|Plant Name|所在县",
        None: "Capacity factor|Generation (GWh)|Price|Anzahl Anlagen|电站数量（座）|Number of plants|Retirement date|"
        "Wind capacity (MW)|同比增长|Postcode|Owner",
    }.items(),
)
def test_a_heading_has_its_role(role, headings):
    def role_of(heading):
        scores = {name: score(heading) for name, score in vocabulary.SCORES.items()}
        return max(scores, key=scores.get) if any(scores.values()) else None

    assert {heading: role_of(heading) for heading in headings.split("|")} == dict.fromkeys(headings.split("|"), role)


@pytest.mark.parametrize(
    ("better", "worse"),
    [
        ("Capacity (MWdc)", "Capacity (MWac)"),
        ("Solar capacity (MW)", "Capacity (MW)"),
        ("Cumulative capacity (MW)", "Capacity (MW)"),
        ("Capacity (MW)", "Capacity, of which rooftop (MW)"),
        ("Bruttoleistung", "Nettonennleistung"),
    ],
)
def test_of_two_capacities_the_modules_own_wins(better, worse):
    assert vocabulary.capacity_score(better) > vocabulary.capacity_score(worse) > 0
