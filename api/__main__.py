"""`python -m heursmith` is the `heursmith` command."""

from .cli.app import main

main()
