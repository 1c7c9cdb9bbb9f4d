"""What runs the solves: the planner, its cache, worker processes and Dask."""
