"""The direction of imports, as docs/architecture.md gives it."""

import ast
from importlib.util import resolve_name

import pytest

from tests.support.paths import ROOT

ORDER = [
    *(
        "version",
        "code_version",
        "arrays",
        "money",
        "language",
        "tiers",
        "lever",
        "paths",
        "scenario",
        "places",
        "case",
        "files",
        "formulation",
        "solving",
        "studies",
    ),
    *("service", "report", "results", "api", "cli"),
]
ENTRY_POINTS = {"__init__", "__main__"}
DASHBOARD = {"streamlit", "app", "ui", "pages"}
PROCESSES = {"multiprocessing", "subprocess", "loky", "dask", "distributed"}
WORKBOOK_READER = "model/files/formats/workbooks.py"  # in a process of its own, as a failed allocation aborts it


def imports(source, package):
    """Each name imported anywhere in the source, in full, and whether the import was relative."""
    for node in ast.walk(ast.parse(source)):
        if isinstance(node, ast.Import):
            yield from ((alias.name, False) for alias in node.names)
        elif isinstance(node, ast.ImportFrom):
            module = resolve_name("." * node.level + (node.module or ""), package)
            yield from ((f"{module}.{alias.name}", node.level > 0) for alias in node.names)


def forbidden(path, source):
    parts = path.removesuffix(".py").split("/")
    layer = parts[1]
    allowed = ORDER if layer in ENTRY_POINTS else ORDER[: ORDER.index(layer) + 1]
    barred = DASHBOARD | {"pvloop"} | (set() if "service" in allowed or path == WORKBOOK_READER else PROCESSES)
    return [
        name
        for name, is_relative in imports(source, ".".join(parts[:-1]))
        for top, *rest in [name.split(".")]
        if top in barred or (top == "model" and not (is_relative and rest[0] in allowed))
    ]


def sources(folder="model"):
    return {path.relative_to(ROOT).as_posix(): path for path in (ROOT / folder).rglob("*.py")}


def test_every_part_of_the_model_has_its_place_in_the_order():
    assert {name.split("/")[1].removesuffix(".py") for name in sources()} == {*ORDER, *ENTRY_POINTS}


def test_the_model_imports_one_way_and_never_the_dashboard():
    found = {name: forbidden(name, path.read_text(encoding="utf-8")) for name, path in sources().items()}
    assert {name: wrong for name, wrong in found.items() if wrong} == {}


@pytest.mark.parametrize(
    ("path", "source"),
    [
        ("model/case/checks.py", "from ..files.loading import load_case"),
        ("model/case/__init__.py", "from .. import solve"),
        ("model/solving/milp/solver.py", "def late():\n    from ... import service"),
        ("model/solving/solve.py", "import multiprocessing"),
        ("model/report/style.py", "import streamlit as st"),
        ("model/cli/plans.py", "from ui.text import md"),
        ("model/cli/plans.py", "from model.case import Case"),
    ],
)
def test_a_wrong_import_is_noticed(path, source):
    assert forbidden(path, source)


def borrowed(path, source):
    """What it takes from a test module, a conftest or the benchmarks."""
    return [
        name
        for name, _ in imports(source, ".".join(path.split("/")[:-1]))
        if name.split(".")[0] in ({"tests"} if path.startswith("benchmarks/") else {"tests", "benchmarks"})
        and not f"{name}.".startswith("tests.support.")
    ]


def test_tests_and_benchmarks_share_only_what_is_in_support():
    files = sources("tests") | sources("benchmarks")
    found = {name: borrowed(name, path.read_text(encoding="utf-8")) for name, path in files.items()}
    assert {name: wrong for name, wrong in found.items() if wrong} == {}


@pytest.mark.parametrize(
    ("path", "source"),
    [
        ("tests/api/test_api.py", "from tests.cli.test_cli import tiny"),
        ("tests/files/test_editing.py", "from .test_currency import case_of"),
        ("tests/support/cases.py", "import benchmarks.generated"),
        ("benchmarks/solving.py", "from tests import conftest"),
    ],
)
def test_a_borrowed_helper_is_noticed(path, source):
    assert borrowed(path, source)
