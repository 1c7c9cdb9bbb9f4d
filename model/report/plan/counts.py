"""What people count in a plan: new plants, recyclers in use and collection centres. Landfills are in no count."""

from collections.abc import Collection
from dataclasses import dataclass
from functools import lru_cache

from ...case import Case
from ...formulation.plan import Plan
from ...formulation.plants import plant_members
from ...language.i18n import Listed, Text, _

NEW_PLANTS, RECYCLERS, CENTRES = Text("New plants"), Text("Recyclers in use"), Text("Collection centres")


@dataclass(frozen=True)
class Counts:
    new_plants: int
    recyclers: int
    centres: int

    @classmethod
    def among(cls, case: Case, ids: Collection[str]) -> "Counts":
        """`ids` are those of the open sites, and of any recyclers in use."""
        centres, dismantling, remanufacturing = (
            [site for site in ids if case.tier_of.get(site) == tier]
            for tier in ("collection", "dismantling", "remanufacturing")
        )
        plants = plant_members(case, dismantling, remanufacturing)
        return cls(len(plants), len(set(ids) & set(case.recycler_ids)), len(centres))

    @classmethod
    def of(cls, case: Case, plan: Plan) -> "Counts":
        return cls.among(case, in_use(plan))

    def labelled(self, case: Case) -> dict[Text, int]:
        """Recyclers are counted only in a case that has some."""
        recyclers = {RECYCLERS: self.recyclers} if case.recycler_ids else {}
        return {NEW_PLANTS: self.new_plants, **recyclers, CENTRES: self.centres}

    def __str__(self) -> str:
        plants = {0: _("no new plant"), 1: _("one new plant")}.get(self.new_plants)
        recyclers = _("one recycler") if self.recyclers == 1 else _("{count} recyclers", count=self.recyclers)
        centres = {0: _("no collection centre"), 1: _("one collection centre")}.get(self.centres)
        first = [plants or _("{count} new plants", count=self.new_plants), *[recyclers] * bool(self.recyclers)]
        last = centres or _("{count} collection centres", count=self.centres)
        return _("{one} and {other}", one=Listed(first), other=last)


def in_use(plan: Plan) -> tuple[str, ...]:
    """The open sites, and then the recyclers that take something."""
    return (*plan.sites, *plan.recyclers)


def plant_places(case: Case, ids: Collection[str]) -> list[str]:
    """The names of the new plants' places and of the recyclers among these, each once."""
    plants = (one for one in ids if case.tier_of.get(one) not in ("collection", "disposal"))
    return list(dict.fromkeys(str(case.names[one]) for one in plants))


@lru_cache(maxsize=8)
def free_landfills(case: Case) -> frozenset[str]:
    """Those that cost nothing to keep, so that a plan only uses them and never opens them."""
    sites = case.sites
    is_free = (sites["fixed_cost"].fillna(0) == 0) & (sites["build_cost"].fillna(0) == 0)
    return frozenset(sites.loc[(sites["tier"] == "disposal") & is_free, "id"])
