"""Measuring the tilt, and moving the panel."""
