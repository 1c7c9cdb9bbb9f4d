"""What a label in a lanes table stands for: an id, or everything that bears a name."""

from collections import defaultdict

import pandas as pd

from ...case.schema import plain
from ...language.errors import suggestion
from ...language.i18n import Text
from ...tiers import LEGS, ZONE
from ..cells.words import is_total

_MOST_SUGGESTIONS = 20  # each one searches every place


class Places:
    """The zones and sites that a label can stand for."""

    def __init__(self, zones: pd.DataFrame, sites: pd.DataFrame) -> None:
        self.tier = dict.fromkeys(zones["id"], ZONE) | dict(zip(sites["id"], sites["tier"], strict=True))
        self.names = {name for table in (zones, sites) for column in ("name", "name_zh") for name in table[column]}
        self._by_id: dict[str, list[str]] = defaultdict(list)
        self._by_name: dict[str, dict[str, None]] = defaultdict(dict)
        self._suggestions = 0
        for table in (zones, sites):
            for place, *names in zip(table["id"], table["name"], table["name_zh"], strict=True):
                self._by_id[place.casefold()].append(place)
                for name in filter(None, names):
                    self._by_name[_name_key(name)][place] = None

    def with_id(self, label: str) -> str | None:
        if label in self.tier:
            return label
        found = self._by_id.get(label.casefold(), [])
        return found[0] if len(found) == 1 else None

    def bearing(self, label: str) -> list[str]:
        """Everything with this name, or else the one with this id."""
        found = dict(self._by_name.get(_name_key(label), {}))
        if place := self.with_id(label):
            found[place] = None
        return list(found)

    def is_name(self, label: str) -> bool:
        return _name_key(label) in self._by_name

    def is_total(self, label: str) -> bool:
        return is_total(label) and not self.bearing(label)

    def is_lane(self, sender: str, receiver: str) -> bool:
        return (self.tier[sender], self.tier[receiver]) in LEGS

    def unknown(self, label: str) -> Text:
        remedy = Text("Use an id or a name from the zones or sites.")
        self._suggestions += 1
        if self._suggestions <= _MOST_SUGGESTIONS:
            remedy = suggestion(label, [*self.tier, *self.names], remedy)
        return Text("“{value}” is not a zone or a site. {remedy}", value=label[:60], remedy=remedy)


def _name_key(name: str) -> str:
    return plain(name).removesuffix("市") or name
