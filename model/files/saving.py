"""Writing files so that a failure leaves what was there."""

import os
import shutil
from collections.abc import Mapping
from contextlib import suppress
from pathlib import Path
from uuid import uuid4

from ..language.errors import InputError, Problem
from ..language.i18n import Text


def save_files(contents: Mapping[Path, bytes]) -> None:
    """All are written beside their places before any is moved in."""
    drafts = {path: path.with_name(f".{uuid4().hex}.tmp") for path in contents}
    try:
        for path, draft in drafts.items():
            path.parent.mkdir(parents=True, exist_ok=True)
            draft.write_bytes(contents[path])
            if path.is_file():
                shutil.copymode(path, draft)
        for path, draft in drafts.items():
            os.replace(draft, path)
    except OSError as error:
        message = Text(
            "It cannot be written: {reason}. Close it if it is open, or choose another place.", reason=error.strerror
        )
        raise InputError(Problem(message, str(path))) from None
    finally:
        for draft in drafts.values():
            with suppress(OSError):
                draft.unlink()
