"""Rebuilds data/world/capacity.csv from IRENA's cumulative solar MW, as Our World in Data gives it.

python -m scripts.build_capacity countries_mw.csv

The file has a row for each country, with its three-letter ISO code under `code`, and a column for each year.
"""

import sys

import pandas as pd

from model.places.capacity import CAPACITY_FILE
from model.places.countries import country_named

if __name__ == "__main__":
    published = pd.read_csv(sys.argv[1], encoding="utf-8")
    codes = pd.Index([country_named(code, may_be_code=True) for code in published["code"]], name="country")
    table = published.filter(regex=r"^\d{4}$").set_axis(codes)
    table[codes.notna()].sort_index().to_csv(CAPACITY_FILE, float_format="%.10g", lineterminator="\n", encoding="utf-8")
