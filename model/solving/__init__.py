"""Finding the best plan, and proving it."""
