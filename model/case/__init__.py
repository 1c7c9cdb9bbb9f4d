"""What a case is: its schema and its checks. It knows no file format."""

from .case import Case

__all__ = ["Case"]
