"""The build-out, in words, tables, charts and files."""
