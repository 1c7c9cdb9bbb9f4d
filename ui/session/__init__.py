"""One visitor's state, and what keeps it in step with the solvers, the store and the browser."""
