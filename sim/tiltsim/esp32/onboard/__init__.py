"""Stand-ins for the ESP32's own modules, in the Python that both interpreters run."""
