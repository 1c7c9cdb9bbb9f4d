"""The parts of the page “Over the years”."""
