"""The system's limit on open files, of which each connected phone takes some."""

import sys
from contextlib import suppress

from .store import limits

_WANTED = 10_240  # the most that every macOS allows
_SET_ASIDE = 60  # for the server itself, its workers and its store
_PER_PHONE = 7  # 4 while it is connected, and 3 that stay for two minutes after a reload

if sys.platform == "win32":  # which has no such limit on connections

    def _limits() -> tuple[int, int]:
        return _WANTED, _WANTED

    def _set_limit(wanted: int) -> None:
        pass

else:
    import resource

    def _limits() -> tuple[int, int]:
        soft, hard = (_WANTED if n == resource.RLIM_INFINITY else n for n in resource.getrlimit(resource.RLIMIT_NOFILE))
        return soft, hard

    def _set_limit(wanted: int) -> None:
        resource.setrlimit(resource.RLIMIT_NOFILE, (wanted, resource.getrlimit(resource.RLIMIT_NOFILE)[1]))


def raise_open_files() -> None:
    """As far as the system lets it. It may refuse a figure that is below its stated limit."""
    soft, hard = _limits()
    wanted = min(_WANTED, hard)
    while wanted > soft:
        with suppress(OSError, ValueError):
            return _set_limit(wanted)
        wanted //= 2
    return None


def most_phones() -> int | None:
    """How many the limit leaves room for, if that is fewer than a room takes."""
    phones = max(0, (_limits()[0] - _SET_ASIDE) // _PER_PHONE)
    return phones if phones < limits.MOST_PARTICIPANTS else None
