"""The command line: arguments and printing, no mathematics."""

from exact_scrm.cli.running import main

__all__ = ["main"]
