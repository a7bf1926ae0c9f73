"""What is wired to the ESP32, modelled by its registers and pins."""
