"""Named scenarios in a versioned JSON file."""

import json
from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field, replace
from typing import Any

from ..case import Case
from ..language.errors import InputError, Problem
from ..language.i18n import Listed, Text
from ..money import is_yuan, same_currency
from ..scenario import Scenario
from ..version import __version__
from .case_notes import forecast_correction
from .editing.currency import carried_settings, check_rate

FORMAT = "pvloop-scenarios"
FORMAT_VERSION = 1


@dataclass(frozen=True)
class ScenarioFile:
    file: str
    scenarios: dict[str, dict[str, Any]]
    case_name: str | None = None
    case_fingerprint: str | None = None
    currency: str | None = None
    exchange_rate: float | None = None
    moves: dict[str, dict[str, Any]] = field(default_factory=dict)  # from its case's own settings, if it says

    def in_currency_of(self, case: Case) -> "ScenarioFile":
        """On another case than its own, a scenario that says which levers were moved keeps only those."""
        currency = self.currency or case.currency
        used = self.scenarios | (self.moves if self._is_for_another(case) else {})
        scenarios = {
            name: carried_settings(settings, currency, self.exchange_rate, case) for name, settings in used.items()
        }
        return replace(self, scenarios=scenarios)

    def mismatch(self, case: Case, used: Iterable[Mapping[str, Any]] | None = None) -> Text | None:
        """What to tell someone who opens its scenarios, or just those `used`, on this case."""
        found = self._difference(case, used)
        if found and self.moves and self._is_for_another(case):
            return Text("{difference} Only the levers that had been moved are used.", difference=found)
        return found

    def _is_for_another(self, case: Case) -> bool:
        return self.case_fingerprint not in (None, case.fingerprint)

    def _difference(self, case: Case, used: Iterable[Mapping[str, Any]] | None) -> Text | None:
        if self.currency and not same_currency(self.currency, case.currency):
            if self.exchange_rate and case.exchange_rate:
                remedy = Text("Its money was converted.")
            else:
                remedy = Text("With no rate to convert by, this case's own prices are used.")
            return Text(
                "{file} was made for a case in {theirs}, and this one is in {ours}. {remedy}",
                file=self.file,
                theirs=self.currency,
                ours=case.currency,
                remedy=remedy,
            )
        if self.case_name not in (None, case.name.plain):
            return Text(
                "{file} was made for the case “{theirs}”, and this is “{ours}”.",
                file=self.file,
                theirs=self.case_name,
                ours=case.name,
            )
        if self.case_fingerprint in (None, case.fingerprint):
            return None
        if correction := forecast_correction(case, str(self.case_fingerprint)):
            scenarios = map(case.default_scenario.changed, self.scenarios.values() if used is None else used)
            is_forecast = any(scenario.scrap_model != "table" for scenario in scenarios)
            return Text("{file}: {note}", file=self.file, note=correction) if is_forecast else None
        return Text("{file} was made for a different case of the same name: the data differ.", file=self.file)

    def pick(self, name: str | None) -> dict[str, Any]:
        if name is not None and name not in self.scenarios:
            message = Text(
                "It has no scenario called {name}. Use one of {choices}.", name=name, choices=Listed(self.scenarios)
            )
            raise InputError(Problem(message, self.file))
        return self.scenarios[name or next(iter(self.scenarios))]


def case_record(case: Case) -> dict[str, Any]:
    """What a file of settings says of the case that it was made for."""
    return {
        "name": case.name.plain,
        "fingerprint": case.fingerprint,
        "currency": case.currency,
        "exchange_rate": case.exchange_rate,
    }


def write_scenario_file(case: Case, scenarios: Mapping[str, Scenario]) -> bytes:
    """Every lever is written, so the file means the same if a default ever changes."""
    content = {
        "format": FORMAT,
        "format_version": FORMAT_VERSION,
        "pvloop_version": __version__,
        "case": case_record(case),
        "scenarios": [
            {
                "name": name,
                "settings": scenario.model_dump() | scenario.differences(case.default_scenario),
                "moved": list(scenario.differences(case.default_scenario)),
            }
            for name, scenario in scenarios.items()
        ],
    }
    return json.dumps(content, indent=2, ensure_ascii=False).encode()


def read_scenario_file(file: str, content: bytes) -> ScenarioFile:
    """Also reads a bare object of settings, and the JSON of a result."""
    try:
        saved = _parse(
            file, json.loads(json.dumps(json.loads(content), ensure_ascii=False).encode())
        )  # half a character fails
    except InputError:
        raise
    except json.JSONDecodeError as error:
        message = Text("It is not valid JSON at line {line}. Save it again from the Compare page.", line=error.lineno)
        raise InputError(Problem(message, file)) from None
    except (ValueError, TypeError, KeyError, AttributeError, RecursionError):
        message = Text("It is not a file of named scenarios. Save it again from the Compare page.")
        raise InputError(Problem(message, file)) from None
    problems = []
    for name, settings in saved.scenarios.items():
        try:
            Scenario().changed(settings)
        except InputError as error:
            problems += [Problem(problem.message, file, id=name) for problem in error.problems]
    if problems:
        raise InputError(*problems)
    return saved


def _parse(file: str, content: Any) -> ScenarioFile:
    if (version := content.pop("format_version", FORMAT_VERSION)) != FORMAT_VERSION:
        message = Text(
            "It is in format {found}, and this pvloop reads format {known}. Update pvloop.",
            found=version,
            known=FORMAT_VERSION,
        )
        raise InputError(Problem(message, file))
    moves = {}
    if "scenarios" in content:
        scenarios = {str(entry["name"]): {**entry["settings"]} for entry in content["scenarios"]}
        if not 0 < len(scenarios) == len(content["scenarios"]):
            raise ValueError
        moves = {
            str(entry["name"]): {key: value for key, value in entry["settings"].items() if key in entry["moved"]}
            for entry in content["scenarios"]
            if "moved" in entry
        }
    else:
        scenarios = {str(Text("Loaded scenario")): {**content.get("settings", content)}}
    case = content.get("case", {})
    currency = str(case.get("currency") or "")
    if (rate := 1.0 if is_yuan(currency) else case.get("exchange_rate")) is not None:
        check_rate(rate)
    return ScenarioFile(file, scenarios, case.get("name"), case.get("fingerprint"), currency or None, rate, moves)
