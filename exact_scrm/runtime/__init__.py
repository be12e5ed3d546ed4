"""How work runs: limits, progress, worker processes and atomic files. No mathematics."""
