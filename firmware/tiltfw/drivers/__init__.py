"""The only code that touches the chip. It knows nothing of tilts or priorities."""
