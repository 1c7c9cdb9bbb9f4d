"""What a public study returns, where that is not its own last step. Attributes are named as in the commands' JSON."""

from collections.abc import Mapping
from dataclasses import asdict, dataclass, field, replace
from typing import Any

from .case import Case
from .formulation.fitting import Fit
from .formulation.fund import Fund, Levy, fund_of
from .formulation.plan import NoPlan, Warned
from .formulation.schedule import Schedule, Year
from .studies.build_out import BuildOut
from .studies.futures import Ranges
from .studies.robustness import CandidatePlan, Robustness
from .studies.variants import Trial


@dataclass(frozen=True)
class BuildOutResult(Schedule):
    """Which sites are open in each year, and what that is compared with."""

    _study: BuildOut = field(repr=False, compare=False)

    @property
    def peak_year(self) -> int:
        return self._study.peak_year

    @property
    def peak_sites(self) -> tuple[str, ...] | None:
        """The best found for that year by itself. None if time ran out first."""
        return self._study.peak_plan.sites if self._study.peak_plan else None

    @property
    def without_waiting(self) -> Schedule | NoPlan | None:
        """The same years with `max_wait=0`. None if nothing waits."""
        return self._study.without_waiting

    def to_dict(self) -> dict[str, Any]:
        return self._study.to_dict()


@dataclass(frozen=True)
class SchemeYear(Year):
    """A year of the schedule, with the fund's figures under the level levy."""

    target: float
    new_mw: float
    outlay: float
    pay_as_you_go_per_w: float | None
    income: float
    fund_balance: float
    owners_pay: float
    government_pays: float


@dataclass(frozen=True)
class SchemeResult(BuildOutResult):
    """A build-out, with the levy on new modules that pays for it."""

    years: tuple[SchemeYear, ...]
    fund: Fund = field(repr=False)

    @classmethod
    def of(cls, case: Case, study: BuildOut, schedule: Schedule) -> "SchemeResult":
        fund = fund_of(case, schedule)
        years = (SchemeYear(**vars(year) | vars(own)) for year, own in zip(schedule.years, fund.years, strict=True))
        return cls(**vars(replace(schedule, years=tuple(years))), _study=study, fund=fund)

    @property
    def levy(self) -> Levy:
        return self.fund.levy

    @property
    def pays_from(self) -> int | None:
        return self.fund.pays_from

    def to_dict(self) -> dict[str, Any]:
        return self.fund.added_to(super().to_dict())


@dataclass(frozen=True)
class YearScrap:
    year: int
    scrap_mw: float
    scrap_t: float


@dataclass(frozen=True)
class ZoneScrap:
    id: str
    scrap_mw: float
    scrap_t: float


@dataclass(frozen=True)
class ForecastResult(Warned):
    """The region's scrap in each year, and each zone's in the scenario's year."""

    scrap_model: str
    lifetime: float
    years: tuple[YearScrap, ...]
    year: int
    zones: tuple[ZoneScrap, ...]
    fit: Fit | None = None  # if known tonnes were given

    def to_dict(self) -> dict[str, Any]:
        lists = {key: list(map(asdict, getattr(self, key))) for key in ("years", "zones")}
        fit = {"fit": self.fit.to_dict()} if self.fit else {}
        return {key: getattr(self, key) for key in ("scrap_model", "lifetime", "year", "warnings")} | lists | fit


@dataclass(frozen=True)
class RobustResult(Warned):
    """The futures drawn, and how the plans found in them fare in all of them."""

    samples: int
    seed: int
    ranges: Ranges
    recommendation: str
    futures: tuple[Trial, ...]
    open_share: Mapping[str, float]
    futures_priced: int
    plans: tuple[CandidatePlan, ...]  # the safest first
    recommended: CandidatePlan | None  # None if no plan is feasible in any future
    study: Robustness = field(repr=False, compare=False)

    def to_dict(self) -> dict[str, Any]:
        return {
            "samples": self.samples,
            "seed": self.seed,
            "ranges": {key: list(ends) for key, ends in self.ranges.items()},
            "recommendation": self.recommendation,
            "futures": [trial.to_dict() for trial in self.futures],
            "open_share": dict(self.open_share),
            "futures_priced": self.futures_priced,
            "plans": [
                candidate.to_dict() | {"is_recommended": candidate is self.recommended} for candidate in self.plans
            ],
            "warnings": self.warnings,
        }
