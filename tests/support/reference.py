"""The reference answers and their cases. tests/data/SOURCES.md says where they come from."""

import csv

from model import Case, load_case
from tests.support.paths import REFERENCE


def reference_rows(name: str) -> list[dict[str, str]]:
    return list(csv.DictReader((REFERENCE / name).read_text(encoding="utf-8").splitlines()))


def reference_case(name: str) -> Case:
    """`shandong-2025` has no folder, as the bundled case has the same tables."""
    return load_case("shandong" if name == "shandong-2025" else REFERENCE / name)
