"""The desktop side of suntilt. docs/models.md names what programs may rely on."""
