"""The names that people type for their entries and scenarios."""

import re
import unicodedata

_BLANKS = re.compile("[\u115f\u1160\u2800\u3164\uffa0]")  # letters and symbols by their class, but nothing shows
_JOINERS = re.compile("[\u200c\u200d\U000e0020-\U000e007f]")  # parts of Persian words, and of emoji and flags


def one_line(typed: str) -> str:
    """Without control codes, and empty if nothing would show. A character newer than this Python stays."""
    spaced = " ".join(_BLANKS.sub(" ", typed).split())
    kept = "".join(c for c in spaced if unicodedata.category(c) not in ("Cc", "Cf", "Cs") or _JOINERS.match(c))
    return " ".join(kept.split()) if as_read(kept) else ""


def as_read(name: str) -> str:
    """Equal for two names that a reader could not tell apart, and empty for one that does not show."""
    shown = re.sub("[\u034f\u200c\u200d\ufe00-\ufe0f]|^[\U000e0020-\U000e007f]+", "", name)
    return " ".join(unicodedata.normalize("NFKC", shown).casefold().split())
