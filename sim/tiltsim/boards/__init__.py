"""The ways to run firmware, and their serial lines."""
