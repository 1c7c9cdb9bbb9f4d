"""The problem and its answer: a network of arrays, the paper's equations, and a plan."""
