"""Scripts that make or check files in this repository."""
