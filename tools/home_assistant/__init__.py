"""The virtual board against real Home Assistant: `make home-assistant`."""
