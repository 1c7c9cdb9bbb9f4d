"""The model explained."""
