"""The only code that touches `machine`."""
