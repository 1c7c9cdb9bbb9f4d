"""What several tests, or the benchmarks, share."""
