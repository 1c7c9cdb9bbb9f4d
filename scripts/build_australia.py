"""Rebuilds the bundled case data/australia from the Clean Energy Regulator's small systems and ACAP's forecast.

python -m scripts.build_australia australia_sa4_rooftop_mw.csv published.csv

The first file has name, state, lat, lon and the cumulative MW under each year, for each statistical area of level 4.
The second has published figures as study, region, quantity, year and value.
"""

import sys
import tomllib
from pathlib import Path

import pandas as pd

from model import Case
from model.files.editing.ownership import with_rows
from model.files.loading import DATA_FOLDER
from model.files.writing import save_case
from model.formulation.fitting import fit_life
from scripts.regions import Island, imported, nearest, ready_to_use, with_sea_freight, with_tables

YEAR = 2030
BASS_STRAIT_FREIGHT = 100  # AUD a tonne, assumed
_MELBOURNE, _DEVONPORT = (-37.84, 144.92), (-41.18, 146.36)
_NO_ONE_PLACE = "Other Territories"  # its position is a mean of scattered places, so it joins the nearest area
_ONLY_DIRECTIONS = ("Central West", "North West", "South East", "West and North West")


def areas(capacity: str) -> pd.DataFrame:
    table = pd.read_csv(capacity, encoding="utf-8")
    years = list(table.filter(regex=r"^\d{4}$"))
    scattered, table = table[table["name"] == _NO_ONE_PLACE], table[table["name"] != _NO_ONE_PLACE].copy()
    table.loc[table.index[nearest(scattered, table)], years] += scattered[years].to_numpy()
    table["name"] = table["name"].mask(table["name"].isin(_ONLY_DIRECTIONS), table["name"] + ", " + table["state"])
    table["name"] = table["name"].replace("Brisbane Inner City", "Brisbane - Inner City")
    table["name"] = table["name"].str.replace(r" - (.*)", r" (\1)", regex=True)  # it reads better in a sentence
    return table[["name", "state", "lat", "lon", *years]].round(3)


def with_chinese_names(case: Case) -> Case:
    parts = tomllib.loads(Path(__file__).with_name("australia_zh.toml").read_text(encoding="utf-8"))

    def chinese(name: str) -> str:
        area, _, part = name.removesuffix(")").partition(" (")
        return f"{parts[area]}（{parts[part]}）" if part else str(parts[area])

    zones, sites = (table.assign(name_zh=table["name"].map(chinese)) for table in (case.zones, case.sites))
    return with_tables(case, zones=zones, sites=sites)


def acap_rooftop_tonnes(published: str) -> dict[int, float]:
    """For each year, from its running total."""
    rows = pd.read_csv(published, encoding="utf-8").query("quantity == 'cumulative waste, small-scale'")
    yearly = rows.set_index(rows["year"].astype(int))["value"].diff().dropna()
    return dict(zip(yearly.index, yearly, strict=True))


def australia(capacity: str, published: str) -> Case:
    table = areas(capacity)
    case = imported(table.drop(columns="state"), costs="australia", process="both")
    case = with_chinese_names(with_tables(case, zones=case.zones.assign(distributed_share=1.0)))
    names = {"name": ("Australia (rooftops)", "imported"), "name_zh": ("澳大利亚（屋顶）", "imported")}
    case = ready_to_use(case, YEAR, names)
    fit = fit_life(case, case.default_scenario, acap_rooftop_tonnes(published))
    fitted = {"scrap_model": (fit.scrap_model, "estimate"), "lifetime": (round(fit.lifetime, 1), "estimate")}
    case = with_tables(with_rows(case, fitted))
    tasmania = case.zones["id"][case.zones["name"].isin(table.loc[table["state"] == "TAS", "name"])]
    return with_sea_freight(
        case, _MELBOURNE, [Island(_DEVONPORT, tuple(tasmania), has_ferry=True)], BASS_STRAIT_FREIGHT
    )


if __name__ == "__main__":
    save_case(australia(*sys.argv[1:]), DATA_FOLDER / "australia")
