"""Rebuilds the bundled case data/usa from the US Large-Scale Solar Photovoltaic Database and the states' figures.

python -m scripts.build_usa uspvdb_v3_0_20250430.csv us_states_net_metered_mw.csv landfill_fees.csv

The second file has each state's name and its cumulative MW under each year. The third has country, region, kind,
per_tonne and year.
"""

import sys

import pandas as pd

from model import Case, import_case
from model.files.editing.cost_books import book_in_force
from model.files.editing.ownership import rebooked
from model.files.loading import DATA_FOLDER
from model.files.writing import save_case
from model.formulation.forecast import installed_mw
from scripts.regions import Island, imported, nearest, ready_to_use, towns_of, with_sea_freight, with_tables

YEAR = 2035
ZONES = 100  # few enough to be proven within seconds
PACIFIC_FREIGHT, INTER_ISLAND_FREIGHT = 250, 100  # USD a tonne, assumed
_LOS_ANGELES = (33.75, -118.26)
_HAWAII = [Island((21.31, -157.87), ("honolulu-hi",)), Island((20.89, -156.47), ("maui-hi",))]
_FEE_BASIS = {"gate fee, state mean": "the state's mean", "gate fee, regional mean": "the Northeast's mean"}


def rooftops_by_zone(net_metered: str, zones: pd.DataFrame) -> pd.DataFrame:
    """A state's MW are shared among its towns by population, and each town's go to the nearest zone."""
    states = pd.read_csv(net_metered, index_col="name", encoding="utf-8").filter(regex=r"^\d{4}$")
    states = states.where(states >= 0).T.interpolate().fillna(0.0)[::-1].cummin()[::-1].T  # no gap, and no fall
    towns = towns_of("US")
    towns = towns[towns["region"].isin(states.index)]
    if missing := set(states.index) - set(towns["region"]):
        raise ValueError(f"No town is known in {missing}")
    shares = towns["population"] / towns.groupby("region")["population"].transform("sum")
    by_zone = states.loc[towns["region"]].mul(shares.to_numpy(), axis="index").groupby(nearest(towns, zones)).sum()
    return zones[["name", "lat", "lon"]].join(by_zone.round(3), how="inner")


def with_state_fees(case: Case, landfill_fees: str) -> Case:
    """In place of the book's, which are the means of six regions."""
    fees = pd.read_csv(landfill_fees, encoding="utf-8")
    fees = fees[(fees["country"] == "US") & fees["kind"].isin(list(_FEE_BASIS))]
    fees = fees.set_index("landfill_cost US-" + fees["region"])
    book = book_in_force(case)
    book = book.with_lines({str(key): fee for key, fee in fees["per_tonne"].items() if key in book.figures})
    basis = book.table["key"].map("EREF 2023, " + fees["kind"].map(_FEE_BASIS)).fillna(book.table["basis"])
    return with_tables(rebooked(case, book), cost_book=book.table.assign(basis=basis))


def usa(plants: str, net_metered: str, landfill_fees: str) -> Case:
    farms = import_case(plants, costs="us", zones=ZONES, process="both").case
    case = imported(rooftops_by_zone(net_metered, farms.zones), add_to=farms, earlier="country")
    farms_mw, all_mw = (installed_mw(one, one.default_scenario) for one in (farms, case))
    case = with_tables(case, zones=case.zones.assign(distributed_share=(1 - farms_mw / all_mw).round(3).clip(0)))
    thin_film = farms.default_scenario.thin_film_share * farms_mw.sum() / all_mw.sum()  # rooftops are crystalline
    case = ready_to_use(
        with_state_fees(case, landfill_fees), YEAR, {"thin_film_share": (round(thin_film, 3), "estimate")}
    )
    return with_sea_freight(case, _LOS_ANGELES, _HAWAII, PACIFIC_FREIGHT, INTER_ISLAND_FREIGHT)


if __name__ == "__main__":
    save_case(usa(*sys.argv[1:]), DATA_FOLDER / "usa")
