"""Good plans quickly, with no proof."""
