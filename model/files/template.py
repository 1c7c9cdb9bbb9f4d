"""A small made-up case to type over."""

import pandas as pd

from ..case import Case
from ..case.presets import MONEY_LEVERS
from ..case.schema import FORMAT_VERSION, RATE_KEY
from ..money import PRICES_CURRENCY
from .assembly import assemble
from .bundle import contents_of
from .editing.candidates import propose_sites

TEMPLATE = "template"


def template_case() -> Case:
    zones = pd.DataFrame(
        [
            ("Z1", "North", 37.2, 117.5, 40_000.0),
            ("Z2", "East", 36.4, 119.6, 25_000.0),
            ("Z3", "South", 35.3, 117.9, 60_000.0),
        ],
        columns=["id", "name", "lat", "lon", "scrap_t"],
    ).assign(source="placeholder")
    settings = {"name": "My region", "currency": PRICES_CURRENCY, RATE_KEY: "", "format_version": str(FORMAT_VERSION)}
    settings |= dict.fromkeys(("collection_rate", "dismantling_rate", "remanufacturing_rate", *MONEY_LEVERS), "")
    tables = {"zones": zones, "settings": pd.DataFrame(settings.items(), columns=["key", "value"])}
    return assemble(contents_of(tables), make_sites=propose_sites)
