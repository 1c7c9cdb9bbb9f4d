"""Translation. The language belongs to the running thread, so each visitor has their own."""

import io
from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from dataclasses import dataclass
from functools import cache
from pathlib import Path

from babel.messages.pofile import read_po

LANGUAGES = {"en": "English", "zh": "中文"}
LOCALE_FOLDER = Path(__file__).parent / "locale"

_language: ContextVar[str] = ContextVar("language", default="en")


def current_language() -> str:
    return _language.get()


@contextmanager
def speaking(language: str) -> Iterator[None]:
    token = _language.set(language)
    try:
        yield
    finally:
        _language.reset(token)


@cache
def catalogue(language: str) -> dict[str, str]:
    """A language's .po files, one for each topic, read as they are so that no build step can leave them stale."""
    return {
        str(message.id): str(message.string)
        for file in sorted((LOCALE_FOLDER / language).glob("*.po"))
        for message in read_po(io.BytesIO(file.read_bytes()), charset="utf-8")
        if message.id and message.string and not message.fuzzy
    }


def _(template: str, /, **values: object) -> str:
    """Translate now, and fill in the placeholders."""
    translated = catalogue(current_language()).get(template, template)
    return translated.format(**values) if values else translated


class Text:
    """A message that is translated when shown, so a cached result serves every language."""

    def __init__(self, template: str, /, **values: object) -> None:
        self.template = template
        self.values = values

    def __str__(self) -> str:
        return _(self.template, **self.values)

    def __repr__(self) -> str:
        return repr(str(self))


@dataclass(frozen=True)
class Name:
    """A name from the user's data, with its Chinese form if there is one."""

    plain: str
    chinese: str = ""

    def __str__(self) -> str:
        return (current_language() == "zh" and self.chinese) or self.plain or self.chinese


class Listed:
    """Items joined with the reader's punctuation, cut short when there are many."""

    def __init__(self, items: Iterable[object], most: int = 8) -> None:
        self.items = list(items)
        self.most = most

    def __str__(self) -> str:
        comma = "、" if current_language() == "zh" else ", "
        shown = comma.join(str(item) for item in self.items[: self.most])
        hidden = len(self.items) - self.most
        return _("{items} and {count} more", items=shown, count=hidden) if hidden > 0 else shown


def sentences(*parts: object) -> str:
    """Chinese puts no space between sentences."""
    return ("" if current_language() == "zh" else " ").join(str(part) for part in parts if part)
