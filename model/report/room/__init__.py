"""A room's board and its record."""
