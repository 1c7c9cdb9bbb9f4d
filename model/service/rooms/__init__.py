"""A workshop's room: its rounds, the entries sent to it, and the votes."""
