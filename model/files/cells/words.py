"""The words in a heading or a label, and whether they mark a total or a note."""

import re
import unicodedata
from collections.abc import Callable
from functools import lru_cache

from ...case.schema import plain, spellings

_FOOTNOTE = re.compile(r"(?:\s*(?:[*†‡¹²³⁴⁵⁶⁷⁸⁹①-⑳]+|[\[(（](?:注?\d\d?|[a-f]|注)[\])）]))+$")
_TOTALS = spellings("total,totals,sum,subtotal,grand total,合计,总计,小计,总和,汇总,全省,全市,全国,全省合计")
_TOTAL_HINT = re.compile("total|sum|all|nation|world|gesamt|[计总全]", re.IGNORECASE)
_NOTE = re.compile(r"[#*\[(（①]|notes?\b|sources?\b|注|备注|来源|(?:数据|资料)来源|说明", re.IGNORECASE)


def without_footnote(text: str) -> str:
    return _FOOTNOTE.sub("", text) if len(text) < 200 else text


@lru_cache(maxsize=10_000)
def words(text: str) -> str:
    """Lower-case words with single spaces, from snake_case and CamelCase too."""
    text = re.sub(
        r"(?<=[a-z]{2})(?=[A-Z])|(?<=\d)(?=[^\W\d])|(?<=[^\W\d])(?=\d)", " ", text[:200].replace("%", " percent ")
    )
    bare = "".join(c for c in unicodedata.normalize("NFKD", text).casefold() if not unicodedata.combining(c))
    return re.sub(r"[\W_]+", " ", bare).strip()


def has_any(whole_words: str, parts: str = "") -> Callable[[str], bool]:
    """Chinese and German run words together, so theirs are matched as parts."""
    pattern = re.compile(f"(?<![a-z])(?:{whole_words})(?![a-z])" + (f"|{parts}" if parts else ""))
    return lambda text: bool(pattern.search(words(text)))


_is_total = has_any(
    "(?:sub ?)?totals?$|^(?:grand )?total (?:for|of|all)|^all$|^national$|^nationwide$|^world$|^(?:ins)?gesamt$",
    "[合总小]计$",
)
_starts_as_total = has_any("^(?:grand |sub ?)?totals?|^summe|^gesamt", "^[合总小]计")


def is_total(text: str) -> bool:
    if not _TOTAL_HINT.search(text):  # quick enough for every name of a register
        return False
    text = without_footnote(text)
    return plain(text) in _TOTALS or _is_total(text)


def is_total_of_places(text: str) -> bool:
    """Also "Total Europe", which among the names of plants could be a firm's."""
    return is_total(text) or bool(_TOTAL_HINT.search(text) and _starts_as_total(text))


def is_note(text: str) -> bool:
    """For a text that stands alone in its row."""
    return bool(_NOTE.match(text)) or (len(text) > 30 and " " in text) or ":" in text or "：" in text
