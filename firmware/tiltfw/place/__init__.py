"""The date and the position."""
