"""`python -m suntilt`."""

from suntilt.cli.app import main

main()
