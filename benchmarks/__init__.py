"""Benchmarks beside peers: one module for each family. `make bench` runs them."""
