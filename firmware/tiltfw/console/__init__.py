"""The serial console. docs/console.md is its manual."""
