"""Rebuilds the bundled case data/usa from the US Large-Scale Solar Photovoltaic Database.

python -m scripts.build_usa uspvdb_v3_0_20250430.csv
"""

import sys

from model import Case, import_case
from model.files.loading import DATA_FOLDER
from model.files.writing import save_case

ZONES = 100  # few enough to be proven within seconds


def usa(plants: str) -> Case:
    return import_case(plants, costs="us", zones=ZONES).case


if __name__ == "__main__":
    save_case(usa(sys.argv[1]), DATA_FOLDER / "usa")
