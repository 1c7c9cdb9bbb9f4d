"""Changing a case: edits, proposed sites, its currency and its assumptions."""
