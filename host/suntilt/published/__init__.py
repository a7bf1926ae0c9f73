"""What the five papers print: their sites and their results."""
