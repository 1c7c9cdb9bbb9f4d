"""What the web server does before any page runs."""
