"""Visitors' work, kept in one SQLite file. docs/stored-work.md describes it."""
