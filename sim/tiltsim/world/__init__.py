"""All that lies outside the chip, and the rules that the firmware is judged by."""
