"""What a spreadsheet's number format does to the size of the number on screen."""

import operator
import re
from dataclasses import dataclass
from functools import lru_cache

_TOKEN = re.compile(r'"[^"]*"|[\\!_*].|\[[^\]]*\]|general|e[+-]0+|.', re.IGNORECASE | re.DOTALL)
_CONDITION = re.compile(r"\[(<=|>=|<>|<|>|=)\s*(-?\d+(?:\.\d+)?)\]")
_COMPARE = {
    "<": operator.lt,
    "<=": operator.le,
    ">": operator.gt,
    ">=": operator.ge,
    "=": operator.eq,
    "<>": operator.ne,
}
_DIGITS = ("0", "#", "?", "general")


@dataclass(frozen=True)
class Display:
    """The screen shows the number divided by ten to the `power`, with `label` beside it."""

    power: int = 0
    label: str = ""


def display_of(code: str, value: float) -> Display:
    sections = _sections(code)
    if not any(condition for condition, _ in sections):
        return sections[1 if value < 0 and len(sections) > 1 else 0][1]
    met = (shown for test, shown in sections if not test or _COMPARE[test[1]](value, float(test[2])))
    return next(met, Display())


def may_scale(code: str) -> bool:
    """False for the everyday formats, whose cells then need no second look."""
    return any(shown.power or re.search(r"[^\W\d]|%", shown.label) for _, shown in _sections(code))


@lru_cache(maxsize=1000)
def _sections(code: str) -> list[tuple[re.Match[str] | None, Display]]:
    sections: list[list[str]] = [[]]
    for token in _TOKEN.findall(code):
        if token == ";":
            sections.append([])
        else:
            sections[-1].append(token)
    return [(next(filter(None, map(_CONDITION.fullmatch, tokens)), None), _display(tokens)) for tokens in sections]


def _display(tokens: list[str]) -> Display:
    shape = label = ""  # in the shape, 0 is a digit and ! is a dot that only looks like the decimal point
    for token in tokens:
        if token.lower() in _DIGITS:
            shape += "0"
        elif token in (".", ","):
            shape += token
        elif token[0] not in "[_*" and not token.lower().startswith(("e+", "e-")):
            text = token.strip('"') if token[0] == '"' else token[-1]
            shape, label = (shape + "!", label) if text == "." else (shape, label + text)
    if "0" not in shape:
        return Display()
    thousands = sum(map(len, re.findall(r"(?<=0),+(?=\.|!?$)", shape)))
    false_decimals = shape.partition("!")[2].partition(".")[0].count("0") if shape.count("!") == 1 else 0
    return Display(3 * thousands + false_decimals - 2 * tokens.count("%"), label.strip(" ()-+"))
