"""Measurements. `make bench` runs them, and writes what they find into the docs."""
