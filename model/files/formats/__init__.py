"""File formats: bytes to grids of cells, and back."""
