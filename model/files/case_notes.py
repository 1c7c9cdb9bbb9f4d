"""What is known about a bundled case beyond its tables: the .toml files in the data folder."""

import csv
import tomllib
from dataclasses import dataclass, field, replace
from functools import cache
from typing import Any

from ..case import Case
from ..language.i18n import Name
from .loading import DATA_FOLDER, bundled_case


@dataclass(frozen=True)
class CaseNotes:
    caveat: Name | None = None
    sources: tuple[tuple[Name, Name], ...] = ()  # title and text
    presets: dict[Name, dict[str, Any]] = field(default_factory=dict)
    published: dict[str, Name] = field(default_factory=dict)  # the caveat of each named plan that is from a paper
    scope: Name | None = None  # what its tonnes cover, for beside their range
    needs: dict[Name, list[str]] = field(default_factory=dict)  # by a source's title: the table and column it is about


def notes_of(case: Case) -> CaseNotes:
    """It goes with the candidate sites, so that a copy keeps it when it is saved, renamed or partly edited."""
    sites = set(zip(case.sites["id"], case.sites["name"], strict=True))
    notes = next((found for known, found in _bundled() if 2 * len(sites & known) > len(sites)), CaseNotes())
    # A copy of an earlier version has the sites, but not what was added since.
    lacking = {title for title, (table, column) in notes.needs.items() if case.tables[table][column].isna().all()}
    return replace(notes, sources=tuple(one for one in notes.sources if one[0] not in lacking)) if lacking else notes


def forecast_correction(case: Case, fingerprint: str) -> Name | None:
    """If the case is a bundled one that once had this fingerprint: what to tell of its forecast."""
    for notes in _notes():
        for name, fingerprints in notes.get("earlier", {}).get("fingerprints", {}).items():
            if fingerprint in fingerprints and bundled_case(name) == case:
                return _words(notes["earlier"]["forecast"])
    return None


@cache
def _notes() -> list[dict[str, Any]]:
    return [tomllib.loads(file.read_text(encoding="utf-8")) for file in sorted(DATA_FOLDER.glob("*.toml"))]


@cache
def _bundled() -> list[tuple[set[tuple[str, str]], CaseNotes]]:
    found = []
    for notes in _notes():
        own = CaseNotes(
            _words(notes["caveat"]) if "caveat" in notes else None,
            tuple((_words(source["title"]), _words(source["text"])) for source in notes.get("sources", ())),
            {_words(preset["label"]): preset["changes"] for preset in notes.get("presets", ())},
            {plan: _words(caveat) for plan, caveat in notes.get("published", {}).items()},
            _words(notes["scope"]) if "scope" in notes else None,
            {_words(source["title"]): source["needs"] for source in notes.get("sources", ()) if "needs" in source},
        )
        for name in notes["cases"]:
            with (DATA_FOLDER / name / "sites.csv").open(encoding="utf-8-sig", newline="") as sites:
                found.append(({(row["id"], row["name"]) for row in csv.DictReader(sites)}, own))
    return found


def _words(by_language: dict[str, str]) -> Name:
    return Name(by_language["en"], by_language.get("zh", ""))
