"""When the panel must shelter from wind or snow."""
