"""What is said to people: translation, numbers with their units, and errors."""
