"""A bound that scales: Lagrangian relaxation, raised by the volume algorithm, and the sites that it rules out."""
