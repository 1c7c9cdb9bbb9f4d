"""Where things are: distances, names, land, outlines and stray coordinates."""
