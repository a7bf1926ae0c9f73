"""The pretend world that the unchanged firmware runs in."""
