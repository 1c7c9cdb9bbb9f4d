"""Every lever, once: its key, default, range, label, unit and help."""

import math
import unicodedata
from collections.abc import Iterable, Mapping
from dataclasses import replace
from typing import Any, Literal, cast, get_args

from pydantic import BaseModel, ConfigDict, Field, ValidationError, field_validator, model_validator
from pydantic.fields import FieldInfo

from .language.errors import InputError, Problem, suggestion
from .language.i18n import Listed, Text
from .language.units import exact
from .lever import Kind, Lever, accepted
from .money import MARKET_CARBON_PRICE, PAPER_CARBON_PRICE, converted
from .paths import Path, dated, split_key, undated, value_in
from .tiers import TIER_LABELS

LAST_YEAR = 2060


def _lever(
    default: object, label: Text, help: Text, kind: Kind = "number", unit: Text | None = None, **more: Any
) -> Any:
    field = Field(default)
    cast(FieldInfo, field).metadata.append(Lever(label, help, kind, unit, **more))
    return field


def _share(default: float, label: Text, help: Text) -> Any:
    return _lever(default, label, help, "share", most=1)


def _site_limit(tier: str) -> Any:
    label = Text("{tier} sites allowed", tier=TIER_LABELS[tier])
    return _lever(None, label, Text("At most this many sites of the tier may open."), "whole", most=1e6, step=1)


def _capacity_scale(tier: str) -> Any:
    label = Text("{tier}: capacity ×", tier=TIER_LABELS[tier])
    help = Text("Multiplies the least and the most that each site of the tier handles.")
    return _lever(1.0, label, help, most=1e6, step=0.1)


def _build_out_year(label: Text, help: Text) -> Any:
    span = {"least": 1950, "most": 2200, "step": 1}
    return _lever(None, label, help, "whole", None, **span, bears_on="build-out", unset=Text("automatic"))


def _money_a_tonne(default: float | None, label: Text, help: Text, unset: Text | None = None) -> Any:
    return _lever(default, label, help, unit=Text("{currency}/t"), step=10, bears_on="balance", unset=unset)


class Scenario(BaseModel):
    """One setting of every lever, and any `KEY@YEAR`. Frozen and canonical, so equal settings are equal keys."""

    model_config = ConfigDict(frozen=True, extra="allow", allow_inf_nan=False)

    # The shares, and carbon
    collection_rate: float = _share(
        1.0,
        Text("Collected (τ)"),
        Text("The share of each zone's scrap that is collected. Where collection is chosen, the most that can be."),
    )
    dismantling_rate: float = _share(
        0.85,
        Text("Sent to dismantling (α)"),
        Text("The share of collected scrap that is dismantled. The rest is disposed of."),
    )
    remanufacturing_rate: float = _share(
        0.8,
        Text("Remanufactured (β)"),
        Text("The share of dismantled scrap that is remanufactured. The rest is disposed of."),
    )
    carbon_price: float = _lever(
        PAPER_CARBON_PRICE,
        Text("Carbon price on trucking"),
        Text(
            "This price is charged on what the trucks emit. The paper's is about 100 times China's market price, "
            "which was {price} CNY at the end of 2024.",
            price=MARKET_CARBON_PRICE,
        ),
        unit=Text("{currency}/t CO₂e"),
        step=10,
    )
    emission_factor: float = _lever(
        0.1,
        Text("Truck emissions"),
        Text("What hauling one tonne for one kilometre emits."),
        unit=Text("kg CO₂e/t·km"),
        most=1e3,
    )
    emission_cap: float | None = _lever(
        None,
        Text("Emission cap"),
        Text("The most that haulage may emit in the year. Leave it empty for no cap."),
        unit=Text("t CO₂e"),
        step=100,
    )
    objective: Literal["cost", "emissions"] = _lever(
        "cost",
        Text("Aim"),
        Text("With “Least emissions”, pvloop finds the plans whose trucks emit least, and takes the cheapest of them."),
        "choice",
        choices={"cost": Text("Least total cost"), "emissions": Text("Least emissions")},
    )

    # Limits and costs
    max_collection: int | None = _site_limit("collection")
    max_dismantling: int | None = _site_limit("dismantling")
    max_remanufacturing: int | None = _site_limit("remanufacturing")
    max_disposal: int | None = _site_limit("disposal")
    capacity_scale_collection: float = _capacity_scale("collection")
    capacity_scale_dismantling: float = _capacity_scale("dismantling")
    capacity_scale_remanufacturing: float = _capacity_scale("remanufacturing")
    capacity_scale_disposal: float = _capacity_scale("disposal")
    fixed_cost_scale: float = _lever(
        1.0, Text("Fixed costs ×"), Text("Multiplies every site's fixed cost."), most=1e6, step=0.1
    )
    freight_rate: float = _lever(
        0.66,
        Text("Freight rate"),
        Text("The cost of hauling one tonne for one kilometre."),
        unit=Text("{currency}/t·km"),
    )
    removal_cost: float = _lever(
        0.4,
        Text("Taking modules down: cost"),
        Text("The cost of taking modules down where they stand."),
        unit=Text("{currency}/W"),
        step=0.05,
    )
    removal_cost_distributed: float | None = _lever(
        None,
        Text("Taking modules down: small systems"),
        Text("For rooftop and other small systems. Leave it empty to use the cost for the rest."),
        unit=Text("{currency}/W"),
        step=0.05,
    )
    removal_basis: Literal["all", "collected"] = _lever(
        "all",
        Text("Taking modules down is paid on"),
        Text("The paper pays for removing all scrap, collected or not."),
        "choice",
        choices={"all": Text("All scrap"), "collected": Text("Collected scrap")},
    )
    tonnes_per_mw: float = _lever(
        76.0,
        Text("Module weight"),
        Text("Turns megawatts of scrap into tonnes."),
        unit=Text("t/MW"),
        least=0.001,
        most=1e6,
        step=1,
    )
    detour_factor: float = _lever(
        1.33,
        Text("Road detour ×"),
        Text("Road kilometres per straight kilometre, where the case gives no road distance."),
        most=100,
    )
    thin_film_share: float = _lever(
        0.0,
        Text("Thin-film share"),
        Text("The share of the scrap's mass that is thin-film modules. It changes which materials are recovered."),
        "share",
        most=1,
        bears_on="balance",
    )

    # Forced sites
    open_sites: tuple[str, ...] = _lever(
        (), Text("Forced open"), Text("These sites open, whatever they cost."), "sites"
    )
    closed_sites: tuple[str, ...] = _lever((), Text("Forced closed"), Text("These sites stay closed."), "sites")
    plan: str | None = _lever(None, Text("Named plan"), Text("Opens that plan's sites and closes all others."), "plan")

    # The forecast
    scrap_model: Literal["table", "fixed_life", "regular_loss", "early_loss"] = _lever(
        "table",
        Text("Scrap comes from"),
        Text("The case's own table, or a forecast from its installed capacity."),
        "choice",
        choices={
            "table": Text("The case's table"),
            "fixed_life": Text("Fixed life"),
            "regular_loss": Text("Regular loss"),
            "early_loss": Text("Early loss"),
        },
    )
    year: int = _lever(
        2042,
        Text("Year"),
        Text("The year to plan for. It matters when scrap comes from a forecast."),
        "whole",
        least=1950,
        most=2200,
        step=1,
    )
    lifetime: float | None = _lever(
        None,
        Text("Module lifetime"),
        Text("Leave it empty for 25 years with a fixed life, and 30 with the loss models."),
        unit=Text("years"),
        least=1,
        most=100,
        step=1,
        is_constant=True,
    )
    later_installs: float = _lever(
        0.0,
        Text("Later installs ×"),
        Text("What is added each year after the installs table ends, as a multiple of its last ten years' mean."),
        most=100,
        step=0.1,
        is_constant=True,
    )
    total_scrap_t: float | None = _lever(
        None,
        Text("The region's scrap"),
        Text("A known figure for the year, such as an official forecast. The zones' scrap is scaled to add up to it."),
        unit=Text("t"),
        step=1000,
        unset=Text("automatic"),
    )

    # The accounts
    treatment_emissions: float = _lever(
        370.0,
        Text("Treatment emissions"),
        Text("What dismantling one tonne emits. The default is an assumption."),
        unit=Text("kg CO₂e/t"),
        most=1e6,
        step=10,
        bears_on="balance",
    )
    material_price_scale: float = _lever(
        1.0,
        Text("Material prices ×"),
        Text("Multiplies the price of every recovered material."),
        most=1e6,
        step=0.1,
        bears_on="balance",
    )
    module_kg: float = _lever(
        21.0,
        Text("Weight of one module"),
        Text("Turns the cost of a tonne into the cost of a retired module."),
        unit=Text("kg"),
        least=0.001,
        most=1e3,
        step=1,
        bears_on="accounts",
    )

    # The build-out
    first_year: int | None = _build_out_year(
        Text("First year"),
        Text("The year in which the plan over the years begins. Leave it empty to start once there is enough scrap."),
    )
    last_year: int | None = _build_out_year(
        Text("Last year"),
        Text("The year in which the plan over the years ends. Leave it empty for 2060, or the last year with scrap."),
    )
    site_life: int = _lever(
        15,
        Text("Site life"),
        Text("A site that opens stays open this long, and its build cost is spread over these years."),
        "whole",
        Text("years"),
        least=1,
        most=100,
        step=1,
        bears_on="building",
    )
    max_wait: int = _lever(
        3,
        Text("Longest wait"),
        Text("How long collected scrap may be stored in its zone, to even out the years."),
        "whole",
        Text("years"),
        most=50,
        step=1,
        bears_on="build-out",
    )
    storage_cost: float = _lever(
        100.0,
        Text("Storage cost"),
        Text("The cost of keeping one tonne waiting for one year."),
        unit=Text("{currency}/t·year"),
        step=10,
        bears_on="build-out",
        is_constant=True,
    )
    backlog: float | None = _lever(
        None,
        Text("Earlier scrap taken in the first year"),
        Text("The share of what retired before the first year. If empty, a scheme takes none and a build-out all."),
        "share",
        most=1,
        bears_on="build-out",
        unset=Text("automatic"),
        is_constant=True,
    )
    discount_rate: float = _lever(
        0.05,
        Text("Discount rate"),
        Text("How much less a cost counts for each year that it lies ahead."),
        "share",
        most=1,
        bears_on="building",
        is_constant=True,
    )

    # The fund of a scheme
    fund_pays: Literal["all", "gap"] = _lever(
        "all",
        Text("The fund pays"),
        Text("Owners either hand in their modules for nothing, or pay what getting rid of them would have cost."),
        "choice",
        choices={"all": Text("The whole cost"), "gap": Text("Only the cost above landfill")},
        bears_on="fund",
    )
    admin_cost: float = _lever(
        0.0,
        Text("Running the fund"),
        Text("What the fund's own staff and offices cost in a year."),
        unit=Text("{currency}/year"),
        step=10_000,
        bears_on="fund",
    )
    opening_fund: float = _lever(
        0.0,
        Text("Money at the start"),
        Text("What the fund holds before its first year."),
        unit=Text("{currency}"),
        step=100_000,
        bears_on="fund",
        is_constant=True,
    )
    new_module_w: float = _lever(
        500.0,
        Text("Power of a new module"),
        Text("Turns the levy on a watt into the levy on a new module."),
        unit=Text("W"),
        least=1,
        most=1e4,
        step=10,
        bears_on="fund",
        is_constant=True,
    )

    # Policy
    collection: Literal["fixed", "chosen"] = _lever(
        "fixed",
        Text("How much is collected"),
        Text(
            "In the paper, exactly the share τ is collected. Left to themselves, owners and recyclers would "
            "collect up to that share, and only where it pays."
        ),
        "choice",
        choices={"fixed": Text("A fixed share"), "chosen": Text("Only where it pays")},
    )
    collection_target: float = _share(
        0.0, Text("Mandate"), Text("The least share of all scrap that must be collected. 100% is a landfill ban.")
    )
    recycling_subsidy: float = _money_a_tonne(
        0.0, Text("Subsidy"), Text("Paid by the government for each tonne that is dismantled.")
    )
    landfill_tax: float = _money_a_tonne(
        0.0, Text("Landfill tax"), Text("Charged on each tonne that is left uncollected or disposed of.")
    )
    carbon_credit: float = _lever(
        0.0,
        Text("Carbon credit"),
        Text("Paid by the government for the emissions that recovered materials avoid, less those of treatment."),
        unit=Text("{currency}/t CO₂e"),
        step=10,
        bears_on="balance",
    )
    landfill_cost: float | None = _money_a_tonne(
        None,
        Text("Landfill fee"),
        Text(
            "What an owner pays to landfill a tonne that is not collected, unless the zone has a fee of its own. "
            "If you leave it empty, the nearest disposal site's fee is used."
        ),
        Text("automatic"),
    )
    landfill_cost_scale: float = _lever(
        1.0,
        Text("Landfill fees ×"),
        Text("Multiplies the fee for a tonne left uncollected, also in the zones that have their own."),
        most=1e6,
        step=0.1,
        bears_on="balance",
    )
    sold_share: float = _lever(
        0.0,
        Text("Uncollected scrap that is sold"),
        Text(
            "The share of the scrap left uncollected that its owners sell, to workshops or abroad, and do not landfill."
        ),
        "share",
        most=1,
        bears_on="balance",
    )
    sale_price: float = _money_a_tonne(
        0.0, Text("Price of sold scrap"), Text("What owners are paid for a tonne that they sell outside the plan.")
    )
    residue_landfilled: float = _lever(
        0.0,
        Text("Residue that is taxed"),
        Text("The share of what a plant does not recover, such as plastics, that pays the landfill tax."),
        "share",
        most=1,
        bears_on="balance",
    )
    recovery_standard: float = _share(
        0.0,
        Text("Recovery standard"),
        Text(
            "Plants and recyclers that recover less than this share of the mass collected are closed. The EU asks 80%."
        ),
    )
    processing_cost_scale: float = _lever(
        1.0,
        Text("Plants' processing costs ×"),
        Text("Multiplies the cost a tonne of dismantling and remanufacturing."),
        most=1e6,
        step=0.1,
    )

    # Haulage
    distances: Literal["straight", "roads"] = _lever(
        "straight",
        Text("Distances"),
        Text(
            "How a route is measured when the case gives no distance for it. The roads are the world's main "
            "ones, from OpenStreetMap."
        ),
        "choice",
        choices={"straight": Text("Straight line × detour"), "roads": Text("By road")},
    )
    pickup_scale: float = _lever(
        1.0,
        Text("Pickup ×"),
        Text("Multiplies the cost and emissions of hauling to a collection centre, which small trucks do."),
        most=1e3,
        step=0.1,
    )
    max_pickup_km: float | None = _lever(
        None,
        Text("Longest pickup"),
        Text("The farthest that scrap may travel to its collection centre. Leave it empty for no limit."),
        unit=Text("km"),
        most=1e6,
        step=10,
    )

    @field_validator("*", mode="before")
    @classmethod
    def _read(cls, value: Any, info: Any) -> Any:
        """Accept a value as typed in a link, a table or a command."""
        lever = LEVERS[info.field_name]
        if lever.kind == "sites":
            return _site_ids(value)
        if isinstance(value, bool):
            raise ValueError
        if not isinstance(value, str):
            return value
        if value.strip().lower() in ("", "none"):
            return None
        if lever.kind == "plan":
            return value.strip()
        value = unicodedata.normalize("NFKC", value).strip().lower()
        if lever.kind == "share" and value.endswith("%"):
            return round(float(value[:-1]) / 100, 15)
        return value

    @field_validator("*", mode="after")
    @classmethod
    def _in_range(cls, value: Any, info: Any) -> Any:
        lever = LEVERS[info.field_name]
        if not isinstance(value, int | float):
            return value
        if not lever.least <= value <= lever.most:
            raise ValueError
        return value + 0  # turns -0.0 into 0.0

    @model_validator(mode="after")
    def _no_site_both_ways(self) -> "Scenario":
        if both := sorted(set(self.open_sites) & set(self.closed_sites)):
            message = Text("{sites} is in both open_sites and closed_sites. Keep it in one.", sites=Listed(both))
            raise InputError(message)
        return self

    @model_validator(mode="after")
    def _years_in_order(self) -> "Scenario":
        if self.first_year and self.last_year and self.first_year > self.last_year:
            message = Text(
                "first_year {first} is after last_year {last}. Change one of them.",
                first=str(self.first_year),
                last=str(self.last_year),
            )
            raise InputError(message)
        return self

    def __init__(self, /, **settings: Any) -> None:
        """Raises InputError, naming every bad key and value."""
        plain = {key: value for key, value in settings.items() if key in LEVERS}
        points, problems = _points({key: value for key, value in settings.items() if key not in LEVERS})
        try:
            super().__init__(**plain, **points)
        except ValidationError as error:
            problems = [*(_explain(fault, settings) for fault in error.errors()), *problems]
        if problems:
            raise InputError(*problems) from None

    def changed(self, changes: Mapping[str, Any]) -> "Scenario":
        """A copy with these levers moved. A `KEY@YEAR` of None is taken off its path."""
        retyped = {canonical_key(key) for key in changes if key not in LEVERS}
        return Scenario(**{**{key: value for key, value in self if key not in retyped}, **changes})

    def differences(self, base: "Scenario") -> dict[str, Any]:
        keys = {**dict(self), **base.points}
        return {key: self.value(key) for key in keys if self.value(key) != base.value(key)}

    def value(self, key: str) -> Any:
        """That of a setting, or of a `KEY@YEAR`, which is None if it is not on the path."""
        return getattr(self, key) if key in LEVERS else self.points.get(key)

    @property
    def points(self) -> dict[str, float]:
        """Every `KEY@YEAR`."""
        return self.model_extra or {}

    @property
    def paths(self) -> dict[str, Path]:
        found: dict[str, dict[int, float]] = {}
        for point, value in self.points.items():
            key, year = point.split("@")
            found.setdefault(key, {})[int(year)] = value
        return dict(found)

    def without_paths(self, keys: Iterable[str] | None = None) -> "Scenario":
        dropped = set(self.paths if keys is None else keys)
        points = [point for point in self.points if undated(point) in dropped]
        return self.changed(dict.fromkeys(points)) if points else self

    def in_year(self, year: int | None = None) -> "Scenario":
        """The values of that year, or of the scenario's own, with no paths. Before its path, a plain value holds."""
        year = self.year if year is None else year
        values = {key: value_in(path, year) for key, path in self.paths.items() if min(path) <= year}
        plain = self.without_paths()
        return plain.model_copy(update=values | {"year": year}) if values or year != self.year else plain

    def for_year(self, changes: Mapping[str, Any], year: int | None = None) -> dict[str, Any]:
        """The same changes, so that they act in that year: a setting that follows its path there gets a point on it."""
        year = self.year if year is None else year
        moved: dict[str, Any] = {}
        for key, value in changes.items():
            if min(path := self.paths.get(key, {}), default=math.inf) > year or not LEVERS[key].is_for_one_year:
                moved[key] = value
            elif value is None:
                moved |= dict.fromkeys([key, *(dated(key, known) for known in path)])
            elif value != value_in(path, year):
                moved[dated(key, year)] = value
        return moved

    def site_limit(self, tier: str) -> float:
        limit: int | None = getattr(self, f"max_{tier}")
        return math.inf if limit is None else limit

    def capacity_scale(self, tier: str) -> float:
        return float(getattr(self, f"capacity_scale_{tier}"))

    @property
    def distributed_removal_cost(self) -> float:
        own = self.removal_cost_distributed
        return self.removal_cost if own is None else own

    @property
    def is_chosen(self) -> bool:
        return self.collection == "chosen"

    @property
    def least_collected(self) -> float:
        """The share of all scrap that a plan must collect."""
        return min(self.collection_target, self.collection_rate) if self.is_chosen else self.collection_rate

    @property
    def is_target_out_of_reach(self) -> bool:
        return self.collection_target > self.collection_rate


class Levers(dict[str, Lever]):
    """It lists the plain settings, and also describes any `KEY@YEAR` that is asked for."""

    def __missing__(self, key: str) -> Lever:
        name, year = split_key(key)
        if year is None:
            raise KeyError(key)
        return replace(self[name], label=Text("{setting} in {year}", setting=self[name].label, year=year), unset=None)


LEVERS: dict[str, Lever] = Levers({key: field.metadata[0] for key, field in Scenario.model_fields.items()})
INSTRUMENTS = ("recycling_subsidy", "landfill_tax", "carbon_credit", "collection_target")
MONEY_KEYS = tuple(key for key, lever in LEVERS.items() if lever.is_money)


def default_settings(rate: float = 1.0) -> Scenario:
    """The defaults, with their money converted at `rate` CNY a unit."""
    usual = Scenario()
    return usual.changed({key: converted(value, rate) for key, value in usual if key in MONEY_KEYS and value})


def as_text(value: Any) -> str:
    """A lever's value as it is typed in a link, a table or a command."""
    if value is None:
        return "none"
    if isinstance(value, tuple | list):
        return ",".join(value)
    return exact(value) if isinstance(value, float) else str(value)


def is_optional(key: str) -> bool:
    return key not in LEVERS or type(None) in get_args(Scenario.model_fields[key].annotation)


def _site_ids(value: Any) -> tuple[str, ...]:
    if value is None or (isinstance(value, str) and value.strip() == "none"):
        return ()
    ids = value.replace("，", ",").split(",") if isinstance(value, str) else value
    if not isinstance(ids, list | tuple | set | frozenset) or not all(isinstance(i, str) for i in ids):
        raise ValueError
    return tuple(sorted({site.strip() for site in ids} - {""}))


def canonical_key(key: str) -> str:
    name, year = split_key(key)
    return dated(name, int(year)) if year and year.isdecimal() else key


def _points(typed: Mapping[str, Any]) -> tuple[dict[str, float], list[Problem]]:
    """The settings that are no plain lever, read as points of paths, and what is wrong with any."""
    points, problems = dict[str, Any](), list[Problem]()
    for key, value in typed.items():
        try:
            if (point := checked_point(key)) in points:
                raise given_twice(point)
            points[point] = _point_value(point, value)
        except InputError as error:
            problems += error.problems
    return {point: value for point, value in sorted(points.items()) if value is not None}, problems


def typed_settings(assignments: Iterable[tuple[str, Any]]) -> dict[str, Any]:
    """A plain setting that is typed again takes its last value. A year of a path that is typed twice is refused."""
    settings: dict[str, Any] = {}
    for key, value in assignments:
        if (key := canonical_key(key)) in settings and key != undated(key):
            raise given_twice(key)
        settings[key] = value
    return settings


def typed_targets(text: str) -> dict[str, Any]:
    """The points of the target's path, from such as “2028=30%,2035=0.85”."""
    pairs = [part.partition("=") for part in unicodedata.normalize("NFKC", text).replace(";", ",").split(",")]
    if not all(year.strip() and share.strip() for year, _, share in pairs):
        message = Text(
            "“{value}” is not a list of targets. Write a share for each year, as in 2028=30%,2035=85%.", value=text[:80]
        )
        raise InputError(message)
    points = typed_settings((f"collection_target@{year.strip()}", share) for year, _, share in pairs)
    return dict(Scenario(**points).points)


def given_twice(point: str) -> InputError:
    key, year = split_key(point)
    return InputError(Text("{key} is given twice for {year}. Keep one value for each year.", key=key, year=year))


def checked_point(key: str) -> str:
    """A `KEY@YEAR` in its own spelling. Raises InputError if it is none."""
    (name, year), years = split_key(key), LEVERS["year"]
    if name not in LEVERS:
        remedy = suggestion(name, LEVERS, Text("The settings are {keys}.", keys=Listed(LEVERS, 99)))
        raise InputError(Text("{key} is not a setting. {remedy}", key=name, remedy=remedy))
    if not LEVERS[name].may_vary:
        message = Text(
            "{key} cannot differ by year, as only prices, rates, shares, targets and scales can. Give it once, "
            "without @{year}.",
            key=name,
            year=year,
        )
        raise InputError(message)
    if not (year and year.isdecimal() and years.least <= int(year) <= years.most):
        raise InputError(
            Text("“{value}” in {key} is not a year. {remedy}", value=year, key=key, remedy=accepted(years))
        )
    return canonical_key(key)


def _point_value(point: str, value: Any) -> float | None:
    if value is None or str(value).strip().lower() in ("", "none"):
        return None
    key = undated(point)
    if type(value) is float and LEVERS[key].least <= value <= LEVERS[key].most:
        return value + 0
    try:
        return float(getattr(Scenario(**{key: value}), key))
    except InputError:
        remedy = accepted(LEVERS[key])
        raise InputError(
            Text("{key} cannot be “{value}”. {remedy}", key=point, value=str(value)[:80], remedy=remedy)
        ) from None


def _explain(fault: Any, settings: Mapping[str, Any]) -> Problem:
    cause = fault.get("ctx", {}).get("error")
    if isinstance(cause, InputError):
        return cause.problems[0]
    key = str(fault["loc"][0])
    value = str(settings[key])[:80]
    if key in INSTRUMENTS and LEVERS[key].is_money and value.strip().startswith("-"):
        message = Text(
            "{key} cannot be “{value}”. Use 0 or more: landfill_tax is what the government charges, and "
            "recycling_subsidy is what it pays.",
            key=key,
            value=value,
        )
        return Problem(message)
    return Problem(Text("{key} cannot be “{value}”. {remedy}", key=key, value=value, remedy=accepted(LEVERS[key])))
