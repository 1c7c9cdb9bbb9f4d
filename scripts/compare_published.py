"""Prints the table in docs/regions.md, which sets the bundled cases beside what others have published.

python -m scripts.compare_published published.csv australia_sa4_rooftop_mw.csv
"""

import sys
from collections.abc import Iterator
from typing import Any

import pandas as pd

from model import Case, forecast
from model.files.loading import bundled_case
from model.places.borders import us_states_at
from scripts.build_australia import acap_rooftop_tonnes, areas
from scripts.regions import with_tables

Row = tuple[str, float, float, str]  # what it is, the published tonnes, pvloop's, and whether it was fitted
_PV_ICE_INSTALLS_END = 2021


def _up_to(case: Case, year: int, **settings: Any) -> float:
    return sum(one.scrap_t for one in forecast(case, **settings).years if one.year <= year)


def _part(case: Case, zones: "pd.Series[bool]") -> Case:
    installs = case.tables["installs"]
    return case.with_figures({"installs": installs[installs["zone"].isin(case.zones["id"][zones])]})


def _australia(published: "pd.Series[float]", file: str, capacity: str) -> Iterator[Row]:
    case, acap = bundled_case("australia"), acap_rooftop_tonnes(file)
    own = {one.year: one.scrap_t for one in forecast(case).years}
    for year in (2025, 2030, 2035):
        yield f"ACAP: Australia's rooftops in {year}", acap[year], own[year], "Yes"
    usual = forecast(case, scrap_model="regular_loss", lifetime=None)
    yield "The same in 2030, under regular loss and 30 years", acap[2030], sum(z.scrap_t for z in usual.zones), "No"
    states = case.zones["name"].map(areas(capacity).set_index("name")["state"])
    for state, tonnes in pd.Series([zone.scrap_t for zone in forecast(case).zones]).groupby(states).sum().items():
        theirs = published["ACAP 2024 scoping study", f"Australia, {state}", "yearly waste", 2030]
        yield f"ACAP: {state} in 2030, with solar farms", theirs, tonnes, "Only the national life"


def _usa(published: "pd.Series[float]") -> Iterator[Row]:
    case = bundled_case("usa")
    installed = with_tables(case, installs=case.tables["installs"].query(f"year <= {_PV_ICE_INSTALLS_END}"))
    crystalline = 1 - case.default_scenario.thin_film_share
    for year in (2030, 2050):
        key = ("PV ICE, historical installs only", "United States", "cumulative c-Si waste, all sectors", year)
        own = crystalline * _up_to(installed, year, later_installs=0)
        yield f"PV ICE: US crystalline modules of 2021 or before, up to {year}", published[key], own, "No"
    states = pd.Series(us_states_at(case.zones[["lat", "lon"]].to_numpy()))
    for state, year in (("", 2040), ("", 2050), ("CA", 2050), ("NC", 2050), ("TX", 2050)):
        region = ", ".join(filter(None, ("United States", state)))
        theirs = published["PV ICE, PVSC 2021", region, "cumulative end-of-life waste", year]
        part = _part(case, states == f"US-{state}") if state else case
        yield f"PV ICE: {state or 'US'} with growth, up to {year}", theirs, _up_to(part, year), "No"


def _irena(published: "pd.Series[float]") -> Iterator[Row]:
    for name, region in (("usa", "United States"), ("germany", "Germany"), ("china", "China")):
        theirs = published["IRENA and IEA PVPS 2016", region, "cumulative waste", 2050]
        yield f"IRENA: {region}, up to 2050", theirs, _up_to(bundled_case(name), 2050, scrap_model="regular_loss"), "No"
    theirs = published["not named", "Germany", "cumulative waste", 2030]
    yield "Trade press: Germany, up to 2030", theirs, _up_to(bundled_case("germany"), 2030), "No"


def comparison(file: str, capacity: str) -> list[str]:
    """The table's rows of tonnes, in Markdown."""
    table = pd.read_csv(file, encoding="utf-8")
    published = table.groupby(["study", "region", "quantity", "year"])["value"].first()
    rows = [*_australia(published, file, capacity), *_usa(published), *_irena(published)]
    return [
        f"| {what} | {theirs:,.0f} t | {float(f'{own:.3g}'):,.0f} t | {own / theirs - 1:+.0%} | {fitted} |"
        for what, theirs, own, fitted in rows
    ]


if __name__ == "__main__":
    print("\n".join(comparison(*sys.argv[1:])))
