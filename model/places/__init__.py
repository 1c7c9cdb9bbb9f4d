"""Where things are: distances, outlines and stray coordinates."""
