"""The certificate checker. It uses the standard library alone and imports nothing from the solver.

docs/certificates.md specifies what it verifies. To audit it, read verdict.py and follow the imports.
"""

from exact_scrm.checker.reading import Unreadable
from exact_scrm.checker.verdict import Verdict, check, check_file

__all__ = ["Unreadable", "Verdict", "check", "check_file"]
