"""suntilt.toml, and the site and settings that a command works on."""
