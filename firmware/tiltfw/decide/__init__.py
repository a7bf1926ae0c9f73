"""Which tilt comes first, and when to look again. Pure functions."""
