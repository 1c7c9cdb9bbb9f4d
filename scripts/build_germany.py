"""Rebuilds the bundled case data/germany from the Marktstammdatenregister's capacity by district.

python -m scripts.build_germany germany_districts_mw.csv

The file has lat, lon and the cumulative MW under each of its years, for each district.
"""

import re
import sys

import pandas as pd

from model import Case
from model.files.loading import DATA_FOLDER
from model.files.writing import save_case
from model.places.clustering import centres_of, clustered
from model.places.towns import Place, place_at
from scripts.regions import imported, nearest, ready_to_use, towns_of, with_tables

YEAR = 2035
ZONES = 100  # few enough to be proven within seconds
_TITLES = re.compile(r"^(Universitäts- und )?Hansestadt | in Bayern$| in der Oberpfalz$")
# Model-written, for the towns that the gazetteer has in no Chinese, or not as the mainland writes them.
_CHINESE = {
    "Aalen": "阿伦",
    "Arnsberg": "阿恩斯贝格",
    "Frankfurt (Oder)": "奥得河畔法兰克福",
    "Halle (Saale)": "哈雷",
    "Ingolstadt": "因戈尔施塔特",
    "Kempten (Allgäu)": "肯普滕",
    "Koblenz": "科布伦茨",
    "Meppen": "梅彭",
    "Nordhorn": "诺德霍恩",
    "Saarbrücken": "萨尔布吕肯",
    "Schwandorf": "施万多夫",
    "Schwedt (Oder)": "施韦特",
    "Siegen": "锡根",
    "Villingen-Schwenningen": "菲林根-施文宁根",
    "Wolfenbüttel": "沃尔芬比特尔",
}


def germany(capacity: str) -> Case:
    districts = pd.read_csv(capacity, encoding="utf-8")
    mw = districts.filter(regex=r"^\d{4}$")
    points, weights = districts[["lat", "lon"]].to_numpy(), mw.iloc[:, -1].to_numpy()
    members = clustered(points, weights, ZONES)
    zones = pd.DataFrame(centres_of(points, weights, members), columns=["lat", "lon"])
    largest = _known_towns(zones)
    zones.insert(0, "name", [_TITLES.sub("", town.name) for town in largest])
    table = zones.join(mw.groupby(members).sum().round(3))
    case = imported(table, costs="europe", process="both", earlier="country")
    chinese = {name: town.name_zh for name, town in zip(zones["name"], largest, strict=True)} | _CHINESE
    named = {
        name: case.tables[name].assign(name_zh=case.tables[name]["name"].map(chinese)) for name in ("zones", "sites")
    }
    return ready_to_use(with_tables(case, **named), YEAR)


def _known_towns(zones: pd.DataFrame) -> list[Place]:
    """For each zone, the largest town that is nearer to it than to any other, or else the nearest that is left."""
    towns = towns_of("DE")
    rows = towns.index.to_series().groupby(nearest(towns, zones)).first().to_dict()
    for zone in zones.index.difference(list(rows)):
        left = towns.drop(index=list(rows.values()))
        rows[zone] = left.index[nearest(zones.loc[[zone]], left)[0]]
    return [place_at(rows[zone]) for zone in zones.index]


if __name__ == "__main__":
    save_case(germany(sys.argv[1]), DATA_FOLDER / "germany")
