"""What a schedule or a simulated run is worth."""
