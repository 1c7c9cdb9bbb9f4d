"""Reading, checking, editing and writing cases."""

from .case import Case
from .loading import load_case

__all__ = ["Case", "load_case"]
