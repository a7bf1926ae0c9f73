"""The desktop side of suntilt. docs/library.md names what programs may rely on."""
