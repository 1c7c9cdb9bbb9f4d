"""Dating the capacity that stood before a table's first year, and adding a second table to a case."""

import pytest

from model import InputError, import_case, load_case
from model.files.writing import save_case
from tests.support.cli import run
from tests.support.paths import SHARED, needs_shared
from tests.support.published import imported, installs, told

STATES = "State,Cumulative MW 2018,Cumulative MW 2021\nBayern,12000,16000\nSachsen,2000,2500"
FARMS = "Name,lat,lon,MW,Start year\nA,48.1,11.6,40,2012\nB,51.3,12.4,10,2020\nC,48.2,11.5,5,2022"
ROOFS = "City,Cumulative MW 2019,Cumulative MW 2021\nAugsburg,100,140\nDresden,20,30\nHalle (Saale),4,8"


def test_the_first_year_is_spread_along_the_countrys_history():
    result = imported(STATES, earlier="country")
    # Germany had 18,006 MW in 2010, and 45,158 MW in 2018.
    assert installs(result, "bayern")[2010] == pytest.approx(12_000 * 18_006 / 45_158)
    assert (installs(result)[2018], result.capacity_mw, min(result.capacity_by_year)) == (14_000, 18_500, 2000)
    sources = result.case.tables["installs"].groupby("year")["source"].first()
    assert (sources[2017], sources[2018]) == ("estimate", "imported") and "--earlier" not in told(result)


def test_a_late_start_is_warned_of_only_if_it_holds_much():
    assert "2018, holds 76% of the capacity" in told(imported(STATES))
    assert not imported(STATES.replace("12000", "100").replace("2000", "20")).warnings


def test_each_country_follows_its_own_history():
    result = imported("Country,Cumulative MW 2020\nGermany,53671\nChina,253863.8", earlier="country")
    assert [installs(result, zone)[2012] for zone in ("germany", "china")] == pytest.approx([34_077, 6718.8])
    assert "taken as built in" not in told(result)


def test_a_table_that_starts_after_the_history_ends_is_dated_back_too():
    by_year = imported("State,Cumulative MW 2025\nBayern,900\nSachsen,100", earlier="country").capacity_by_year
    assert 0 < by_year[2010] < by_year[2023] < by_year[2024] < by_year[2025] == 1000


def test_plants_keep_their_own_years():
    asked = imported(FARMS, earlier="country")
    assert asked.case == imported(FARMS).case and "--earlier was not used" in told(asked)
    assert "--earlier" not in told(imported(FARMS, earlier="auto"))
    undated = imported("Name,lat,lon,MW\nA,48.1,11.6,40\nB,51.3,12.4,10", built=2018, earlier="country")
    assert installs(undated)[2010] == pytest.approx(50 * 18_006 / 45_158)
    with pytest.raises(InputError, match="Use country"):
        imported(FARMS, earlier="world")


def test_a_second_table_goes_to_the_nearest_zones():
    farms = imported(FARMS, zones=2, costs="europe").case
    result = imported(ROOFS, add_to=farms)
    south, north = farms.zones["id"]
    assert [installs(result, south)[year] for year in (2018, 2019, 2020, 2021, 2022)] == [40, 140, 160, 180, 185]
    assert installs(result, north)[2022] == 48 and result.capacity_mw == 178
    assert all(result.case.tables[name].equals(farms.tables[name]) for name in farms.tables.keys() - {"installs"})
    assert "runs to 2022 and the table to 2021" in told(result)


def test_doubts_about_a_sum_are_told():
    farms = imported(FARMS, zones=2).case
    assert "went to the nearest: Kiel" in told(imported(ROOFS + "\nKiel,1,2", add_to=farms))
    assert "--zones was not used" in told(imported(ROOFS, add_to=farms, zones=1))
    large = STATES.replace("16000", "50000")
    assert "may already hold" in told(imported(large, add_to=imported(large).case))


def test_what_cannot_be_added_is_refused(shandong):
    with pytest.raises(InputError, match="no capacity by zone"):
        imported(ROOFS, add_to=shandong)
    with pytest.raises(InputError, match="scrap list cannot"):
        imported("City,Scrap (t)\nAugsburg,5\nDresden,7", add_to=imported(FARMS).case)


def test_the_command_adds_and_dates(tmp_path):
    save_case(imported(FARMS, zones=2, currency="EUR", rate=8).case, farms := tmp_path / "farms.xlsx")
    (roofs := tmp_path / "roofs.csv").write_text(ROOFS, encoding="utf-8")
    done = run("import", roofs, tmp_path / "both.xlsx", "--add-to", farms, "--earlier", "country")
    assert "adds 178 MW to the 2 zones of table, which then have 233 MW" in done.stdout
    both = load_case(tmp_path / "both.xlsx")
    assert both == import_case(roofs, add_to=farms, earlier="country").case and both.currency == "EUR"
    assert both.tables["installs"]["year"].min() < 2005


@needs_shared
def test_the_united_states_rooftops_join_its_farms():
    farms = import_case(SHARED / "real" / "uspvdb_v3_0_20250430.csv", zones=20).case
    roofs = SHARED / "world" / "capacity" / "us_states_net_metered_mw.csv"
    result = import_case(roofs, figures="cumulative", earlier="country", add_to=farms)
    assert list(installs(result).values())[-1] == pytest.approx(123_930.6 + result.capacity_mw)
