"""The chip: its resets, peripherals and flash, and the modules that stand in for its own."""
