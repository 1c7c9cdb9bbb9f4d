"""The strings that need translating."""

import ast

from tests.support.paths import ROOT

SOURCES = [
    ROOT / "app.py",
    *(f for folder in ("pages", "ui", "model") for f in sorted((ROOT / folder).rglob("*.py"))),
]


def source_strings():
    """Babel's own extractor misses a call inside an f-string."""
    calls = (
        node
        for file in SOURCES
        for node in ast.walk(ast.parse(file.read_text(encoding="utf-8")))
        if isinstance(node, ast.Call) and getattr(node.func, "id", "") in ("_", "Text")
    )
    return list(
        dict.fromkeys(
            filter(
                None, (getattr(call.args[0], "value", None) for call in calls if isinstance(call.args[0], ast.Constant))
            )
        )
    )
