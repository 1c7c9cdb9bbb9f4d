"""Grids of cells to typed tables."""
