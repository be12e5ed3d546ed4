"""The command line: arguments and printing, no mathematics."""

from exact_scrm.cli.session import main

__all__ = ["main"]
