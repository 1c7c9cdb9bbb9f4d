"""The plants of a plan as people count them, each with its size and its investment. Neither steers the plan."""

from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass, field, replace
from functools import lru_cache
from typing import Any

from ..case import Case
from ..files.editing.cost_books import book_in_force
from .materials import materials_of
from .usage import Usage


@dataclass(frozen=True)
class Plant:
    """A recycler in use, or a site to build. A remanufacturing site stands for the dismantling at its place too."""

    id: str
    exists: bool
    process: str
    tonnes: float
    investment: float  # in a plan over the years, what is invested in that year
    size_t: float  # the most that it has taken in any year so far
    build_costs: Mapping[str, float] = field(default_factory=dict, repr=False)  # of its sites, by id
    capital_per_t: float = field(default=0.0, repr=False)  # with none, the book's, which is inside its cost a tonne

    def to_dict(self) -> dict[str, Any]:
        return {key: getattr(self, key) for key in ("id", "exists", "process", "tonnes", "investment", "size_t")}


def plant_members(case: Case, dismantling: Sequence[str], remanufacturing: Sequence[str]) -> dict[str, list[str]]:
    """The sites that make up each new plant, by the plant's id."""
    beside = {case.points[site]: site for site in reversed(remanufacturing)}
    members = {site: [site] for site in remanufacturing}
    for site in dismantling:
        members.setdefault(beside.setdefault(case.points[site], site), []).append(site)
    return members


def plants_of(usage: Usage) -> tuple[Plant, ...]:
    """Those to build, and then the recyclers, each with the largest first."""
    case, received = usage.network.case, usage.received
    members = plant_members(case, usage.open["dismantling"], usage.open["remanufacturing"])
    plants = []
    for site, sites in members.items():
        process, tonnes = case.process_of.get(site, ""), received[site]
        own = {one: _build_costs(case)[one] * usage.network.scenario.fixed_cost_scale for one in sites}
        capital = _capital(case, process) if site in case.process_of and not any(own.values()) else 0.0
        plants.append(Plant(site, False, process, tonnes, sum(own.values()) + capital * tonnes, tonnes, own, capital))
    for recycler in case.recycler_ids:
        if tonnes := received[recycler]:
            plants.append(Plant(recycler, True, case.process_of[recycler], tonnes, 0.0, tonnes))
    return tuple(sorted(plants, key=lambda plant: (plant.exists, -plant.tonnes)))


def over_the_years(years: Iterable[tuple[Plant, ...]]) -> Iterator[tuple[Plant, ...]]:
    """Each year's plants, with their sizes so far. A build cost falls due on opening, and capital as a plant grows."""
    sizes, was_open = dict[str, float](), set[str]()

    def grown(plant: Plant) -> Plant:
        before = sizes.get(plant.id, 0.0)
        sizes[plant.id] = size = max(before, plant.tonnes)
        building = sum(cost for site, cost in plant.build_costs.items() if site not in was_open)
        return replace(plant, size_t=size, investment=building + plant.capital_per_t * (size - before))

    for plants in years:
        yield tuple(map(grown, plants))
        was_open = {site for plant in plants for site in plant.build_costs}


@lru_cache(maxsize=8)
def _build_costs(case: Case) -> dict[str, float]:
    return dict(zip(case.sites["id"], case.sites["build_cost"].fillna(0), strict=True))


@lru_cache(maxsize=32)
def _capital(case: Case, process: str) -> float:
    """For a yearly tonne. A process of another name is of high value if it recovers silver or silicon. 0 if unknown."""
    if case.exchange_rate is None:
        return 0.0
    precious = [m.yields[process] for m in materials_of(case) if m.name.plain.casefold() in ("silver", "silicon")]
    kind = process if process in ("bulk", "high_value") else "high_value" if any(precious) else "bulk"
    book = book_in_force(case)
    return book.money_for(case, book.figures[f"{kind}_capital"].central)
