"""Light on a panel, and the best tilt. Pure functions."""
