"""Cases and scenarios to and from the files that people keep."""
