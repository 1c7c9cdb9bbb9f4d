"""The studies' findings."""
