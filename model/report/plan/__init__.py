"""One plan, or a few side by side."""
