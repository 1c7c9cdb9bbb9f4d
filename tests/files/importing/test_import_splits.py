"""The importer shows its reading, and checks it by the table's structure, in languages that it has no words for."""

import json
import unicodedata

import pytest

from model import InputError, OpenQuestion, import_case
from tests.support.cli import run
from tests.support.paths import FAULTS
from tests.support.published import imported, installs, left_out, question, told

READINGS = FAULTS / "readings"
POLISH = """
Nazwa,Etap,Moc (MW),Year,Latitude,Longitude
Jeden,Działa,11,2020,52.2,21.0
Dwa,Działa,23,2021,50.1,19.9
Trzy,W budowie,200,2021,51.1,17.0
Cztery,Zamiar,400,2022,54.3,18.6
Pięć,,5,2022,53.1,23.2
"""


def ticks(result, column):
    [split] = (split for split in result.splits if split.column == column)
    return {one.value: (one.mw, one.counted) for one in split.values}


@pytest.mark.parametrize(
    ("file", "options", "mw", "said"),
    [
        ("hybrid-counted-whole.csv", {}, 30, "Left out: Geothermal and Photovoltaic"),
        ("counties-without-state.csv", {"country": "US"}, 32, ""),
        ("heading-spills-over.xlsx", {"built": 2015}, 1200, ""),
        ("merged-footnote.xlsx", {"built": 2015}, 1200, ""),
        ("country-flag-ignored.csv", {"country": "BR"}, 70, "largest town"),
        ("province-or-its-capital.csv", {}, 86, "Konya, Karatay → Konya"),
        ("address-as-place.csv", {"columns": {"place": "Address"}}, 5, "→ Naju"),
        ("address-as-place.csv", {}, 5, "→ Miryang"),
    ],
)
def test_a_table_gives_its_true_total(file, options, mw, said):
    result = import_case(READINGS / file, **options)
    assert result.capacity_mw == mw and said in told(result)


@pytest.mark.parametrize(
    ("file", "options", "heading", "value", "mw"),
    [
        ("status-heading-unknown.csv", {}, "Estado actual", "En operación", 30),
        ("fuel-word-dropped.csv", {}, "Energético primario", "Sol", 30),
        ("overlap-levels.csv", {"built": 2019}, "Level", "Municipality", 18),
        ("overlap-levels.csv", {"built": 2019}, "Level", "District", 18),
        ("overlap-segments.csv", {"built": 2022, "columns": {"capacity": "Capacity (kW)"}}, "Segment", "All", 17),
    ],
)
def test_a_doubt_is_asked_about_and_the_answer_settles_it(file, options, heading, value, mw):
    with pytest.raises(OpenQuestion) as asked:
        import_case(READINGS / file, **options)
    assert (asked.value.key, str(asked.value.totals[value]).split()[0]) == (heading, str(mw))
    result = import_case(READINGS / file, where={heading: value}, **options)
    assert result.capacity_mw == mw and ticks(result, heading)[value] == (mw, True)


def test_a_column_that_is_not_understood_comes_first_with_a_warning():
    mountings = ["Mounting", "roof", "roof", "ground", "ground", "ground"]
    result = imported("\n".join(map(",".join, zip(mountings, POLISH.strip().split("\n"), strict=True))))
    assert [(split.column, split.is_doubtful) for split in result.splits] == [("Etap", True), ("Mounting", False)]
    assert "not understood, so all their values count: “Etap”." in told(result)


def test_values_that_are_filtered_out_keep_their_mw_and_a_blank_can_be_chosen():
    result = imported(POLISH, where={"Etap": ["działa", ""]})
    assert ticks(result, "Etap") == {
        "Zamiar": (400, False),
        "W budowie": (200, False),
        "Działa": (34, True),
        "": (5, True),
    }
    assert (result.capacity_mw, told(result)) == (39, "")


def test_a_value_shows_what_ticking_it_would_add():
    rows = [("Solar", "Operating", 10), ("Solar", "Planned", 25), ("Wind", "Operating", 70), ("Wind", "Planned", 300)]
    table = "a,b,MW,Start year,lat,lon\n" + "\n".join(f"{a},{b},{mw},2020,52,21" for a, b, mw in rows)
    result = imported(table)
    assert ticks(result, "a") == {"Wind": (70, False), "Solar": (10, True)}
    assert ticks(result, "b") == {"Planned": (25, False), "Operating": (10, True)}
    assert imported(table, where={"a": ["Solar", "Wind"]}).capacity_mw == 80


def test_a_yearbook_splits_its_last_year():
    lines = [
        f"{place},{kind},{year},{mw * (year - 2019)}"
        for place, kind, mw in (("Hebei", "Qa", 10), ("Hebei", "Qb", 3), ("Shanxi", "Qa", 5), ("Shanxi", "Qb", 4))
        for year in (2020, 2021, 2022)
    ]
    result = imported("\n".join(["Province,Zzz,Year,Cumulative MW", *lines]), where={"Zzz": ["Qa"]})
    assert ticks(result, "Zzz") == {"Qa": (45, True), "Qb": (21, False)}


def test_the_command_prints_the_splits_and_the_countrys_share(tmp_path):
    (file := tmp_path / "pl.csv").write_text(POLISH.strip(), encoding="utf-8")
    printed = run("import", file, tmp_path / "a.zip", "--where", "Etap=Działa").stdout
    assert "[x] Działa: 34 MW" in printed and "[ ] Zamiar: 400 MW" in printed and "national total (Poland" in printed
    found = json.loads(run("import", file, tmp_path / "a.zip", "--json").stdout)
    assert found["splits"][0]["column"] == "Etap"
    assert found["splits"][0]["values"][0] == {"value": "Zamiar", "mw": 400, "counted": True}
    assert found["country_share"]["share"] == pytest.approx(639 / found["country_share"]["mw"], abs=1e-6)


@pytest.mark.parametrize(
    "rows",
    [
        "Utrecht,Qa,4\nUtrecht,Qb,2\nUtrecht,Qz,6\nTilburg,Qa,5\nTilburg,Qb,3\nTilburg,Qz,8",
        "Utrecht,Qa,4\nUtrecht,Qb,2\nUtrecht,Qc,1\nUtrecht,Qz,6\nTilburg,Qa,5\nTilburg,Qb,3\nTilburg,Qc,2\nTilburg,Qz,8",
        "Gelderland,Qz,9\nArnhem,Qa,4\nNijmegen,Qa,5\nOverijssel,Qz,7\nZwolle,Qa,3\nEnschede,Qa,4",
    ],
)
def test_an_overlap_is_found_by_arithmetic(rows):
    asked = question(f"Location,Soort,MW\n{rows}", built=2020)
    assert asked.key == "Soort" and "count the same modules twice" in str(asked)
    assert imported(f"Location,Soort,MW\n{rows}", built=2020, where={"Soort": ["Qz"]}).capacity_mw in (14, 16)


def test_a_total_above_the_countrys_is_asked_about_and_can_be_accepted():
    table = POLISH.replace(",400,", ",40000,")
    asked = question(table)
    assert asked.key == "Etap" and "all of Poland had" in str(asked) and "--accept-total" in str(asked)
    assert question(table, where={"Etap": list(asked.choices)}).option == "unit"
    assert "all of Poland had" in told(imported(table, accept_total=True))


def test_an_early_year_above_the_countrys_is_asked_about_and_then_warned_of():
    asked = question(table := POLISH.replace("200,2021", "200,1999"))
    assert "by 1999, but all of Poland" in told(imported(table, where={"Etap": list(asked.choices)}))


@pytest.mark.parametrize(
    "values",
    [
        ("In Betrieb", "Im Bau"),
        ("Em operação", "Outorgada"),
        ("Fotovoltaico", "Carbón"),
        ("Sol", "Gas"),
    ],
)
def test_one_known_word_is_enough_to_ask_about_a_column(values):
    lines = [f"{values[0]},10", f"{values[0]},25", f"{values[1]},70"]
    assert question("Zzz,MW,Start year,lat,lon\n" + "\n".join(f"{line},2020,52,21" for line in lines)).key == "Zzz"


def test_growth_is_allowed_for_after_the_last_published_year():
    result = imported("Province,Cumulative MW 2025\nShandong,500000\nHebei,600000")
    assert (result.country_share.year, "all of China" in told(result)) == (2023, False)


def test_places_are_found_under_any_heading():
    table = "Santral,Durum,MW,Year,İl\nA,Qa,10,2018,Konya\nB,Qa,21,2019,Mersin\nC,Qb,5,2020,Van"
    assert list(imported(table).places["name"]) == ["Konya", "Mersin", "Van"]


@pytest.mark.parametrize("hybrid", ["Tuuli ja solar", "Solar + Tuuli"])
def test_a_hybrid_in_unknown_words_is_asked_about(hybrid):
    lines = ["Solar,10", "Solar,25", f"{hybrid},500", "Wind,70"]
    assert question("Laji,MW,year,lat,lon\n" + "\n".join(f"{line},2020,52,21" for line in lines)).key == "Laji"


@pytest.mark.parametrize(
    ("addresses", "places"),
    [
        (["12 London Road, Leeds LS1 4AP", "3 York Street, Bristol BS1 2AA"], ["Leeds", "Bristol"]),
        (["Hauptstraße 5, 86150 Augsburg", "Berliner Str. 9 04109 Leipzig"], ["Augsburg", "Leipzig"]),
        (["1 Elm St, Springfield, IL 62701", "9 Oak Ave, Qwzton, OH 43001"], ["Springfield", "Ohio"]),
        (["100 Main Street Raleigh NC 27601", "5 Washington Ave Fresno CA 93650"], ["Raleigh", "Fresno"]),
        (["山东省济南市某某路1号", "河北省某某县某某村"], ["Jinan", "Hebei"]),
        (["群馬県某某町1-2", "佐賀県某某町3-4"], ["Gunma", "Saga"]),
        (["ул. Ленина 5, Самара", "ул. Мира 7, Оренбург"], ["Samara", "Orenburg"]),
    ],
)
def test_an_address_stands_at_the_town_or_province_that_it_names(addresses, places):
    result = imported("Zzz,MW,Start year\n" + "\n".join(f'"{address}",1,2020' for address in addresses))
    assert list(result.places["name"]) == places and "not known stand at" in told(result)


def test_unknown_towns_of_a_yearbook_stand_at_their_province():
    rows = "Augsburg,Bayern,1,2\nLeipzig,Sachsen,2,3\nQwza,Bayern,4,5\nQwzb,Bayern,4,5"
    result = imported(f"City,State,2020,2021\n{rows}", unit="MW", figures="cumulative")
    assert (result.capacity_mw, result.zones, left_out(result)) == (15, 3, []) and "Qwza → " in told(result)


@pytest.mark.parametrize("heading", ["COUNTYNAME", "Name", "Condado"])
def test_bare_counties_are_read_in_the_state_that_has_them_all(heading):
    table = (READINGS / "counties-without-state.csv").read_text(encoding="utf-8").replace("COUNTYNAME", heading)
    places = imported(table, country="US").places
    assert len(places) == 5 and places["lon"].between(-84, -82).all() and places["lat"].between(39, 41).all()


def test_columns_of_capacity_are_added(tmp_path):
    file, both = READINGS / "classes-in-columns.csv", ["Rooftop PV (MW) 2022", "Ground PV (MW) 2022"]
    result = import_case(file, columns={"capacity": both}, figures="cumulative")
    assert installs(result) == {2021: 528, 2022: 700} and result.columns["capacity"] == " + ".join(both)
    flags = [f"--column=capacity={heading}" for heading in both]
    assert "700 MW" in run("import", file, tmp_path / "a.zip", *flags, "--figures", "cumulative").stdout
    with pytest.raises(InputError, match="cannot be added"):
        import_case(file, columns={"capacity": [both[0], "Rooftop PV (MW) 2021"]})
    with pytest.raises(InputError, match="Only the capacity"):
        import_case(file, columns={"place": ["State", both[0]]})


def test_added_columns_keep_their_own_units_and_a_blank_is_nothing():
    table = "lat,lon,year,Dach (kW),Feld (MW)\n52,21,2020,500,\n51,17,2021,250,4"
    assert imported(table, columns={"capacity": "Dach (kW)"}, more_capacity=["Feld (MW)"]).capacity_mw == 4.75


def test_a_column_that_holds_the_others_is_warned_of():
    table = "lat,lon,year,Qa (MW),Qb (MW),Qz (MW)\n52,21,2020,1,2,3\n51,17,2021,4,8,12"
    result = imported(table, columns={"capacity": "Qa (MW)"}, more_capacity=["Qb (MW)", "Qz (MW)"])
    assert "“Qz (MW)” may hold the other columns" in told(result)


def test_rows_of_one_year_that_a_filter_leaves_are_not_doubted():
    assert imported(POLISH, where={"Etap": ["Zamiar", ""]}).capacity_mw == 405


def test_choices_with_commas_are_quoted_and_one_word_is_one_choice():
    decomposed = unicodedata.normalize("NFD", "Käytössä")
    lines = ["Käytössä,10", f"{decomposed},25", '"Ei, vielä",70']
    table = "Status,MW,Start year,lat,lon\n" + "\n".join(f"{line},2020,52,21" for line in lines)
    assert question(table).choices == ("Käytössä", "Ei, vielä") and "“Ei, vielä” (70" in str(question(table))
    assert imported(table, where={"Status": [decomposed]}).capacity_mw == 35


def test_an_ampersand_is_and():
    result = imported("State,Cumulative MW 2022\nJammu & Kashmir,5\nGujarat,70\nKerala,9")
    assert (result.capacity_mw, result.zones) == (84, 3)
